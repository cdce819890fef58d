import { createClient } from "tessera-graphql/core";
import { persist, queueOffline, type PersistStorage } from "tessera-graphql/offline";
import { describe, expect, it, onTestFinished } from "vitest";
import { rest } from "../support/harbour.ts";
import { notebook, openNotebook } from "./notebook.ts";
import { mutations } from "./notes.ts";
import { memoryStorage } from "./support.ts";

async function start(server: ReturnType<typeof notebook>, cache: PersistStorage, storage = cache) {
  const client = createClient({ transport: (request) => server.transport(request) });
  const saving = await persist(client, { storage: cache, exclude: ["Note.text"], onError() {} });
  const queue = await queueOffline(client, { storage, mutations });
  onTestFinished(saving.stop);
  onTestFinished(queue.stop);
  return queue;
}

describe("the answer to a queued mutation", () => {
  it("reaches the tab that waits for it, and the storage only as far as persist saves it", async () => {
    const server = notebook();
    const storage = memoryStorage();
    const { write } = storage;
    const written: unknown[] = [];
    storage.write = (changes) => (written.push(...changes.values()), write(changes));
    const [left, right] = [await start(server, storage), await start(server, storage)];
    server.network = "down";
    const added = left.mutate("add", { text: "two" });
    await rest();
    server.transport = async () => ({ data: { add: { __typename: "Note", id: "2", text: "secret" } } });
    right.retry();
    expect((await added).data.add.text).toBe("secret");
    await rest();
    expect([left.getSnapshot(), storage.text()]).toEqual([
      [],
      expect.stringContaining('"ids":[["temporary-'),
    ]);
    expect(written.join()).not.toContain("secret");
  });

  it("is made up for with a refetch in a tab that does not hear it", async () => {
    const server = notebook();
    const storage = memoryStorage();
    const deaf = await openNotebook(server, memoryStorage(storage.entries));
    server.network = "down";
    const added = deaf.queue.mutate("add", { text: "two" });
    await rest();
    server.network = "up";
    await openNotebook(server, storage);
    await deaf.reconnect();
    await expect(added).rejects.toMatchObject({ code: "ABORTED" });
    expect([deaf.texts(), deaf.lastId(), deaf.rejected]).toEqual([["one", "two"], "2", []]);
    expect(server.received).toHaveLength(1);
  });

  it("shows once after a crash at any write, even with no network", async () => {
    const server = notebook();
    const storage = memoryStorage();
    const tab = await openNotebook(server, storage);
    const { write } = storage;
    const states: Map<string, string>[] = [];
    storage.write = (changes) => write(changes).then(() => void states.push(new Map(storage.entries)));
    void tab.queue.mutate("add", { text: "two" });
    await tab.queue.mutate("add", { text: "three" });
    tab.close();

    server.network = "down";
    const shown = new Set<string>();
    for (const entries of states) {
      const next = await openNotebook(server, memoryStorage(entries));
      shown.add(`${next.texts()}; ${next.waiting().length} waiting`);
    }
    expect([...shown]).toEqual([2, 1, 0].map((count) => `one,two,three; ${count} waiting`));
  });

  it("is in a cache with a storage of its own before the mutation leaves the queue", async () => {
    const [cache, storage] = [memoryStorage(), memoryStorage()];
    const queue = await start(notebook(), cache, storage);
    let saved = "";
    queue.subscribe((waiting) => (saved = waiting.length ? "" : cache.text()));
    await queue.mutate("add", { text: "two" });
    expect(saved).toContain(String.raw`Note:id\"2\"`);
    expect([...cache.entries.keys()].join()).not.toContain("queue");
  });

  it("ends the mutation even if the cache cannot be saved, and its promise waits for that", async () => {
    const storage = memoryStorage();
    const { write } = storage;
    storage.write = async (changes) => {
      await rest();
      if ([...changes.keys()].some((key) => key.startsWith("cache/"))) throw new Error("No room");
      return write(changes);
    };
    const queue = await start(notebook(), storage);
    await queue.mutate("add", { text: "two" });
    expect([...storage.entries.keys()]).toEqual([expect.stringContaining("queue/receipt/")]);
  });

  it("leaves nothing in the storage if it makes the app sign out", async () => {
    const storage = memoryStorage();
    const tab = await openNotebook(notebook(), storage);
    tab.notes.stop();
    const watcher = tab.client.watch("{ notes { id } }", { fetchPolicy: "cache-only" });
    const isReal = ({ id }: any) => id === "2";
    onTestFinished(
      watcher.subscribe(({ data }: any) => data?.notes.some(isReal) && tab.client.store.reset()),
    );
    await tab.queue.mutate("add", { text: "two" });
    await Promise.all([tab.saving.flush(), tab.queue.flush()]);
    expect([...storage.entries.keys()]).toEqual([]);
  });
});
