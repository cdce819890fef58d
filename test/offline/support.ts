import type { Client, TypedDocument } from "tessera-graphql/core";
import { persist, queueOffline, type PersistOptions, type PersistStorage } from "tessera-graphql/offline";
import { onTestFinished } from "vitest";
import { harbour } from "../support/harbour.ts";

/** A storage in a map, which a test can fill, break and look into. */
export function memoryStorage(entries = new Map<string, string>()) {
  const storage = {
    entries,
    /** The characters of each write that it took. */
    writes: [] as number[],
    room: Infinity,
    broken: false,
    text: () => [...entries.values()].join(),
    size: () => [...entries.values()].join("").length,
    async read() {
      if (storage.broken) throw new Error("No access");
      return [...entries];
    },
    async write(this: void, changes: ReadonlyMap<string, string | undefined>) {
      if (storage.broken) throw new Error("No access");
      const next = [...new Map([...entries, ...changes]).values()].join("").length;
      if (next > storage.room && next > storage.size()) throw new Error("No room");
      for (const [key, value] of changes) {
        if (value === undefined) entries.delete(key);
        else entries.set(key, value);
      }
      storage.writes.push([...changes.values()].join("").length);
    },
  };
  return storage satisfies PersistStorage;
}

export type MemoryStorage = ReturnType<typeof memoryStorage>;

/** A start of the app: a client in a harbour, restored from the storage. */
export async function openTab(
  storage: PersistStorage,
  { client = {}, ships, ...options }: Partial<PersistOptions> & { client?: object; ships?: string } = {},
) {
  const port = harbour(ships, client);
  const errors: string[] = [];
  const saving = await persist(port.client, {
    storage,
    onError: ({ code, message }) => errors.push(`${code} ${message}`),
    ...options,
  });
  onTestFinished(saving.stop);
  async function close() {
    await saving.flush();
    saving.stop();
  }
  return { ...port, ...saving, errors, close, read: (query: string) => port.store.readQuery(query) };
}

/** What a new tab would read, with no effect on the storage. */
export async function readAfterReload(
  storage: MemoryStorage,
  query: string,
  options?: Parameters<typeof openTab>[1],
) {
  const tab = await openTab(memoryStorage(new Map(storage.entries)), options);
  tab.stop();
  return tab.read(query);
}

/** Queues a mutation that puts a ship at the front of the fleet, at first under a temporary id. */
export function queueLaunches(
  client: Client,
  storage: PersistStorage,
  mutation: TypedDocument<any, { id: string }>,
) {
  return queueOffline(client, {
    storage,
    mutations: {
      launch: {
        mutation,
        optimistic: (_, id) => ({ ship: { __typename: "Ship", id, name: "New" } }),
        update: (store, { ship }) => store.list(store.root, "fleet").prepend(ship),
      },
    },
  });
}
