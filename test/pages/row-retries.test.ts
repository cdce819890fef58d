import { gql, persistedQueries } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { harbour, harbourModule, letters, rest } from "../support/harbour.ts";
import { BARE, EDGES, fields, KINDS, view } from "./lists.ts";
import type { Kind } from "./lists.ts";

const CARGO = "fragment Cargo on Ship { cargo }";
const Cargo = gql(CARGO);
const listOf = (kind: Kind) => `${kind.query("id name ...Cargo @defer", "tide")} ${CARGO}`;

/** Three pages, in which the deferred part of each ship in `broken` has failed. The server is well again. */
async function failed(kind: Kind, broken: string, port = harbour(undefined, { fields })) {
  for (const id of broken) port.server.failing.add(`cargo ${id}`);
  const list = await view(port, kind, listOf(kind));
  await list.more();
  await list.more();
  const rows = list.rows().filter((row) => broken.includes(row.id));
  const parts = await Promise.all(rows.map((row) => port.part(Cargo, row)));
  expect(parts.map((part) => part.current().status)).toEqual(rows.map(() => "failed"));
  for (const part of parts) part.stop();
  port.server.failing.clear();
  port.requests.length = 0;
  list.history();

  async function retry() {
    port.client.resetErrors();
    const again = await Promise.all(rows.map((row) => port.part(Cargo, row)));
    return again.map((part) => part.data()?.cargo ?? part.current().status);
  }
  return { ...port, list, retry };
}

describe.each(KINDS)("the retry of a row's part in $name", (kind) => {
  it.each(["a", "d", "e"])("asks only for that part on the page of row %s", async (id) => {
    const { retry, requests, list } = await failed(kind, id);
    expect(await retry()).toEqual([`salt ${id}`]);
    expect(requests).toHaveLength(1);
    expect(requests[0]!.text).not.toMatch(/tide|\bname\b|node\(/);
    expect([list.shown(), list.current().errors]).toEqual(["abcdef", []]);
  });

  it("sends one request for each page that has failed rows", async () => {
    const { retry, requests } = await failed(kind, "cdf");
    expect(await retry()).toEqual(["salt c", "salt d", "salt f"]);
    expect(requests).toHaveLength(2);
  });

  it("changes no list on its way", async () => {
    const { retry, server, list } = await failed(kind, "d");
    server.ships = "abxdefgh";
    expect(await retry()).toEqual(["salt d"]);
    expect(list.shown()).toBe("abcdef");
  });

  it("finds the row after rows above it were deleted", async () => {
    const { retry, server, store } = await failed(kind, "e");
    server.ships = "cdefgh";
    for (const id of "ab") store.evict({ __typename: "Ship", id });
    expect(await retry()).toEqual(["salt e"]);
  });

  it("fails again, once, while the server does", async () => {
    const { retry, server, requests, list } = await failed(kind, "d");
    server.failing.add("cargo d");
    expect(await retry()).toEqual(["failed"]);
    expect([list.shown(), requests.length]).toEqual(["abcdef", 1]);
    server.failing.clear();
    expect(await retry()).toEqual(["salt d"]);
  });

  it("does not wait for ever for a row that has left the server", async () => {
    const { retry, server, requests } = await failed(kind, "d");
    server.ships = "abcefgh";
    expect(await retry()).toEqual(["failed"]);
    expect(requests.length).toBeLessThanOrEqual(5);
  });

  it.each([false, true])(
    "goes through node(id:) with a schema module, with leanText %s",
    async (leanText) => {
      const port = harbour(undefined, { fields, schema: harbourModule, leanText });
      const { retry, requests, server, list } = await failed(kind, "e", port);
      server.ships = "hgfedcba";
      expect(await retry()).toEqual(["salt e"]);
      expect(requests.map(({ text }) => [text.includes("node("), text.includes(kind.field)])).toEqual([
        [true, false],
      ]);
      expect(list.shown()).toBe("abcdef");
    },
  );

  it("goes by path with the module of a schema that has no node field", async () => {
    const port = harbour(undefined, { fields, schema: { ...harbourModule, node: undefined } });
    const { retry, last } = await failed(kind, "e", port);
    expect(await retry()).toEqual(["salt e"]);
    expect(last().text).not.toContain("node(");
  });

  it("works in the path format", async () => {
    const port = harbour(undefined, { fields });
    port.server.format = "path";
    const { retry, requests } = await failed(kind, "c", port);
    expect([await retry(), requests.length]).toEqual([["salt c"], 1]);
  });
});

describe.each([EDGES, BARE])("a retry in $name under a manifest that lacks its text", (kind) => {
  it.each(["a", "e"])("sends the whole operation, keeps the pages and mends row %s", async (id) => {
    // The manifest has the texts that loading and paging send, and no other.
    const trial = harbour(undefined, { fields });
    await (await view(trial, kind, listOf(kind))).more();
    const texts = [...new Set(trial.requests.map(({ query }) => query!))];
    const manifest = Object.fromEntries(texts.map((text, index) => [`id${index}`, text]));
    const port = harbour(undefined, { fields }, (inner) =>
      persistedQueries(
        (request: any) =>
          inner({
            ...request,
            query: manifest[request.documentId ?? request.extensions.persistedQuery.sha256Hash],
          }),
        { manifest },
      ),
    );
    const { retry, requests, list } = await failed(kind, id, port);
    expect(await retry()).toEqual([`salt ${id}`]);
    expect(requests[0]!.query).toBe(texts[0]);
    expect(list.shown()).toBe("abcdef");
  });
});

describe("the retry of a part outside the list", () => {
  it("sends nothing of the list, and keeps its pages", async () => {
    const port = harbour();
    port.server.failing.add("cargo h");
    const list = await view(
      port,
      EDGES,
      `${EDGES.query("id", 'ship(id: "h") { id ...Cargo @defer }')} ${CARGO}`,
    );
    await list.more();
    port.server.failing.clear();
    port.client.resetErrors();
    const part = await port.part(Cargo, list.data().ship);
    expect([part.data().cargo, list.shown()]).toEqual(["salt h", "abcd"]);
    expect(port.last().text).not.toContain("fleet");
  });
});

describe("the retry of a row's part in a list that is not paged", () => {
  it("leaves the list as it is, though the server's has changed", async () => {
    const { server, watch, client, part } = harbour("abc");
    server.failing.add("cargo b");
    const { data } = await watch(`{ all { id ...Cargo @defer } } ${CARGO}`);
    Object.assign(server, { ships: "bx", failing: new Set() });
    client.resetErrors();
    const cargo = await part(Cargo, data().all[1]);
    await rest();
    expect([cargo.data().cargo, letters(data().all)]).toEqual(["salt b", "abc"]);
  });
});

describe("the retry of a row's part in a merged list", () => {
  it("asks for the page that brought the row, and does not merge it again", async () => {
    const merge = (existing = [], incoming: never[]) => [...existing, ...incoming];
    const port = harbour(undefined, { fields: { "Query.ships": { keyArgs: false, merge } } });
    const { retry, list, requests } = await failed(BARE, "c", port);
    expect(await retry()).toEqual(["salt c"]);
    expect([list.shown(), requests.map(({ variables }) => variables.from)]).toEqual(["abcdef", [2]]);
  });
});
