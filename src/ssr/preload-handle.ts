import { dispatcherOfClient } from "../client/client.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import type { Client, RequestOptions } from "../client/types.ts";
import type { AnyDocument, VariablesArgument } from "../document/types.ts";
import { ensure } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import { plainHost } from "./host.ts";
import type { Host } from "./host.ts";
import { Recorder } from "./recorder.ts";
import type { Chain, PreloadHandle } from "./wire.ts";

type HandleOptions = RequestOptions & { readonly signal?: AbortSignal };

/** Each handle has a signal of its own, and the client may outlive them all. */
const NO_HOST: Host = { attend: () => "visit", steeringIn: () => undefined };

const recorders = new WeakMap<Dispatcher, Recorder>();

/** The request behind each chain that was made in this process, so that the page which renders it can abort it. */
export const requestsOfChains = new WeakMap<Chain, ClientRequest>();

/**
 * Starts a query without waiting for it. Return the handle from a loader, and give it to `Preloaded`.
 * The `headers` and `extensions` stay on the server.
 * @example
 * export const loader = ({ request }) => ({
 *   shelf: preloadHandle(makeClient(request), Shelf, { variables: { id: "1" }, signal: request.signal }),
 * });
 */
export function preloadHandle<Doc extends AnyDocument>(
  client: Client,
  query: Doc,
  ...options: VariablesArgument<Doc, HandleOptions>
): PreloadHandle;
export function preloadHandle(client: Client, query: AnyDocument, given?: object): PreloadHandle {
  const { variables, headers, extensions, signal } = (given ?? {}) as HandleOptions & {
    variables?: JsonObject;
  };
  const dispatcher = dispatcherOfClient(client);
  const recorder = ensure(recorders, dispatcher, () => new Recorder(dispatcher, NO_HOST));
  const [handle, request] = recorder.send(dispatcher.operations.query(query, variables), {
    headers,
    extensions,
  });
  requestsOfChains.set(handle.chain, request);
  void plainHost(signal).attend(() => request.abort());
  return handle;
}
