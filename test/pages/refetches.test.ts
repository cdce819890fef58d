import { describe, expect, it } from "vitest";
import { harbourClock, letters, rest, shipRef } from "../support/harbour.ts";
import { KINDS, paged, view } from "./lists.ts";

describe.each(KINDS)("$name", (kind) => {
  describe("refetch()", () => {
    it.each([
      ["no argument", undefined],
      ["a click", { type: "click", target: {}, pageX: 3 }],
      ['pages: "first"', { pages: "first" }],
    ])("starts afresh, given %s", async (_, argument) => {
      const { list, requests } = await paged(kind);
      await list.watcher.refetch(argument);
      expect([list.shown(), requests.length]).toEqual(["ab", 4]);
      expect(await list.toEnd()).toBe("abcdefgh");
    });

    it.each(["b", "", "xy"])("drops what the server has lost, when it now has %j", async (ships) => {
      const { list, server } = await paged(kind);
      server.ships = ships;
      await list.watcher.refetch();
      expect(await list.toEnd()).toBe(ships);
    });

    it("keeps the pages when it fails", async () => {
      const { list, server, last } = await paged(kind);
      server.slow = true;
      list.watcher.refetch();
      await rest();
      await last().drop();
      server.slow = false;
      expect(list.shown()).toBe("abcdef");
      expect(await list.toEnd()).toBe("abcdefgh");
    });

    it.each(["before", "after"])("leaves no gap for a page that lands %s it", async (when) => {
      const { list, server, requests } = await paged(kind);
      server.slow = true;
      await list.more();
      server.ships = "xabcdefgh";
      list.watcher.refetch();
      await rest();
      const late = requests.slice(3);
      for (const request of when === "before" ? late : late.reverse()) await request.deliver();
      server.slow = false;
      expect(list.shown()).toBe("xa");
      expect(await list.toEnd()).toBe("xabcdefgh");
    });

    it("is not undone by an older refetch", async () => {
      const { list, server, requests } = await paged(kind, { pages: 1 });
      server.slow = true;
      list.watcher.refetch();
      await rest();
      Object.assign(server, { ships: "wxyz", slow: false });
      await list.watcher.refetch();
      await list.more();
      await requests[1]!.deliver();
      expect(list.shown()).toBe("wxyz");
    });
  });

  type Paged = Awaited<ReturnType<typeof paged>>;
  describe.each<[string, (parts: Paged) => unknown]>([
    ['refetch({ pages: "all" })', ({ list }) => list.watcher.refetch({ pages: "all" })],
    ["an invalidation of the field", ({ store }) => store.invalidate(store.root, kind.field)],
    ["an invalidation of the rows' type", ({ store }) => store.invalidate("Ship")],
    ["an invalidation of a row on the last page", ({ store }) => store.invalidate(shipRef("f"))],
    ["an invalidation of one field of a later row", ({ store }) => store.invalidate(shipRef("c"), "name")],
  ])("%s", (_, reload) => {
    it.each([
      ["xabcdefgh", "xabcde"],
      ["bcefgh", "bcefgh"],
      ["hgfedcba", "hgfedc"],
      ["acf", "acf"],
      ["", ""],
    ])("swaps in as many rows of %j at once", async (ships, expected) => {
      const parts = await paged(kind);
      parts.server.ships = ships;
      reload(parts);
      await rest();
      expect(parts.list.history().filter((shown) => shown !== "abcdef")).toEqual([expected]);
      expect(parts.list.current()).toMatchObject({ status: "complete", fetching: false });
      expect(parts.requests.length).toBeLessThanOrEqual(6);
      expect(await parts.list.toEnd()).toBe(ships);
    });

    it("renews the fields of later rows", async () => {
      const parts = await paged(kind);
      parts.server.names = { c: "3", f: "6" };
      reload(parts);
      await rest();
      expect(parts.list.names()).toBe("AB3DE6");
    });

    it("keeps the old rows if the second page is lost", async () => {
      const parts = await paged(kind);
      Object.assign(parts.server, { ships: "xabcdefgh", slow: true });
      reload(parts);
      await rest();
      await parts.last().deliver();
      expect(parts.list.current().fetching).toBe(true);
      await parts.last().drop();
      expect(parts.list.shown()).toBe("abcdef");
      expect(parts.list.current()).toMatchObject({ fetching: false, error: { code: "NETWORK" } });
      expect(parts.requests).toHaveLength(5);
    });

    it("keeps a row that was added, and loses one that was evicted, while it ran", async () => {
      const parts = await paged(kind);
      const { server, store, list } = parts;
      server.slow = true;
      reload(parts);
      await rest();
      await parts.last().deliver();
      Object.assign(server, { ships: "bcdefgh", slow: false });
      store.evict(shipRef("a"));
      store.gc();
      await parts.last().deliver();
      expect("bcdefgh".startsWith(list.shown())).toBe(true);
      expect(await list.toEnd()).toBe("bcdefgh");
    });
  });

  it('resolves refetch({ pages: "all" }) with all the new rows', async () => {
    const { list, server } = await paged(kind);
    server.ships = "xyabcdef";
    const { data } = await list.watcher.refetch({ pages: "all" });
    expect(letters(kind.rows(data))).toBe("xyabcd");
  });

  it("loads every page again on the next use after an invalidation that nobody watched", async () => {
    const { list, server, store, port } = await paged(kind);
    list.stop();
    await rest();
    server.names = { e: "5" };
    store.invalidate("Ship");
    expect((await view(port, kind)).names()).toBe("ABCD5F");
  });

  it("sends nothing for an invalidation of something that it does not show", async () => {
    const { store, requests } = await paged(kind);
    store.invalidate(shipRef("h"));
    store.invalidate(shipRef("c"), "cargo");
    await rest();
    expect(requests).toHaveLength(3);
  });

  describe.each(["a poll", "cache-and-network", "network-only", "a cached field error"])("%s", (cause) => {
    async function sendFirstPage(ships: string) {
      const advance = harbourClock();
      const document = kind.query("id name", "tide");
      const parts = await paged(kind, {
        document,
        settings: cause === "a poll" ? { pollInterval: 5000 } : {},
      });
      if (cause === "a cached field error") {
        parts.server.failing.add("tide");
        await parts.client.query("{ tide }", { fetchPolicy: "network-only" });
        await rest();
        parts.server.failing.clear();
      }
      const before = parts.requests.length;
      Object.assign(parts.server, { ships, names: { b: "2" } });
      await advance(5000);
      if (cause !== "a poll")
        await parts.watch(document, cause === "a cached field error" ? {} : { fetchPolicy: cause });
      expect(parts.requests.length - before).toBe(1);
      return parts;
    }

    it.each([
      ["is the same", "abcdefgh", "abcdef"],
      ["has a new row on top", "xabcdefgh", "xabcdef"],
      ["has lost its first row", "bcdefgh", "bcdef"],
      ["has its rows in another order", "bacdefgh", "bacdef"],
      ["has only new rows", "xyabcdefgh", "xy"],
      ["is empty", "", ""],
    ])("sends the first page, and follows on from it if it %s", async (_, ships, expected) => {
      const { list } = await sendFirstPage(ships);
      expect(list.shown()).toBe(expected);
      expect(await list.toEnd()).toBe(ships);
    });
  });

  it("keeps the result's rows, as objects, through a poll that changes nothing", async () => {
    const advance = harbourClock();
    const { list, requests } = await paged(kind, { settings: { pollInterval: 100 } });
    const before = list.data();
    await advance(100);
    await advance(100);
    expect(requests).toHaveLength(5);
    expect(list.data()).toBe(before);
  });

  it("takes a page that a poll overtook", async () => {
    const advance = harbourClock();
    const { list, server, requests } = await paged(kind, { pages: 2, settings: { pollInterval: 100 } });
    server.slow = true;
    await list.more();
    server.slow = false;
    await advance(100);
    await requests[2]!.deliver();
    expect(list.shown()).toBe("abcdef");
  });

  it("has all its pages again after a poll whose field failed, and one that worked", async () => {
    const advance = harbourClock();
    const { list, server } = await paged(kind, { settings: { pollInterval: 100 } });
    server.failing.add(kind.field);
    await advance(100);
    expect(list.current().errors).toMatchObject([{ path: [kind.field] }]);
    server.failing.clear();
    await advance(100);
    expect([list.shown(), list.current().errors]).toEqual(["abcdef", []]);
  });
});
