import type { Compiled } from "../document/compile.ts";
import type { TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "../store/cache.ts";
import type { Operation } from "../store/operation.ts";
import type { Store } from "../store/store.ts";
import { payloadsOf } from "../transport/payloads.ts";
import type { Payload, Transport, TransportRequest } from "../transport/types.ts";
import type { ClientBehavior, RequestOptions } from "./types.ts";

/** What one client's operations share. */
export class Engine {
  readonly cache: Cache;
  /** Set as soon as the store is made. */
  store!: Store;
  /** The responses under way. */
  readonly exchanges = new Set<{ readonly sentAt: number; abort(): void }>();
  /** Called after each response ends. */
  readonly afterExchange = new Set<() => void>();
  /** When a mutation was last sent or settled, or data was invalidated. */
  changedAt = 0;
  invalidatedAt = 0;
  /** Failures from before this time are to be tried again. */
  errorsResetAt = 0;
  /** What the React bindings keep for this client. The client does not look inside. */
  bindings: unknown;
  readonly #transport: Transport;
  readonly #onError: ClientBehavior["onError"];

  constructor(cache: Cache, transport: Transport, onError: ClientBehavior["onError"]) {
    this.cache = cache;
    this.#transport = transport;
    this.#onError = onError;
    cache.owner = this;
  }

  send(
    { document, variables }: Operation,
    options: RequestOptions,
    signal: AbortSignal,
  ): AsyncGenerator<Payload> {
    const { text, name, kind, incremental, documentId } = document as Compiled;
    return payloadsOf(this.#transport, {
      query: text,
      documentId,
      variables: { ...variables.given },
      operationName: name,
      kind: kind as TransportRequest["kind"],
      incremental,
      headers: options.headers,
      extensions: options.extensions as JsonObject | undefined,
      signal,
    });
  }

  /** Tells `onError`, with the next notification pass. */
  report(error: TesseraError, { document, variables }: Operation): void {
    const operation = { operationName: document?.name, variables: variables.given };
    this.cache.queue.add({ notify: () => guarded(() => this.#onError?.(error, operation)) });
  }
}

/** Runs a user's callback, whose failure must not stop the work around it. */
export function guarded(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    console.error(error);
  }
}

export function engineOf(cache: Cache): Engine {
  return cache.owner as Engine;
}
