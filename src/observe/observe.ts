import { dispatcherOfClient } from "../client/client.ts";
import type { Client } from "../client/types.ts";
import { hubOf } from "./hub.ts";
import type { ClientEvent } from "./types.ts";

/**
 * Reports a client's requests with their causes, their payloads, parts and ends, and each write to its store.
 * The listener first hears of the requests that are under way. It is never called in a render or a transaction.
 * @returns A function that stops it.
 * @example
 * const stop = observe(client, (event) => {
 *   if (event.type === "request") console.log(event.operationName, event.cause.message);
 * });
 */
export function observe(client: Client, listener: (event: ClientEvent) => void): () => void {
  return hubOf(dispatcherOfClient(client)).add({ wantsWrites: true, hear: (event) => listener(event) });
}
