import { describe, expect, it } from "vitest";
import { harbour, harbourClock, harbourModule, letters, rest, shipRef } from "../support/harbour.ts";
import { EDGES, NODES, paged, view } from "./lists.ts";

const fleet = (args: string, selection = "nodes { id }") => `{ fleet(${args}) @connection { ${selection} } }`;
const BOTH_WAYS = "nodes { id } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }";

describe("a connection's two ends", () => {
  it("do not answer for each other, in either order, until they meet", async () => {
    const { client, watch } = harbour();
    const tail = await watch(fleet("last: 3"));
    const head = await watch(fleet("first: 3"));
    const shown = () => [head, tail].map((each) => letters(each.data().fleet.nodes));
    expect(shown()).toEqual(["abc", "fgh"]);
    for (let turn = 0; turn < 2; turn++) {
      await client.loadNext(head.data().fleet);
      await client.loadPrevious(tail.data().fleet);
    }
    expect(shown()).toEqual(["abcdefgh", "abcdefgh"]);
  });

  it("page apart under two aliases of one query", async () => {
    const { client, watch } = harbour();
    const { data } = await watch(
      "{ top: fleet(first: 1) @connection { nodes { id } } end: fleet(last: 1) @connection { nodes { id } } }",
    );
    await client.loadPrevious(data().end, 2);
    await client.loadNext(data().top);
    expect([letters(data().top.nodes), letters(data().end.nodes)]).toEqual(["ab", "fgh"]);
  });

  it("have their own pageInfo under two aliases", async () => {
    const { data } = await harbour().client.query(
      `{ top: fleet(first: 1) @connection { ${BOTH_WAYS} } end: fleet(last: 1) @connection { ${BOTH_WAYS} } }`,
    );
    expect(data.top.pageInfo).toMatchObject({ hasPreviousPage: false, hasNextPage: true, endCursor: "a" });
    expect(data.end.pageInfo).toMatchObject({ hasPreviousPage: true, hasNextPage: false, startCursor: "h" });
  });

  it("both grow from a cursor in the middle, and both are reloaded", async () => {
    const { client, watch, server } = harbour();
    const { data, watcher } = await watch(fleet('first: 2, after: "c"', BOTH_WAYS));
    await Promise.all([client.loadPrevious(data().fleet), client.loadNext(data().fleet)]);
    expect(letters(data().fleet.nodes)).toBe("bcdefg");
    server.ships = "axcdyfgh";
    await watcher.refetch({ pages: "all" });
    expect(letters(data().fleet.nodes)).toBe("xcdyfg");
    expect(data().fleet.pageInfo).toMatchObject({ startCursor: "x", endCursor: "g" });
  });
});

describe("a connection that is read from its end", () => {
  async function fromEnd(settings?: object) {
    const port = harbour();
    const list = await port.watch(fleet("last: 2"), settings);
    for (let turn = 0; turn < 2; turn++) await port.client.loadPrevious(list.data().fleet);
    return { ...port, ...list, shown: () => letters(list.data().fleet.nodes) };
  }

  it.each([
    ["abcdefghi", "cdefghi"],
    ["abcdefg", "cdefg"],
    ["abcdefghij", "ij"],
  ])("follows a poll that finds %j", async (ships, expected) => {
    const advance = harbourClock();
    const { server, shown } = await fromEnd({ pollInterval: 50 });
    server.ships = ships;
    await advance(50);
    expect(shown()).toBe(expected);
  });

  it("reloads as many rows, or starts afresh", async () => {
    const { server, shown, watcher } = await fromEnd();
    server.ships = "abcdefghi";
    await watcher.refetch({ pages: "all" });
    expect(shown()).toBe("defghi");
    await watcher.refetch();
    expect(shown()).toBe("hi");
  });
});

describe("pages that other queries bring", () => {
  it("join the list once those between have come", async () => {
    const { client, list, requests } = await paged(NODES, { pages: 1 });
    for (const after of "fd") await client.query(fleet(`first: 2, after: "${after}"`, "nodes { id name }"));
    expect([list.shown(), requests.length]).toEqual(["ab", 3]);
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it("are not shown, and not fetched for, where they lack the reader's fields", async () => {
    const { client, list, requests } = await paged(NODES, { pages: 1 });
    await client.query(fleet('first: 2, after: "b"'));
    await rest();
    expect([list.shown(), requests.length]).toEqual(["ab", 2]);
    await list.more();
    expect(list.names()).toBe("ABCD");
  });

  it.each(["total", "pageInfo { endCursor hasNextPage }"])(
    "move no cursor if they select only %s",
    async (selection) => {
      const { client, list } = await paged(EDGES, { pages: 2 });
      for (const args of ["first: 7", "first: 0", "last: 1", 'first: 3, after: "d"'])
        await client.query(fleet(args, selection), { fetchPolicy: "network-only" });
      await list.more();
      expect(list.shown()).toBe("abcdef");
    },
  );

  it("do not answer a query for pageInfo alone with the pageInfo of other rows", async () => {
    const { client } = await paged(EDGES, { pages: 1 });
    const { data } = await client.query(fleet("first: 20", "pageInfo { hasNextPage }"));
    expect(data.fleet.pageInfo.hasNextPage).toBe(false);
  });

  it("leave readers of edges and of nodes each with an unbroken run", async () => {
    const { port, list } = await paged(EDGES);
    const nodes = await view(port, NODES, NODES.query(), { variables: { size: 3 } });
    await nodes.more();
    expect([list.shown(), nodes.shown()]).toEqual(["abcdef", "abcdef"]);
    expect([await nodes.toEnd(), await list.toEnd()]).toEqual(["abcdefgh", "abcdefgh"]);
  });

  it("keep edges and nodes in step for a reader of both", async () => {
    const { client, watch, port } = await paged(EDGES);
    const { data } = await watch(fleet("first: 2", "nodes { id } edges { node { id } }"));
    await view(port, NODES);
    await client.loadNext(data().fleet);
    expect(letters(data().fleet.nodes)).toBe(letters(data().fleet.edges));
  });
});

describe("loadNext", () => {
  it("shares a page that is on its way, whatever else is written meanwhile", async () => {
    const { client, store, list, server, requests } = await paged(EDGES, { pages: 1 });
    server.slow = true;
    await list.more();
    store.writeQuery("{ tide }", { data: { tide: 1 } });
    store.writeFragment("fragment Named on Ship { name }", shipRef("a"), { name: "1" });
    const again = client.loadNext(list.data().fleet);
    await requests[1]!.deliver();
    await again;
    expect([list.names(), requests.length]).toEqual(["1BCD", 2]);
  });

  it("goes on from the latest end when it is given an earlier result", async () => {
    const { client, list } = await paged(EDGES, { pages: 1 });
    const early = list.data().fleet;
    for (const count of [1, 3]) await client.loadNext(early, count);
    expect([list.shown(), letters(early.edges)]).toEqual(["abcdef", "ab"]);
  });
});

describe.each([
  ["without", {}],
  ["with", { schema: harbourModule, leanText: true }],
])("connections in the rows of a connection, %s a schema module", (_, options) => {
  async function nested() {
    const document = NODES.query("id calls(first: 1) @connection { nodes { id } }");
    const parts = await paged(NODES, { document, options, pages: 2 });
    await parts.client.loadNext(parts.list.rows()[2].calls, 2);
    return { ...parts, calls: () => parts.list.rows().map((row) => letters(row.calls.nodes)) };
  }

  it("page one at a time", async () => {
    const { calls, last } = await nested();
    expect(calls()).toEqual(["a", "a", "abc", "a"]);
    expect(last().text).not.toContain("fleet");
  });

  it("are all reloaded to their lengths", async () => {
    const { calls, server, list } = await nested();
    server.ships = "bacdefgh";
    await list.watcher.refetch({ pages: "all" });
    expect([list.shown(), calls()]).toEqual(["bacd", ["b", "b", "bac", "b"]]);
  });
});

describe("store.list on a connection", () => {
  it("makes the first edge of an empty one, whose type only a fragment names", async () => {
    const { store, watch, requests } = harbour("");
    const { data } = await watch(`${fleet("first: 2", "edges { ... on Berth { cursor node { id } } }")}`);
    store.list(store.root, "fleet").prepend(shipRef("x"));
    await rest();
    expect([letters(data().fleet.edges), requests.length]).toEqual(["x", 1]);
  });

  it("edits the runs at both ends, and a later page takes no removed row back", async () => {
    const { store, watch, client, server, last } = harbour("abcd");
    const head = await watch(fleet("first: 2"));
    const tail = await watch(fleet("last: 2"));
    server.slow = true;
    client.loadNext(head.data().fleet);
    await rest();
    store.list(store.root, "fleet").remove(shipRef("c"));
    await last().deliver();
    expect([letters(head.data().fleet.nodes), letters(tail.data().fleet.nodes)]).toEqual(["abd", "d"]);
  });
});
