import { describe, expect, it } from "vitest";
import { harbour, rest, shipRef } from "../support/harbour.ts";
import { BARE, EDGES, fields, KINDS, NODES, paged, view, WRAPPED } from "./lists.ts";

describe.each(KINDS)("$name", (kind) => {
  it.each(["", "a", "ab", "abcde"])("pages to the end of %j", async (ships) => {
    const { list } = await paged(kind, { ships, pages: 1 });
    expect(await list.toEnd()).toBe(ships);
  });

  it("fetches for a reader who wants more rows than are loaded, and not for one who wants fewer", async () => {
    const { port, requests } = await paged(kind, { pages: 2 });
    await view(port, kind, kind.query(), { variables: { size: 3 } });
    expect(requests).toHaveLength(2);
    const long = await view(port, kind, kind.query(), { variables: { size: 7 } });
    expect([long.shown(), requests.length]).toEqual(["abcdefg", 3]);
  });

  it("answers any size from a list that is known to have ended", async () => {
    const { port, requests } = await paged(kind, { ships: "abc", pages: 2 });
    const long = await view(port, kind, kind.query(), { variables: { size: 50 } });
    expect([long.shown(), requests.length]).toEqual(["abc", 2]);
  });

  it("keeps a reader's pages when one who needs other fields arrives, and lets both reach the end", async () => {
    const { port, list } = await paged(kind);
    const rich = await view(port, kind, kind.query("id cargo"), { variables: { size: 3 } });
    expect([list.shown(), rich.shown()]).toEqual(["abcdef", "abc"]);
    await rich.more();
    expect([list.shown(), rich.shown()]).toEqual(["abcdef", "abcdef"]);
    expect([await rich.toEnd(), await list.toEnd()]).toEqual(["abcdefgh", "abcdefgh"]);
  });

  const list = { [EDGES.name]: "edges", [NODES.name]: "nodes", [WRAPPED.name]: "items" }[kind.name];
  it.each([...new Set([kind.field, list ?? kind.field])])(
    "loses no row to a page whose %s fails, and can ask again",
    async (field) => {
      const { list, server } = await paged(kind, { pages: 2 });
      server.failing.add(field);
      await list.more();
      expect(list.shown()).toBe("abcd");
      server.failing.clear();
      expect(await list.toEnd()).toBe("abcdefgh");
      expect(list.current().errors).toEqual([]);
    },
  );

  it("shows a null for a row whose required field fails on a later page, and pages past it", async () => {
    const { list, server } = await paged(kind, { pages: 1 });
    server.failing.add("name c");
    expect(await list.toEnd()).toBe("ab-defgh");
    expect(list.current().errors).toMatchObject([{ message: "No name c" }]);
  });

  it("keeps a row for one reader while another's field fails on it", async () => {
    const { port, list, server } = await paged(kind);
    server.failing.add("cargo b");
    const rich = await view(port, kind, kind.query("id cargo"));
    expect([list.shown(), list.current().errors, rich.shown()]).toEqual(["abcdef", [], "a-"]);
  });

  it("keeps a row of a later page for one reader while another's field fails on it", async () => {
    const { port, list, server } = await paged(kind);
    server.failing.add("cargo c");
    const rich = await view(port, kind, kind.query("id cargo"));
    await rich.more();
    expect([list.shown(), list.current().errors, rich.shown()]).toEqual(["abcdef", [], "ab-d"]);
  });

  it("pages past a row that another reader has, and whose field fails for this one", async () => {
    const { port, server } = await paged(kind);
    server.failing.add("cargo c");
    const rich = await view(port, kind, kind.query("id cargo"));
    expect(await rich.toEnd()).toBe("ab-defgh");
  });

  it("shows a new reader the pages beyond an evicted row", async () => {
    const { port, store } = await paged(kind);
    store.evict(shipRef("c"));
    expect((await view(port, kind, kind.query("name id"))).shown()).toBe("abdef");
  });

  it.each(["a", "d", "cd", "abcd"])("skips no row after %j is deleted and evicted", async (gone) => {
    const { list, server, store } = await paged(kind, { pages: 2 });
    for (const id of gone) {
      server.ships = server.ships.replace(id, "");
      store.evict(shipRef(id));
    }
    store.gc();
    await rest();
    expect(await list.toEnd()).toBe(server.ships);
  });

  it("skips no row when one is deleted while a page is on its way", async () => {
    const { list, server, store, last } = await paged(kind, { pages: 2 });
    server.slow = true;
    await list.more();
    Object.assign(server, { ships: "acdefgh", slow: false });
    store.evict(shipRef("b"));
    await last().deliver();
    expect(await list.toEnd()).toBe("acdefgh");
  });

  it.each(["before", "after"])(
    "skips no row when a page lands %s the reload of an invalidation",
    async (when) => {
      const { list, server, store, requests } = await paged(kind, { pages: 2 });
      server.slow = true;
      await list.more();
      server.ships = "xyzabcdefgh";
      store.invalidate(store.root, kind.field);
      await rest();
      server.slow = false;
      const late = requests.slice(2);
      for (const request of when === "before" ? late : late.reverse()) await request.deliver();
      expect(await list.toEnd()).toBe("xyzabcdefgh");
    },
  );

  it("drops a page that was asked for before a reset", async () => {
    const { list, server, store, requests } = await paged(kind, { pages: 2 });
    server.slow = true;
    await list.more();
    Object.assign(server, { ships: "uvwxyz", slow: false });
    store.reset();
    await rest();
    await requests[2]!.deliver();
    expect(list.shown()).toBe("uv");
    expect(await list.toEnd()).toBe("uvwxyz");
  });

  const add = (store: any, action: string, id: string) =>
    store.batch(() => {
      store.writeFragment("fragment Named on Ship { name }", shipRef(id), { name: id.toUpperCase() });
      store.list(store.root, kind.field)[action](shipRef(id));
    });

  it("pages on after a row is put first here and on the server", async () => {
    const { list, server, store } = await paged(kind, { pages: 2 });
    server.ships = "xabcdefgh";
    add(store, "prepend", "x");
    expect(list.shown()).toBe("xabcd");
    expect(await list.toEnd()).toBe("xabcdefgh");
  });

  it.each(["abcdefx", "abcxdef"])("moves an appended row to its place in %j", async (ships) => {
    const { list, server, store } = await paged(kind, { ships: "abcdef", pages: 1 });
    server.ships = ships;
    add(store, "append", "x");
    expect(list.shown()).toBe("abx");
    expect(await list.toEnd()).toBe(ships);
  });

  it("moves a prepended row to the later page that has it", async () => {
    const { list, server, store } = await paged(kind, { ships: "abcdef", pages: 1 });
    server.ships = "abcdxef";
    add(store, "prepend", "x");
    expect(await list.toEnd()).toBe("abcdxef");
  });

  it("skips and repeats no row when a page is loaded under an optimistic removal that then fails", async () => {
    const { client, list, server, last } = await paged(kind, { pages: 2 });
    server.slow = true;
    const optimistic = (store: any) => store.list(store.root, kind.field).remove(shipRef("b"));
    client.mutate('mutation { ship(id: "b") { id } }', { optimistic }).catch(() => {});
    await rest();
    const mutation = last();
    server.slow = false;
    await list.more();
    expect(list.shown()).toMatch(/^acdef?$/);
    await mutation.drop();
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it("pages a list whose rows are streamed", async () => {
    const document = kind
      .query()
      .replace(/(edges|nodes|items|ships\(.*?\)) \{/, "$1 @stream(initialCount: 1) {");
    const { list } = await paged(kind, { document });
    expect(list.shown()).toBe("abcdef");
    await list.watcher.refetch({ pages: "all" });
    expect(list.shown()).toBe("abcdef");
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it("pages and reloads a list that is inside a deferred part", async () => {
    const document = kind.query().replace(/\) \{ (.*)\}$/, ") { tide ... @defer { $1 } }");
    const { list, server } = await paged(kind, { document });
    server.ships = "xabcdefgh";
    await list.watcher.refetch({ pages: "all" });
    expect(list.history().filter((shown) => shown !== "abcdef")).toEqual(["xabcde"]);
    expect(await list.toEnd()).toBe("xabcdefgh");
  });

  it("comes out of a snapshot whole, and pages on", async () => {
    const { store } = await paged(kind);
    const next = harbour(undefined, { fields });
    next.store.restore(JSON.parse(JSON.stringify(store.extract())));
    const list = await view(next, kind);
    expect([list.shown(), next.requests.length]).toEqual(["abcdef", 0]);
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it("keeps added rows and evictions through a snapshot", async () => {
    const { store } = await paged(kind, { pages: 2 });
    add(store, "prepend", "x");
    store.evict(shipRef("c"));
    const next = harbour("xabdefgh", { fields });
    next.store.restore(JSON.parse(JSON.stringify(store.extract())));
    const list = await view(next, kind);
    expect([list.shown(), next.requests.length]).toEqual(["xabd", 0]);
    expect(await list.toEnd()).toBe("xabdefgh");
  });

  it("stays invalidated through a snapshot", async () => {
    const { store, list } = await paged(kind);
    list.stop();
    await rest();
    store.invalidate(store.root, kind.field);
    const next = harbour("hgfedcba", { fields });
    next.store.restore(JSON.parse(JSON.stringify(store.extract())));
    expect((await view(next, kind)).shown()).toBe("hgfedc");
  });

  it("leaves a reload that is half done out of a snapshot", async () => {
    const { store, list, server, last } = await paged(kind);
    Object.assign(server, { ships: "xabcdefgh", slow: true });
    list.watcher.refetch({ pages: "all" });
    await rest();
    await last().deliver();
    const next = harbour(undefined, { fields });
    next.store.restore(JSON.parse(JSON.stringify(store.extract())));
    expect((await view(next, kind)).shown()).toBe("abcdef");
  });

  it("tells no reader when its own snapshot is restored", async () => {
    const { store, list } = await paged(kind);
    const before = list.data();
    store.restore(store.extract());
    await rest();
    expect(list.data()).toBe(before);
    expect(list.seen).toEqual([]);
  });
});

describe.each([BARE, WRAPPED])("$name", (kind) => {
  it("does not show a page beyond a gap", async () => {
    const { list } = await paged(kind, { pages: 1 });
    await list.watcher.fetchMore({ variables: { from: 6 } });
    expect(list.shown()).toBe("ab");
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it("joins pages that overlap", async () => {
    const { list } = await paged(kind, { pages: 2 });
    await list.watcher.fetchMore({ variables: { from: 3, size: 3 } });
    expect(list.shown()).toBe("abcdef");
  });

  it("leaves no gap between two pages that were asked for together and arrive in the wrong order", async () => {
    const { list, server, requests } = await paged(kind, { pages: 1 });
    server.slow = true;
    for (const from of [2, 4]) list.watcher.fetchMore({ variables: { from } });
    await rest();
    await requests[2]!.deliver();
    expect(list.shown()).toBe("ab");
    await requests[1]!.deliver();
    // A page that followed no loaded row when it came need not be kept.
    expect(list.shown()).toMatch(/^abcd(ef)?$/);
    server.slow = false;
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it.each([
    [2, "cdef"],
    [3, "de"],
    [7, "h"],
  ])("starts a reader at its own offset, %i", async (from, expected) => {
    const { port, list } = await paged(kind);
    const later = await view(port, kind, kind.query(), { variables: { from } });
    expect(later.shown().slice(0, 2)).toBe(expected.slice(0, 2));
    expect("abcdefgh".slice(from).startsWith(later.shown())).toBe(true);
    expect(await list.toEnd()).toBe("abcdefgh");
  });

  it("repeats no row when someone else adds one above", async () => {
    const { list, server } = await paged(kind, { pages: 2 });
    server.ships = "xabcdefgh";
    await list.more();
    expect(list.shown()).toBe("abcde");
  });

  it("reaches the end when someone else has added a whole page above", async () => {
    const { list, server, store } = await paged(kind, { pages: 2 });
    server.ships = "xyabcdefgh";
    await list.more();
    store.invalidate(store.root, kind.field);
    await rest();
    expect(await list.toEnd()).toBe("xyabcdefgh");
  });

  const withArguments = (text: string) => kind.query().replace(": $size)", `: $size, ${text})`);

  it("keeps lists with other arguments apart", async () => {
    const { port, list } = await paged(kind, { pages: 2 });
    const reversed = await view(port, kind, withArguments("reversed: true"));
    await reversed.more();
    expect([list.shown(), reversed.shown()]).toEqual(["abcd", "hgfe"]);
  });

  it.each([[["reversed"]], [false]] as const)(
    "shares one list between arguments that keyArgs %j leaves out",
    async (keyArgs) => {
      const key = `Query.${kind.field}` as keyof typeof fields;
      const { port, requests } = await paged(kind, {
        options: { fields: { [key]: { ...fields[key], keyArgs } } },
      });
      const traced = await view(port, kind, withArguments('trace: "t"'));
      expect([traced.shown(), requests.length]).toEqual(["abcdef", 3]);
      expect(await traced.toEnd()).toBe("abcdefgh");
    },
  );

  it("does not answer a reader with no limit by a first page", async () => {
    const { port } = await paged(kind, { pages: 1 });
    const whole = await view(port, kind, kind.query().replace("$size: Int = 2", "$size: Int"));
    expect(whole.shown()).toBe("abcdefgh");
  });

  it("answers a reader with no limit from its own earlier answer, also after a snapshot", async () => {
    const whole = kind.query().replace("$size: Int = 2", "$size: Int");
    const first = harbour("abc", { fields });
    await first.client.query(whole);
    const next = harbour("abc", { fields });
    next.store.restore(JSON.parse(JSON.stringify(first.store.extract())));
    for (const port of [first, next]) expect((await view(port, kind, whole)).shown()).toBe("abc");
    expect([first.requests.length, next.requests.length]).toEqual([1, 0]);
  });

  it("goes on when the server gives fewer rows than were asked for, and later has more", async () => {
    const { list, server } = await paged(kind, { ships: "abc", pages: 2 });
    server.ships = "abcdef";
    expect(await list.toEnd()).toBe("abcdef");
  });
});

it("gives a wrapper's other fields from the latest page", async () => {
  const { list, server } = await paged(WRAPPED, { pages: 1 });
  server.ships = "abcdefghi";
  await list.more();
  expect([list.shown(), list.data().ledger.total]).toEqual(["abcd", 9]);
});

it("leaves a wrapper's rows alone for a query of its other fields", async () => {
  const { list, client, server } = await paged(WRAPPED);
  server.ships = "abcdefghi";
  await client.query("{ ledger(take: 0) { total } }", { fetchPolicy: "network-only" });
  expect([list.shown(), list.data().ledger.total]).toEqual(["abcdef", 9]);
});
