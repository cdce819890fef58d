import * as fc from "fast-check";
import { expect, it } from "vitest";
import { startLibrary } from "../support/library.ts";
import { captureWarnings } from "../support/reading.ts";

/** By type: its leaves, its links, and the conditions that may be spread on it. */
const types: Record<string, [leaves: string[], links: Record<string, string>, conditions: string[]]> = {
  Query: [
    [],
    { books: "Book", "book(id: 1)": "Book", "same: book(id: 1)": "Book", items: "Item", search: "Found" },
    ["Query"],
  ],
  Book: [
    ["id", "isbn", "title", "stock", "long: blurb(length: 8)"],
    { author: "Author", size: "Size", "box: size": "Size", reviews: "Review", "all: reviews": "Review" },
    ["Book", "Item", "Lendable", "Found"],
  ],
  Item: [["id", "title"], {}, ["Book", "Film", "Lendable", "Node"]],
  Node: [["id"], {}, ["Book", "Author", "Item"]],
  Found: [["__typename"], {}, ["Book", "Author", "Item", "Node", "Lendable"]],
  Lendable: [["due"], {}, ["Book", "Item"]],
  Film: [["id", "minutes"], {}, ["Item"]],
  Author: [["id", "name", "born"], {}, ["Node"]],
  Size: [["width", "height"], {}, ["Size"]],
  Review: [["id", "stars"], {}, ["Review"]],
};

function selections(type: string, depth: number): fc.Arbitrary<string> {
  const [leaves, links, conditions] = types[type]!;
  const directive = fc.constantFrom("", " @defer", " @defer", " @include(if: true)", " @skip(if: true)");
  const choices: fc.Arbitrary<string>[] = [fc.constantFrom(...(leaves.length ? leaves : ["__typename"]))];
  if (depth) {
    const below = (name: string) => fc.constant(name).chain(() => selections(name, depth - 1));
    for (const [field, target] of Object.entries(links))
      choices.push(below(target).map((inner) => `${field} { __typename ${inner} }`));
    for (const on of conditions)
      choices.push(fc.tuple(directive, below(on)).map(([mark, inner]) => `... on ${on}${mark} { ${inner} }`));
  }
  return fc.array(fc.oneof(...choices), { minLength: 1, maxLength: 3 }).map((each) => each.join(" "));
}

it.each([
  ["whole", false],
  ["in parts", true],
])(
  "gives what the server gives for any query, sent %s, and the same again from the cache",
  async (_, incremental) => {
    captureWarnings();
    const { url, connect } = await startLibrary();
    const holds = fc.asyncProperty(selections("Query", 4), async (body) => {
      const query = `{ ${body} }`;
      const response = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ query: query.replaceAll(" @defer", "") }),
      });
      const { data } = await response.json();
      const client = connect({ incremental, gc: false });
      expect((await client.query(query)).data).toEqual(data);
      expect(client.store.readQuery(query)).toEqual(data);
    });
    await fc.assert(holds, { seed: 1, numRuns: 150 });
  },
);
