import { Kind, parse } from "graphql";
import type { SelectionSetNode } from "graphql";
import { describe, expect, it } from "vitest";
import { harbour, harbourModule } from "../support/harbour.ts";

/** GraphQL Armor's default. */
const LIMIT = 15;

/** Counts a fragment's aliases once for each spread, as servers do. */
function countAliases(text: string): number {
  const [operation, ...fragments] = parse(text).definitions as any[];
  const count = (set: SelectionSetNode | undefined): number =>
    (set?.selections ?? []).reduce((sum, node) => {
      if (node.kind === Kind.FRAGMENT_SPREAD)
        return sum + count(fragments.find(({ name }) => name.value === node.name.value).selectionSet);
      return sum + count(node.selectionSet) + Number(node.kind === Kind.FIELD && !!node.alias);
    }, 0);
  return count(operation.selectionSet);
}

/** Twenty fragments that lead to more than twenty objects, on interfaces, a union and connections. None selects an id. */
function pageOf(directive: string): string {
  const decks = Array.from({ length: 15 }, (_, index) => {
    const below = index % 5 === 4 ? "...Card" : `...Deck${index + 1}`;
    return `fragment Deck${index} on Ship { name calls(first: 1) @connection { nodes { ${below} ${directive} } } }`;
  });
  return `
    query Port {
      ship(id: "a") { ...Deck0 } all { ...Deck5 } fleet(first: 1) @connection { edges { node { ...Deck10 } } }
      node(id: "a") { ...Card ${directive} } vessels { ...Papers } sightings { ...Seen ${directive} }
    }
    ${decks.join(" ")}
    fragment Card on Ship { cargo ...Papers ...Engine }
    fragment Papers on Vessel { flag captain { ...Crew } }
    fragment Engine on Powered { knots }
    fragment Crew on Captain { age }
    fragment Seen on Sighting { ...Papers ... on Buoy { colour } }`;
}

describe.each([
  ["plain", ""],
  ["deferred", "@defer"],
])("a page of twenty fragments, with %s spreads,", (_, directive) => {
  const page = pageOf(directive);
  const lean = { schema: harbourModule, leanText: true };

  it.each([
    ["no option", {}],
    ["a schema module alone", { schema: harbourModule }],
  ])("has too many aliases with %s", async (_, options) => {
    const { client, last } = harbour("a", options);
    await client.query(page);
    expect(countAliases(last().text)).toBeGreaterThan(LIMIT);
  });

  it("has no alias with a schema module and leanText, nor have its further pages", async () => {
    const { client, watch, requests } = harbour("ab", lean);
    const { data, current } = await watch(page);
    await client.loadNext(data().fleet);
    await client.loadNext(
      client.store.readFragment(
        "fragment F on Ship { calls(first: 1) @connection { nodes { name } } }",
        data().ship,
      ).calls,
    );
    expect(current()).toMatchObject({ status: "complete", errors: [] });
    expect(requests.map(({ text }) => countAliases(text))).toEqual([0, 0, 0]);
  });

  it("still has the key of each object", async () => {
    const { client, store } = harbour("a", lean);
    await client.query(page);
    const read = (__typename: string, id: string, field: string) =>
      store.readFragment(`fragment F on ${__typename} { ${field} }`, { __typename, id })?.[field];
    expect([read("Ship", "a", "knots"), read("Raft", "r", "flag"), read("Buoy", "y", "colour")]).toEqual([
      12,
      "PE",
      "red",
    ]);
  });
});
