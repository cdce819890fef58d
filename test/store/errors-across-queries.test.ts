import { offsetPages } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { harbour, letters, rest } from "../support/harbour.ts";

const fresh = { fetchPolicy: "network-only" };

function failingHarbour(field: string, options = {}) {
  const port = harbour("abcdef", options);
  port.server.failing.add(field);
  return port;
}

describe.each([
  ["an object", (fields: string) => `{ ship(id: "b") { id ${fields} } }`],
  ["a list", (fields: string) => `{ all { id ${fields} } }`],
  ["a page", (fields: string) => `{ fleet(first: 3) @connection { nodes { id ${fields} } } }`],
  ["an edge", (fields: string) => `{ fleet(first: 3) @connection { edges { node { id ${fields} } } } }`],
])("a field that has failed in %s", (place, select) => {
  it("stays failed when a query that does not select it brings its object", async () => {
    const { watch, client, requests } = failingHarbour("cargo b");
    const asker = await watch(select("cargo"));
    const { data } = asker.current();
    for (let turn = 0; turn < 2; turn++) {
      const other = await client.query(select("name"), fresh);
      expect([JSON.stringify(other.data).includes("null"), other.errors]).toEqual([false, []]);
    }
    await rest();
    const cached = await client.query(select("cargo"), { fetchPolicy: "cache-only" });
    for (const result of [asker.current(), cached])
      expect(result).toMatchObject({ data, errors: [{ message: "No cargo b" }] });
    // Nothing tells which edge has lost its node, so its reader asks once more.
    expect(requests).toHaveLength(place === "an edge" ? 4 : 3);
  });

  it("does not show its older value again", async () => {
    const { client, server, store } = harbour("abcdef");
    await client.query(select("cargo"));
    server.failing.add("cargo b");
    await client.query(select("cargo"), fresh);
    await client.query(select("name"), fresh);
    expect(JSON.stringify(store.readQuery(select("cargo")))).not.toContain("salt b");
  });

  it("is mended by its own next answer", async () => {
    const { watch, client, server } = failingHarbour("cargo b");
    const asker = await watch(select("cargo"));
    await client.query(select("name"), fresh);
    await rest();
    server.failing.clear();
    await client.query(select("cargo"), fresh);
    expect([JSON.stringify(asker.data()).includes("salt b"), asker.current().errors]).toEqual([true, []]);
  });
});

it("keeps a further page with a failed row, beside a reader of other fields", async () => {
  const { watch, client, requests } = failingHarbour("cargo e");
  const names = await watch("{ fleet(first: 3) @connection { nodes { id name } } }");
  const cargoes = await watch("{ fleet(first: 3) @connection { nodes { id cargo } } }");
  await client.loadNext(cargoes.data().fleet);
  await rest();
  expect([letters(cargoes.data().fleet.nodes), letters(names.data().fleet.nodes)]).toEqual(["abcd-f", "abc"]);
  expect([cargoes.current().errors.length, requests.length]).toEqual([1, 3]);
});

it("lets two streams of one list rest, when a row fails in one", async () => {
  const { watch, requests } = failingHarbour("cargo b");
  const names = await watch("{ all @stream(initialCount: 1) { id name } }");
  const cargoes = await watch("{ all @stream(initialCount: 1) { id cargo } }");
  await rest();
  expect([letters(names.data().all), letters(cargoes.data().all), requests.length]).toEqual([
    "abcdef",
    "a-cdef",
    2,
  ]);
});

it("gives fetchMore the errors of a page that has failed whole", async () => {
  const { client, server } = harbour("abcdef", { fields: { "Query.ships": offsetPages() } });
  const watcher = client.watch("query ($offset: Int = 0) { ships(offset: $offset, limit: 3) { id } }");
  watcher.subscribe(() => {});
  await rest();
  server.failing.add("ships");
  const { data, errors } = await watcher.fetchMore({ variables: { offset: 3 } });
  expect([letters(data.ships), errors]).toMatchObject(["abc", [{ message: "No ships" }]]);
});
