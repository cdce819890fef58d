export { persist, type Persistence, type PersistOptions } from "./cache/persist.ts";
export { indexedDb } from "./indexed-db.ts";
export { queueOffline } from "./queue/queue-offline.ts";
export type { OfflineQueue, QueuedMutation, QueueOptions, WaitingMutation } from "./queue/types.ts";
export type { PersistStorage } from "./storage.ts";
