import { describe, expect, it } from "vitest";
import { harbour, harbourModule, letters, rest, shipRef } from "../support/harbour.ts";

const fresh = { fetchPolicy: "network-only" };

describe.each([
  ["without", {}],
  ["with", { schema: harbourModule }],
])("a null that an error caused, %s a schema module", (_, options) => {
  const Name = '{ ship(id: "a") { id name } }';
  const Cargo = '{ ship(id: "a") { id cargo } }';

  async function spoiled(good = Name, bad = Cargo, field = "cargo a") {
    const port = harbour("abc", options);
    const reader = await port.watch(good);
    const before = reader.data();
    port.server.failing.add(field);
    const asker = await port.watch(bad, fresh);
    return { ...port, reader, before, asker };
  }

  async function expectKeptApart(good: string, bad: string, field: string) {
    const { reader, before, asker, requests } = await spoiled(good, bad, field);
    expect(reader.data()).toBe(before);
    expect(reader.current().errors).toEqual([]);
    expect(JSON.stringify(asker.data())).toContain("null");
    expect(asker.current().errors).toMatchObject([{ message: `No ${field}` }]);
    expect(requests).toHaveLength(2);
  }

  it.each([
    ["an object", Name, Cargo, "cargo a"],
    ["an object, under aliases", Name, '{ boat: ship(id: "a") { id name: cargo } }', "cargo a"],
    ["an item of a list", "{ all { id name } }", "{ all { id cargo } }", "cargo b"],
    [
      "an object without an id",
      '{ ship(id: "a") { id size { length } } }',
      '{ ship(id: "a") { id size { draught } } }',
      "draught a",
    ],
    [
      "a member of a union",
      "{ sightings { ... on Node { id } } }",
      "{ sightings { ... on Node { id } ... on Ship { cargo } } }",
      "cargo a",
    ],
    [
      "an object, through a masked fragment",
      Name,
      '{ ship(id: "a") { id ...F } } fragment F on Ship { cargo }',
      "cargo a",
    ],
  ])("in %s is shown only to the query that asked for the field", (_, good, bad, field) =>
    expectKeptApart(good, bad, field),
  );

  it("in an edge's node is shown only to the query that asked for the field", () =>
    expectKeptApart(
      "{ fleet { edges { node { id name } } } }",
      "{ fleet { edges { node { id cargo } } } }",
      "cargo b",
    ));

  it("is shown to another reader of the failing field", async () => {
    const { reader } = await spoiled('{ ship(id: "a") { id name load: cargo } }');
    expect(reader.current()).toMatchObject({ data: { ship: null }, errors: [{ message: "No cargo a" }] });
  });

  it("does not reach a reader that skips the field", async () => {
    const { reader } = await spoiled(
      'query ($all: Boolean = false) { ship(id: "a") { id cargo @include(if: $all) } }',
    );
    expect(reader.current()).toMatchObject({ data: { ship: { id: "a" } }, errors: [] });
  });

  it("lets a later query without the field be answered from the store, and makes one with it fetch", async () => {
    const { client, server, requests, asker } = await spoiled();
    expect(await client.query(Name)).toMatchObject({
      source: "cache",
      data: { ship: { name: "A" } },
      errors: [],
    });
    server.failing.clear();
    expect((await client.query(Cargo)).data.ship.cargo).toBe("salt a");
    expect(asker.current()).toMatchObject({ data: { ship: { cargo: "salt a" } }, errors: [] });
    expect(requests).toHaveLength(3);
  });

  it("does not answer a later query without the field, when it came first", async () => {
    const { client, server, watch, requests } = harbour("a", options);
    server.failing.add("cargo a");
    const asker = await watch(Cargo);
    expect((await client.query(Name)).data.ship.name).toBe("A");
    await rest();
    expect(asker.current()).toMatchObject({ data: { ship: null }, errors: [{ message: "No cargo a" }] });
    expect(requests.length).toBeLessThanOrEqual(3);
  });

  it("stays with its asker, with no loop, when the other reader refetches", async () => {
    const { reader, asker, requests } = await spoiled();
    await reader.watcher.refetch();
    await rest();
    expect(asker.current()).toMatchObject({ data: { ship: null }, errors: [{ message: "No cargo a" }] });
    expect(reader.data().ship.name).toBe("A");
    expect(requests.length).toBeLessThanOrEqual(4);
  });

  it("is kept apart from another query's failure on the same object", async () => {
    const { server, watch, asker } = await spoiled('{ ship(id: "a") { id flag } }');
    server.failing.add("name a");
    const second = await watch(Name);
    expect([asker, second].map((each) => each.current().errors.map(({ message }: any) => message))).toEqual([
      ["No cargo a"],
      ["No name a"],
    ]);
  });

  it("gives way to a true null", async () => {
    const { server, reader, asker } = await spoiled();
    server.ships = "";
    await reader.watcher.refetch();
    expect([reader.data(), asker.data()]).toEqual([{ ship: null }, { ship: null }]);
    expect(reader.current().errors).toEqual([]);
  });

  it("does not blank a newer answer that had the field", async () => {
    const { server, client, watch, requests } = harbour("a", options);
    Object.assign(server, { slow: true, failing: new Set(["cargo a"]) });
    client.query(Cargo);
    await rest();
    Object.assign(server, { slow: false, failing: new Set() });
    const reader = await watch('{ ship(id: "a") { id name cargo } }');
    await requests[0]!.deliver();
    expect(reader.current()).toMatchObject({ data: { ship: { cargo: "salt a" } }, errors: [] });
  });

  /** What the asker and the other reader show, once ship b has failed in a list that has changed. */
  async function changedTo(ships: string) {
    const { server, client, watch } = harbour("abc", options);
    const reader = await watch("{ all { id name } }");
    Object.assign(server, { ships, failing: new Set(["cargo b"]) });
    const { data } = await client.query("{ all { id cargo } }");
    await rest();
    return [letters(data.all), letters(reader.data().all)];
  }

  it.each(["abc", "xabc"])("in a list that is now %j keeps its ship for the other reader", async (ships) => {
    expect(await changedTo(ships)).toEqual([ships.replace("b", "-"), ships]);
  });

  it.each(["bc", "cb"])(
    "in a list that is now %j leaves the other reader a list that the server has had",
    async (ships) => {
      expect(await changedTo(ships)).toEqual([ships.replace("b", "-"), expect.toBeOneOf(["abc", ships])]);
    },
  );

  it("is no answer to a later query that does not select what failed", async () => {
    const { server, client, store } = harbour("abc", options);
    server.failing = new Set(["cargo b"]);
    const Cargo = "{ all { id name cargo } }";
    await client.query(Cargo);
    expect(letters(store.readQuery(Cargo).all)).toBe("a-c");
    expect(store.readQuery("{ all { id name } }")).toBeUndefined();
    const { data, errors } = await client.query("{ all { id name } }");
    expect([letters(data.all), errors]).toEqual(["abc", []]);
  });

  it.each(["bc", "cb"])("in a list that is now %j is not taken for another ship", async (ships) => {
    expect((await changedTo(ships))[1]).toBeOneOf(["abc", ships, ships.replace("b", "-")]);
  });

  it("in an edge of a list that has shifted is not taken for the ship that was in its place", async () => {
    const { server, client, watch } = harbour("abc", options);
    const reader = await watch("{ fleet { edges { node { id name } } } }");
    Object.assign(server, { ships: "bc", failing: new Set(["cargo b"]) });
    await client.query("{ fleet { edges { node { id cargo } } } }");
    await rest();
    expect(letters(reader.data().fleet.edges)).toBe("bc");
  });

  it("follows its row when the list is edited", async () => {
    const { store, reader, asker } = await spoiled("{ all { id name } }", "{ all { id cargo } }", "cargo b");
    store.list(store.root, "all").remove(shipRef("a"));
    expect([letters(reader.data().all), letters(asker.data().all)]).toEqual(["bc", "-c"]);
  });

  it("goes with its row when that is evicted", async () => {
    const { store, asker } = await spoiled("{ all { id name } }", "{ all { id cargo } }", "cargo b");
    store.evict(shipRef("b"));
    expect([letters(asker.data().all), asker.current().errors]).toEqual(["ac", []]);
  });

  it("belongs to the same selections after a snapshot", async () => {
    const { store } = await spoiled("{ all { id name } }", "{ all { id cargo } }", "cargo b");
    const next = harbour("abc", options);
    next.store.restore(JSON.parse(JSON.stringify(store.extract())));
    expect(await next.client.query("{ all { id name } }")).toMatchObject({ source: "cache", errors: [] });
    expect(letters(next.store.readQuery("{ all { id cargo } }").all)).toBe("a-c");
    expect(letters((await next.client.query("{ all { id cargo } }")).data.all)).toBe("abc");
  });

  it("does not keep an object from a reader through a collection", async () => {
    const { store, reader, asker, before, requests } = await spoiled();
    store.gc();
    await rest();
    expect([reader.data(), asker.data(), requests.length]).toEqual([before, { ship: null }, 2]);
  });
});
