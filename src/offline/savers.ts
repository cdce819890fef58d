import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { ensure } from "../support/collections.ts";
import type { Changes, PersistStorage } from "./storage.ts";

/** What the queue knows of `persist`, so that neither imports the other. */
export interface CacheSaver {
  /** Saves the cache now. If the storage is its own, the changes go in the same write. Never rejects. */
  flushWith(storage: PersistStorage, changes: Changes): Promise<void>;
}

const savers = new WeakMap<Dispatcher, Set<CacheSaver>>();

export function saversOf(dispatcher: Dispatcher): Set<CacheSaver> {
  return ensure(savers, dispatcher, () => new Set());
}
