import { aborted, failure, networkFailure, rejection, type TesseraError } from "../support/errors.ts";
import { isErrorList } from "./read-response.ts";
import type { Payload, Transport } from "./types.ts";

/**
 * What {@link webSocket} needs of a client. The one from `createClient` in `graphql-ws` fits.
 * @example const socket: WebSocketClient = createWsClient({ url: "wss://example.com/graphql" });
 */
export interface WebSocketClient {
  subscribe(
    operation: {
      query: string;
      operationName?: string;
      variables?: Record<string, unknown>;
      extensions?: Record<string, unknown>;
    },
    sink: { next(payload: Payload): void; error(reason: unknown): void; complete(): void },
  ): () => void;
}

/** graphql-ws reports the server's errors, a close event, an error event or an `Error`. */
function failureOf(cause: unknown): TesseraError {
  if (isErrorList(cause)) return rejection(cause);
  if (cause instanceof Error) return networkFailure(cause);
  const { code, reason, message } = Object(cause) as Partial<CloseEvent & ErrorEvent>;
  const detail = [code, reason, message].filter(Boolean).join(" ");
  return failure(
    "NETWORK",
    `The WebSocket closed${detail && ` (${detail})`}.`,
    process.env.NODE_ENV !== "production" &&
      "Check the connection, and the `url`, `connectionParams` and `retryAttempts` of the graphql-ws client.",
    { cause },
  );
}

/** As JSON a file is `{}`, so it would be lost without a word. */
function refuseFiles(_key: string, value: unknown): unknown {
  if (!(value instanceof Blob)) return value;
  throw failure(
    "DOCUMENT",
    "A file cannot be sent over a WebSocket.",
    process.env.NODE_ENV !== "production" && "Use `split` to send this operation with `http`.",
  );
}

/**
 * Sends operations through a `graphql-ws` client, which owns the socket and reconnects it.
 * A socket has no headers for each operation: authenticate with the client's `connectionParams`.
 * @example
 * import { createClient as createSocket } from "graphql-ws";
 * const transport = webSocket(createSocket({ url: "wss://example.com/graphql" }));
 */
export function webSocket(client: WebSocketClient): Transport {
  // The protocol requires `query`, also beside the id of a stored document.
  return async function* ({ query = "", operationName, variables, extensions, signal }) {
    JSON.stringify(variables, refuseFiles);
    if (signal.aborted) throw aborted(signal.reason);

    const queue: Payload[] = [];
    let end: { error?: TesseraError } | undefined;
    let wake: (() => void) | undefined;
    const finish = (error?: TesseraError): void => {
      end ??= { error };
      wake?.();
    };
    let unsubscribe: (() => void) | undefined = client.subscribe(
      { query, operationName, variables, extensions },
      {
        next(payload) {
          queue.push(payload);
          wake?.();
        },
        error: (reason) => finish(failureOf(reason)),
        complete: () => finish(),
      },
    );
    const release = (): void => {
      unsubscribe?.();
      unsubscribe = undefined;
      wake?.();
    };
    signal.addEventListener("abort", release);

    try {
      while (!signal.aborted && (queue.length > 0 || !end)) {
        if (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
        for (const payload of queue.splice(0)) if (!signal.aborted) yield payload;
      }
      if (signal.aborted) throw aborted(signal.reason);
      if (end?.error) throw end.error;
    } finally {
      signal.removeEventListener("abort", release);
      release();
    }
  };
}
