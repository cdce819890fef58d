import { offsetPages } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { harbour, letters, rest, shipRef } from "../support/harbour.ts";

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

  it("is not shown to a third query, which the stored object cannot answer yet", async () => {
    const { watch, client } = failingHarbour("cargo b");
    await client.query(select("cargo"));
    await client.query(select("name"), fresh);
    const third = await watch(select("flag"));
    expect(third.seen.map(({ data, errors }) => JSON.stringify([data ?? 0, errors])).join()).not.toMatch(
      /null|cargo/,
    );
    expect(third.current().status).toBe("complete");
  });

  it("is mended by a deferred part that brings it", async () => {
    const { watch, client, server } = failingHarbour("cargo b");
    const asker = await watch(select("cargo"));
    await client.query(select("name"), fresh);
    await rest();
    server.failing.clear();
    await client.query(select("... @defer { cargo }"), fresh);
    await rest();
    expect([JSON.stringify(asker.data()).includes("salt b"), asker.current().errors]).toEqual([true, []]);
  });

  it("is asked for again when the object behind its null is invalidated", async () => {
    const { watch, client, server, store } = harbour("abcdef");
    const asker = await watch(select("cargo"));
    server.failing.add("cargo b");
    await client.query(select("cargo"), fresh);
    server.failing.clear();
    store.invalidate(shipRef("b"));
    await rest();
    expect([JSON.stringify(asker.data()).includes("salt b"), asker.current().errors]).toEqual([true, []]);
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

it.each([
  ["name", null],
  ["cargo flag", { cargo: "salt b" }],
])("lets a slow failure stand unless a later query for %s has asked for the field", async (fields, ship) => {
  const { watch, client, server, requests } = harbour("abc");
  const Cargo = '{ ship(id: "b") { id cargo } }';
  const asker = await watch(Cargo);
  Object.assign(server, { slow: true, failing: new Set(["cargo b"]) });
  const slow = client.query(Cargo, fresh);
  await rest();
  Object.assign(server, { slow: false, failing: new Set() });
  await client.query(`{ ship(id: "b") { id ${fields} } }`, fresh);
  await requests[1]!.deliver();
  await slow;
  expect([asker.data(), asker.current().errors.length]).toMatchObject([{ ship }, ship ? 0 : 1]);
});

it("adds the error of a row that fails in another query to a reader's own", async () => {
  const { watch, client, server } = harbour("abc");
  await client.query("{ all { id name } }");
  server.failing.add("cargo a");
  const reader = await watch("{ all { id cargo } }");
  server.failing.add("cargo b");
  await client.query("{ all { id name cargo } }", fresh);
  const messages = reader.current().errors.map(({ message }: Error) => message);
  expect([letters(reader.data().all), messages]).toEqual(["--c", ["No cargo a", "No cargo b"]]);
});

it("keeps the error of a null row when a merge policy adds a page", async () => {
  const merge = (existing: readonly unknown[] = [], incoming: readonly unknown[]) => [
    ...existing,
    ...incoming,
  ];
  const { client } = failingHarbour("cargo a", { fields: { "Query.ships": { keyArgs: false, merge } } });
  const watcher = client.watch("query ($offset: Int = 0) { ships(offset: $offset, limit: 2) { id cargo } }");
  watcher.subscribe(() => {});
  await rest();
  const { data, errors } = await watcher.fetchMore({ variables: { offset: 2 } });
  expect([letters(data.ships), errors]).toMatchObject(["-bcd", [{ message: "No cargo a" }]]);
});

it("refetches an invalidated field that an identify policy has answered", async () => {
  const fields = { "Query.ship": { identify: ({ id }: any) => shipRef(id) } };
  const { watch, client, server, store, requests } = harbour("abc", { fields });
  await client.query("{ all { id name } }");
  const reader = await watch('{ ship(id: "a") { id name } }');
  server.names.a = "Argo";
  store.invalidate(store.root, "ship");
  await rest();
  expect([reader.data().ship.name, requests.length]).toEqual(["Argo", 2]);
});
