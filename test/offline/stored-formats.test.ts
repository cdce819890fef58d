import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { modulesOf } from "../docs/run.ts";
import { EDGES, view } from "../pages/lists.ts";
import { letters, rest } from "../support/harbour.ts";
import { notebook, openNotebook } from "./notebook.ts";
import { memoryStorage, openTab } from "./support.ts";

// The samples were written by the release that brought version 1. Never regenerate them.
const sample = (name: string) =>
  memoryStorage(new Map(JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"))));

const Captain = '{ ship(id: "a") { id flag captain { name } } }';
const Sightings = "{ sightings { ... on Node { id } ... on Powered { knots } } }";

it("opens a cache of version 1", async () => {
  const tab = await openTab(sample("cache-v1.json"), { version: 3, maxAge: Infinity });
  const list = await view(tab, EDGES);
  expect([list.shown(), list.names()]).toEqual(["abd", "ABeagleD"]);
  expect((await tab.watch(Captain, { fetchPolicy: "cache-only" })).current()).toMatchObject({
    data: { ship: { flag: null, captain: { name: "Ada" } } },
    errors: [{ message: "No flag a" }],
  });
  expect((await tab.watch(Sightings)).data().sightings).toMatchObject([
    { knots: 12 },
    { id: "r" },
    { id: "y" },
  ]);
  expect([tab.requests, tab.errors]).toEqual([[], []]);

  tab.server.slow = true;
  expect(letters((await tab.watch("{ all { id } }")).data().all)).toBe("abdefgh");
  expect(tab.requests).toHaveLength(1);
});

it("opens a queue of version 1", async () => {
  const server = notebook();
  server.notes.push({ id: "2", text: "two" });
  const { errors, waiting } = await openNotebook(server, sample("queue-v1.json"));
  await rest();
  expect(server.received.map(({ variables }) => variables)).toEqual([
    { id: "2", text: "dos" },
    { text: "three", due: { on: new Date(0), within: [1] } },
    { id: "3", text: "tres" },
  ]);
  expect([errors, waiting()]).toEqual([[], []]);
});

it("leaves a mutation in a later format to the release that wrote it", async () => {
  const storage = memoryStorage(new Map([["queue/waiting/1", '{"format":2}']]));
  const { errors, waiting } = await openNotebook(notebook(), storage);
  expect([errors, waiting(), storage.entries.has("queue/waiting/1")]).toEqual([[], [], true]);
});

it("works on the manual's key-value storage, even if the app dies at any step of a write", async () => {
  const { keyValueStorage } = await modulesOf("docs/offline.md")("key-value-storage.ts");
  for (let steps = 0; steps < 8; steps++) {
    const items = new Map([["theme", "dark"]]);
    let left = Infinity;
    const step = (change: () => unknown) => (left-- > 0 ? Promise.resolve(change()) : new Promise(() => {}));
    const storage = () =>
      keyValueStorage({
        getAllKeys: async () => [...items.keys()],
        getItem: async (key: string) => items.get(key) ?? null,
        setItem: (key: string, value: string) => step(() => items.set(key, value)),
        removeItem: (key: string) => step(() => items.delete(key)),
      });
    const server = notebook();
    const first = await openNotebook(server, storage());
    server.network = "down";
    void first.queue.mutate("add", { text: "two" });
    void first.queue.mutate("edit", { id: first.lastId(), text: "dos" });
    await rest();
    server.network = "up";
    left = steps;
    await first.reconnect();
    first.close();

    left = Infinity;
    const next = await openNotebook(server, storage());
    expect([server.ran, next.waiting(), next.errors]).toEqual([["two", "dos"], [], []]);
    next.notes.stop();
    next.client.store.reset();
    await Promise.all([next.saving.flush(), next.queue.flush()]);
    expect([...items.keys()]).toEqual(["theme"]);
  }
});
