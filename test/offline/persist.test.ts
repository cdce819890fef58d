import { createClient, gql } from "tessera-graphql/core";
import { persist } from "tessera-graphql/offline";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { KINDS, fields, view } from "../pages/lists.ts";
import { harbour, harbourClock, harbourModule, letters, rest, shipRef } from "../support/harbour.ts";
import { memoryStorage, openTab, readAfterReload } from "./support.ts";

const All = "{ all { id name } }";
const Name = gql`
  fragment Name on Ship {
    name
  }
`;
const DAY = 86_400_000;

async function saved(query = All, options?: Parameters<typeof openTab>[1]) {
  const storage = memoryStorage();
  const tab = await openTab(storage, options);
  const { data } = await tab.client.query(query);
  await tab.flush();
  return { storage, tab, data };
}

describe("a start after a reload", () => {
  it.each([
    All,
    '{ tide ship(id: "a") { captain { name age } size { length } } }',
    "{ sightings { ... on Vessel { id name } ... on Powered { knots } ... on Buoy { colour } } }",
    "{ all { name captain { name } } }",
    "{ all { id ... @defer { flag } } ships @stream { id } }",
    "{ all { name @identity flag } }",
  ])("shows %s with no request", async (query) => {
    const { storage, data } = await saved(query);
    const next = await openTab(storage);
    expect((await next.watch(query)).data()).toEqual(data);
    expect([next.requests, next.errors]).toEqual([[], []]);
  });

  it("shows the saved data at once, and refreshes it by the fetch policy", async () => {
    const next = await openTab((await saved()).storage, { ships: "ba" });
    next.server.slow = true;
    const all = await next.watch(All, { fetchPolicy: "cache-and-network" });
    expect(letters(all.data().all)).toBe("abcdefgh");
    await next.last().deliver();
    expect(letters(all.data().all)).toBe("ba");
  });

  it.each(KINDS)("shows the loaded pages of $name, and pages on", async (kind) => {
    const storage = memoryStorage();
    const first = await openTab(storage, { client: { fields } });
    const list = await view(first, kind);
    await first.flush();
    await list.more();
    await first.close();

    const next = await openTab(storage, { client: { fields } });
    const again = await view(next, kind);
    expect([again.shown(), next.requests.length]).toEqual(["abcd", 0]);
    expect(await again.toEnd()).toBe("abcdefgh");
    await next.close();
    expect((await view(await openTab(storage, { client: { fields } }), kind)).shown()).toBe("abcdefgh");
  });

  it("has the errors of fields, and refetches what was invalidated", async () => {
    const storage = memoryStorage();
    const first = await openTab(storage);
    first.server.failing.add("flag a");
    await first.client.query("{ all { id flag } }");
    await first.client.query("{ tide }");
    first.store.invalidate(first.store.root, "tide");
    await first.close();

    const next = await openTab(storage);
    const flags = await next.watch("{ all { id flag } }", { fetchPolicy: "cache-only" });
    expect(flags.current().errors).toMatchObject([{ message: "No flag a" }]);
    await next.watch("{ tide }");
    expect(next.requests).toHaveLength(1);
  });

  it("has local fields", async () => {
    const query = "{ all { id picked @client } }";
    const { storage, tab } = await saved(query);
    tab.store.writeFragment("fragment Picked on Ship { picked @client }", shipRef("b"), { picked: true });
    await tab.close();
    expect((await readAfterReload(storage, query)).all[1]).toMatchObject({ id: "b", picked: true });
  });

  it("keeps what the store has already, and saves that too", async () => {
    const { storage } = await saved();
    const { client, store } = harbour();
    store.writeFragment(Name, shipRef("a"), { name: "Newer" });
    const saving = await persist(client, { storage });
    await saving.flush();
    saving.stop();
    expect(store.readQuery(All).all[0].name).toBe("Newer");
    expect((await readAfterReload(storage, All)).all[0].name).toBe("Newer");
  });

  it("keeps restored data through collection for keepFor, and beyond that while offline", async () => {
    const { storage } = await saved();
    const advance = harbourClock();
    const next = await openTab(storage, { keepFor: 1000, client: { gc: { keep: 0 } } });
    const isThere = () => (next.store.gc(), !!next.store.readFragment(Name, shipRef("a")));
    expect(isThere()).toBe(true);
    vi.stubGlobal("navigator", { onLine: false });
    await advance(1000);
    vi.unstubAllGlobals();
    expect(isThere()).toBe(true);
    await advance(DAY);
    expect(isThere()).toBe(false);
  });

  it.each<[string, Parameters<typeof openTab>[1]]>([
    ["version", { version: 2 }],
    ["identity", { client: { identity: { Ship: ["name"] } } }],
    ["fields", { client: { fields: { "Query.ships": { keyArgs: false } } } }],
    ["schema", { client: { schema: harbourModule } }],
    ["exclude", { exclude: ["Ship.name"] }],
  ])("drops what was saved with another %s", async (_, options) => {
    const { storage } = await saved();
    const next = await openTab(storage, options);
    await next.flush();
    expect([next.read(All), next.errors]).toEqual([undefined, []]);
    expect(storage.text()).not.toContain("Ship");
  });
});

describe("saving", () => {
  it("happens by itself, until it is stopped", async () => {
    const { storage, tab } = await saved();
    const advance = harbourClock();
    tab.store.writeFragment(Name, shipRef("a"), { name: "First" });
    await advance(1000);
    tab.store.writeFragment(Name, shipRef("a"), { name: "Second" });
    tab.stop();
    await advance(1000);
    await tab.flush();
    expect((await readAfterReload(storage, All)).all[0].name).toBe("First");
  });

  it("writes only what has changed", async () => {
    const ships = Array.from({ length: 500 }, (_, index) => String.fromCharCode(0x4e00 + index)).join("");
    const { storage } = await saved(All, { ships: `a${ships}` });
    const next = await openTab(storage, { ships: `a${ships}` });
    storage.writes.length = 0;
    await next.client.query(All, { fetchPolicy: "network-only" });
    await next.flush();
    expect(storage.writes).toEqual([]);
    next.server.names.a = "Renamed";
    await next.client.query(All, { fetchPolicy: "network-only" });
    await next.flush();
    expect(storage.writes).toHaveLength(1);
    expect(storage.writes[0]).toBeLessThan(300);
  });

  it("leaves out optimistic values and rows, also when the field beneath them changes", async () => {
    const { storage, tab } = await saved();
    tab.server.slow = true;
    void tab.client.mutate('mutation { ship(id: "a") { id name } }', {
      optimistic(store: any) {
        store.writeFragment(Name, shipRef("a"), { name: "Guess" });
        store.writeFragment(Name, shipRef("z"), { name: "Guess" });
        store.list(store.root, "all").append(shipRef("z"));
      },
    });
    tab.store.writeFragment(Name, shipRef("a"), { name: "Sure" });
    tab.store.list(tab.store.root, "all").remove(shipRef("b"));
    await tab.flush();
    expect(storage.text()).not.toContain("Guess");
    expect(letters((await readAfterReload(storage, All)).all)).toBe("acdefgh");
    expect(tab.read(All).all[0].name).toBe("Guess");
  });

  it("leaves out excluded fields, and the wrapper of a mutation's answer", async () => {
    const storage = memoryStorage();
    const tab = await openTab(storage, { exclude: ["Ship.cargo"] });
    await tab.client.query("{ all { id name cargo } }");
    await tab.client.mutate('mutation { ship(id: "a") { captain { name } } }');
    await tab.flush();
    expect(storage.text()).not.toMatch(/salt|Ada/);
    expect((await readAfterReload(storage, All, { exclude: ["Ship.cargo"] })).all).toHaveLength(8);
  });

  it.each([new Date(0), 1n, NaN, { deep: [new Map()] }])(
    "leaves out the value %o, which JSON would alter",
    async (note) => {
      const { storage, tab } = await saved();
      const Note = "fragment Note on Ship { note @client }";
      tab.store.writeFragment(Note, shipRef("a"), { note: "old" });
      await tab.flush();
      tab.store.writeFragment(Note, shipRef("a"), { note });
      await tab.close();
      const next = await openTab(storage);
      expect([tab.errors, next.errors, next.read(All)]).toEqual([[], [], tab.read(All)]);
      expect(next.store.readFragment(Note, shipRef("a")).note).toBeNull();
    },
  );

  it("does not give an evicted row back to its lists, even if it is fetched again", async () => {
    const { storage, tab } = await saved("{ all { id name flag } }");
    tab.store.evict(shipRef("b"));
    await tab.client.query('{ ship(id: "b") { id name } }');
    await tab.close();
    expect(letters((await readAfterReload(storage, All)).all)).toBe("acdefgh");
    expect(await readAfterReload(storage, '{ ship(id: "b") { id name } }')).toBeDefined();
    expect(await readAfterReload(storage, '{ ship(id: "b") { id flag } }')).toBeUndefined();
  });

  it("keeps what collection frees, as stale data", async () => {
    const { storage, tab } = await saved(All, { client: { gc: { keep: 0 } } });
    const all = await tab.watch(All);
    await tab.flush();
    all.stop();
    tab.store.gc();
    await tab.close();
    const next = await openTab(storage);
    next.server.slow = true;
    expect((await next.watch(All)).data().all).toHaveLength(8);
    expect(next.requests).toHaveLength(1);
  });
});

describe("the bounds", () => {
  it("drop data after maxAge, but not data that the server has since confirmed", async () => {
    const advance = harbourClock();
    const { storage, tab } = await saved(All, { maxAge: 10 * DAY });
    await tab.client.query("{ vessels { flag } }");
    await tab.close();
    await advance(6 * DAY);
    const next = await openTab(storage, { maxAge: 10 * DAY });
    await next.client.query(All, { fetchPolicy: "network-only" });
    await next.close();
    await advance(6 * DAY);
    const last = await openTab(storage, { maxAge: 10 * DAY });
    await last.flush();
    expect(last.read(All).all).toHaveLength(8);
    expect(last.read("{ vessels { flag } }")).toBeUndefined();
    expect(storage.text()).not.toContain("flag");
  });

  it("keep what a local field leads to for as long as the field", async () => {
    const advance = harbourClock();
    const { storage, tab } = await saved("{ all { id name captain { name } } }");
    await advance(6 * DAY);
    tab.store.writeFragment(Name, shipRef("a"), { name: "Renamed" });
    tab.store.writeQuery("{ favourite @client { id } }", { data: { favourite: shipRef("a") } });
    await tab.close();
    await advance(6 * DAY);
    expect(await readAfterReload(storage, "{ favourite @client { id captain { name } } }")).toMatchObject({
      favourite: { id: "a", captain: { name: "Ada" } },
    });
  });

  it("keep the storage under maxSize, with the newest data", async () => {
    const storage = memoryStorage();
    const tab = await openTab(storage, { maxSize: 5000 });
    const query = (index: number) => `{ ships(trace: "${index}") { name } }`;
    for (let index = 0; index < 30; index++) {
      await tab.client.query(query(index));
      await tab.flush();
      expect(storage.size()).toBeLessThanOrEqual(5000);
      expect(await readAfterReload(storage, query(index))).toEqual(tab.read(query(index)));
    }
    expect(await readAfterReload(storage, query(0))).toBeUndefined();
  });

  it("hold for a field that changes for ever", async () => {
    const { storage, tab } = await saved();
    for (let count = 0; count < 1000; count++) {
      tab.store.writeFragment(Name, shipRef("a"), { name: `Name ${count}` });
      await tab.flush();
    }
    expect(storage.entries.size).toBeLessThan(210);
    expect(await readAfterReload(storage, All)).toEqual(tab.read(All));
  });
});

describe("two tabs", () => {
  it("keep each other's fields of one record, with or without an identity", async () => {
    const storage = memoryStorage();
    const [left, right] = [await openTab(storage), await openTab(storage)];
    await left.client.query('{ ship(id: "a") { id name captain { name } } }');
    await right.client.query('{ ship(id: "a") { id flag captain { age } } }');
    await Promise.all([left.flush(), right.flush()]);
    expect(
      await readAfterReload(storage, '{ ship(id: "a") { id name flag captain { name age } } }'),
    ).toMatchObject({
      ship: { name: "A", flag: "NO", captain: { name: "Ada", age: 50 } },
    });
  });

  it("are both emptied by one's reset, and then save the next user's data", async () => {
    const { storage, tab: left } = await saved();
    const right = await openTab(storage);
    await right.client.query("{ vessels { id name } }");
    left.store.reset();
    await rest();
    await Promise.all([left.flush(), right.flush()]);
    expect([right.read(All), storage.entries.size]).toEqual([undefined, 0]);
    await right.client.query("{ tide }");
    await right.flush();
    expect(await readAfterReload(storage, "{ tide }")).toEqual({ tide: 3 });
  });

  it("leave nothing readable from one that missed the sign-out", async () => {
    const { storage, tab: left } = await saved();
    const deaf = await openTab(memoryStorage(storage.entries));
    left.store.reset();
    await left.flush();
    await deaf.client.query("{ tide }");
    await deaf.flush();
    expect(await readAfterReload(storage, "{ tide }")).toBeUndefined();
  });

  it("do not reset each other for ever when each answers a 401 with a reset", async () => {
    const storage = memoryStorage();
    let sent = 0;
    for (let count = 0; count < 2; count++) {
      const client = createClient({
        transport: () => (++sent > 50 ? new Promise(() => {}) : Promise.reject(new Error("401"))),
        onError: () => client.store.reset(),
      });
      onTestFinished((await persist(client, { storage })).stop);
      onTestFinished(client.watch("{ tide }").subscribe(() => {}));
    }
    await rest();
    expect(sent).toBeLessThan(12);
  });
});

describe("a reset", () => {
  it("during the restore, or during a write, leaves nothing", async () => {
    const { storage, tab } = await saved();
    tab.stop();
    const { client, store } = harbour();
    const starting = persist(client, { storage });
    store.reset();
    const saving = await starting;
    onTestFinished(saving.stop);
    expect(store.readQuery(All)).toBeUndefined();

    await client.query(All);
    const { write } = storage;
    storage.write = async (changes) => {
      storage.write = write;
      store.reset();
      await rest();
      return write(changes);
    };
    await saving.flush();
    await saving.flush();
    expect(storage.entries.size).toBe(0);
  });
});

describe("a storage that fails costs only the cache", () => {
  it.each<[string, (text: string) => string]>([
    ["cut short", (text) => text.slice(0, 100)],
    ["no object", () => "null"],
    ["of the wrong form", (text) => text.replace('"fields"', '"field"')],
    ["wrong in a value", (text) => text.replace('"name":"H"', '"name":{"what":1}')],
  ])("when an entry is %s", async (_, damage) => {
    const { storage, tab } = await saved();
    tab.stop();
    for (const [key, text] of storage.entries) storage.entries.set(key, damage(text));
    const next = await openTab(storage);
    expect(next.errors).toEqual([expect.stringMatching(/^STORAGE The saved cache is damaged/)]);
    expect(next.store.readFragment(Name, shipRef("a"))).toBeUndefined();
    await next.client.query(All);
    await next.close();
    expect((await readAfterReload(storage, All)).all).toHaveLength(8);
  });

  it("when it is unavailable, and saves what it had refused once it is back", async () => {
    const storage = Object.assign(memoryStorage(), { broken: true });
    const tab = await openTab(storage);
    await tab.client.query(All);
    await tab.flush();
    expect(tab.errors).toEqual([
      expect.stringContaining("not be read"),
      expect.stringContaining("not be saved"),
    ]);
    storage.broken = false;
    await tab.flush();
    expect(await readAfterReload(storage, All)).toEqual(tab.read(All));
  });

  it("when it is full, by giving its room up rather than keeping old values", async () => {
    const { storage, tab } = await saved();
    storage.room = storage.size();
    tab.store.writeFragment(Name, shipRef("a"), { name: "Renamed" });
    await tab.flush();
    await tab.flush();
    expect(tab.errors).toHaveLength(2);
    expect(await readAfterReload(storage, All)).toBeUndefined();
    await tab.client.query(All, { fetchPolicy: "network-only" });
    await tab.flush();
    expect(await readAfterReload(storage, All)).toEqual(tab.read(All));
  });
});
