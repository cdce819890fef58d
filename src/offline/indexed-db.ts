import { openDB } from "idb";
import type { IDBPDatabase } from "idb";
import type { PersistStorage } from "./storage.ts";

const STORE = "entries";
/** A browser can leave a request to open unanswered, and the app is waiting to start. */
const OPEN_TIMEOUT = 10_000;
/** Strings are copied on the main thread, so long reads and writes go in steps. */
const CHARACTERS_PER_STEP = 1_000_000;
const ENTRIES_PER_STEP = 16;

/**
 * A storage in the IndexedDB database `tessera:<name>`. It is opened on first use.
 * @example await persist(client, { storage: indexedDb("app") });
 */
export function indexedDb(name: string): PersistStorage {
  let opening: Promise<IDBPDatabase> | undefined;

  function open(): Promise<IDBPDatabase> {
    opening ??= connect(`tessera:${name}`, () => (opening = undefined));
    return opening;
  }

  return {
    name,

    async read(prefix = "") {
      const { store, done } = (await open()).transaction(STORE);
      async function readAll(): Promise<[string, string][]> {
        const keys = (await store.getAllKeys(IDBKeyRange.bound(prefix, `${prefix}\uffff`))) as string[];
        const values: string[] = [];
        while (values.length < keys.length) {
          const rest = IDBKeyRange.bound(keys[values.length], keys.at(-1));
          values.push(...((await store.getAll(rest, ENTRIES_PER_STEP)) as string[]));
        }
        return keys.map((key, index) => [key, values[index]!]);
      }
      return (await Promise.all([readAll(), done]))[0];
    },

    async write(changes) {
      const transaction = (await open()).transaction(STORE, "readwrite");
      async function writeAll(): Promise<void> {
        let characters = 0;
        for (const [key, value] of changes) {
          const request =
            value === undefined ? transaction.store.delete(key) : transaction.store.put(value, key);
          // A request that fails aborts the transaction, which tells why.
          const ended = request.catch(() => {});
          characters += value?.length ?? 0;
          if (characters < CHARACTERS_PER_STEP) continue;
          characters = 0;
          await ended;
        }
        // Otherwise it would wait for events, which a page that is closing no longer gets.
        transaction.commit();
      }
      const writing = writeAll().catch((error: unknown) => {
        if (transaction.error) return;
        transaction.abort();
        throw error;
      });
      const outcomes = await Promise.allSettled([writing, transaction.done]);
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    },
  };
}

/** `onLost` hears that the connection is of no more use, so that the next call makes another. */
async function connect(name: string, onLost: () => void): Promise<IDBPDatabase> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("IndexedDB did not open")), OPEN_TIMEOUT);
  });
  const open = async (): Promise<IDBPDatabase> => {
    const database = await openDB(name, 1, {
      upgrade: (created) => void created.createObjectStore(STORE),
      blocking() {
        database.close();
        onLost();
      },
      terminated: onLost,
    });
    return database;
  };
  try {
    return await Promise.race([open(), timeout]);
  } catch (error) {
    onLost();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
