import { describe, expect, it } from "vitest";
import { harbourClock, rest, shipRef } from "../support/harbour.ts";
import { BARE, paged } from "./lists.ts";

/** A list whose policy appends pages, and starts again on a refetch. `calls` has what the policy was given. */
async function merged(settings?: object) {
  const calls: { stored: number | undefined; refetch: boolean }[] = [];
  function merge(existing: unknown[] | undefined, incoming: unknown[], { refetch }: any) {
    calls.push({ stored: existing?.length, refetch });
    return refetch ? incoming : [...(existing ?? []), ...incoming];
  }
  const options = { fields: { "Query.ships": { keyArgs: false, merge } } };
  return { ...(await paged(BARE, { pages: 2, options, settings })), calls };
}

describe("a merge policy", () => {
  it("is told of no refetch for a first load, a further page or a poll", async () => {
    const advance = harbourClock();
    const { calls, list } = await merged({ pollInterval: 100 });
    await advance(100);
    expect(calls).toEqual([undefined, 2, 4].map((stored) => ({ stored, refetch: false })));
    expect(list.shown().split("").sort().join("")).toBe("abcd");
  });

  it.each<[string, (parts: any) => unknown]>([
    ["refetch()", ({ list }) => list.watcher.refetch()],
    ['refetch({ pages: "all" })', ({ list }) => list.watcher.refetch({ pages: "all" })],
    ["an invalidation of the field", ({ store }) => store.invalidate(store.root, "ships")],
    ["an invalidation of a row", ({ store }) => store.invalidate(shipRef("d"))],
  ])("gets the stored rows and refetch after %s", async (_, refetch) => {
    const parts = await merged();
    parts.server.ships = "xyab";
    refetch(parts);
    await rest();
    expect(parts.calls.slice(2)).toEqual([{ stored: 4, refetch: true }]);
    await parts.list.more();
    expect([parts.list.shown(), parts.calls.at(-1)!.refetch]).toEqual(["xyab", false]);
  });

  it("is told of a refetch on the next use after an invalidation that nobody watched", async () => {
    const { list, store, client, calls } = await merged();
    list.stop();
    await rest();
    store.invalidate(store.root, "ships");
    await client.query(BARE.query());
    expect(calls.at(-1)).toEqual({ stored: 4, refetch: true });
  });

  it("sees no evicted row, before or after a collection", async () => {
    const { list, store, server, calls } = await merged();
    server.ships = "bdefgh";
    store.evict(shipRef("a"));
    store.gc();
    store.evict(shipRef("c"));
    await list.more();
    expect([calls.at(-1)!.stored, list.shown()]).toEqual([2, "bdef"]);
  });

  it("does not put an old page after a newer refetch", async () => {
    const { list, server, requests } = await merged();
    server.slow = true;
    await list.more();
    Object.assign(server, { ships: "wxyz", slow: false });
    await list.watcher.refetch();
    await requests[2]!.deliver();
    expect(list.shown()).toBe("wx");
  });

  it("gets both of two pages that arrive in the wrong order", async () => {
    const { list, server, requests } = await merged();
    server.slow = true;
    for (const from of [4, 6]) list.watcher.fetchMore({ variables: { from } });
    await rest();
    await requests[3]!.deliver();
    await requests[2]!.deliver();
    expect(list.shown().split("").sort().join("")).toBe("abcdefgh");
  });

  it("does not bring back a row that was removed while its page was on the way", async () => {
    const { list, server, store, last } = await merged();
    server.slow = true;
    await list.more();
    store.list(store.root, "ships").remove(shipRef("e"));
    await last().deliver();
    expect(list.shown()).toBe("abcdf");
  });

  it("loses nothing to a page that fails", async () => {
    const { list, server } = await merged();
    server.failing.add("ships");
    await list.more();
    expect(list.shown()).toBe("abcd");
    server.failing.clear();
    expect(await list.toEnd()).toBe("abcdefgh");
  });
});
