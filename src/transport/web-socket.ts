import { aborted, failure, networkFailure, rejection, type TesseraError } from "../support/errors.ts";
import { isErrorList, type Envelope } from "./envelope.ts";
import { hasFiles } from "./files.ts";
import { followConnection, type ConnectionListener } from "./socket-connection.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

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

/**
 * The options of {@link webSocket}.
 * @example const options: WebSocketOptions = { reportReconnecting: true };
 */
export interface WebSocketOptions {
  /** Sets a subscription's `reconnecting` while the client itself reconnects. Its listeners then hear of that too. */
  readonly reportReconnecting?: boolean;
}

const NORMAL_CLOSURE = 1000;

function closed(cause: unknown): string {
  const { code, reason, message } = Object(cause) as Partial<CloseEvent & ErrorEvent>;
  const detail = typeof cause === "string" ? cause : [code, reason, message].filter(Boolean).join(" ");
  return `The WebSocket closed${detail && ` (${detail})`}`;
}

/** graphql-ws reports the server's errors, a close event, an error event or an `Error`. */
function failureOf(cause: unknown): TesseraError {
  if (isErrorList(cause)) return rejection(cause);
  if (cause instanceof Error) return networkFailure(cause);
  return failure(
    "NETWORK",
    `${closed(cause)}.`,
    process.env.NODE_ENV !== "production" &&
      "Check the connection, and the `url`, `connectionParams` and `retryAttempts` of the graphql-ws client.",
    { cause },
  );
}

function unanswered(cause: unknown): TesseraError {
  return failure(
    "NETWORK",
    `${closed(cause)} before the mutation's answer was whole.`,
    process.env.NODE_ENV !== "production" &&
      "It may have run, so it was not sent again. Check its effect, or if it is idempotent use `retry` with `mutations: true`.",
    { cause },
  );
}

/** As JSON a file is `{}`, or a path on the device, so it would be lost without a word. */
function refuseFiles(variables: unknown): void {
  if (!hasFiles(variables)) return;
  throw failure(
    "DOCUMENT",
    "A file cannot be sent over a WebSocket.",
    process.env.NODE_ENV !== "production" && "Use `split` to send this operation with `http`.",
  );
}

/** One operation on the socket. It keeps what the client gives until that is read. */
class SocketOperation implements ConnectionListener {
  readonly #request: TransportRequest;
  readonly #queue: Payload[] = [];
  /** `sent` also where it only may have been. `answered` once a query or mutation has had its last payload. */
  #state: "waiting" | "sent" | "answered" | "ended" = "waiting";
  #error: TesseraError | undefined;
  #unsubscribe: (() => void) | undefined;
  #wake: (() => void) | undefined;
  #offlineNotice: ReturnType<typeof setTimeout> | undefined;

  constructor(request: TransportRequest) {
    this.#request = request;
  }

  start(client: WebSocketClient, isOpen: () => boolean | undefined): void {
    // The protocol requires `query`, also beside the id of a stored document.
    const { query = "", operationName, variables, extensions } = this.#request;
    this.#unsubscribe = client.subscribe(
      { query, operationName, variables, extensions },
      {
        next: (payload) => this.#receive(payload),
        error: (reason) => this.#end(failureOf(reason)),
        complete: () => this.#end(),
      },
    );
    // Asked only now, because a lazy client starts to connect within `subscribe`.
    if (isOpen()) this.connected();
    else if (isOpen() === undefined && this.#state === "waiting") this.#state = "sent";
  }

  connected(): void {
    if (this.#state !== "waiting") return;
    this.#state = "sent";
    clearTimeout(this.#offlineNotice);
    if (this.#request.kind === "subscription") this.#request.onReconnecting?.(undefined);
  }

  lost(cause: unknown): void {
    const { kind, onReconnecting } = this.#request;
    if (this.#state === "answered") {
      this.release();
    } else if (this.#state === "sent" && kind === "mutation") {
      this.#end(unanswered(cause));
      // At once, or the client sends it again when it has reconnected.
      this.release();
    } else if (this.#state !== "ended" && kind === "subscription") {
      // A lazy client's old socket may be closing under a subscription that has not begun.
      if (this.#state === "waiting" && (Object(cause) as Partial<CloseEvent>).code === NORMAL_CLOSURE) return;
      this.#state = "waiting";
      // No event says that the client will try again. If it will not, it ends the operation before any timer fires.
      clearTimeout(this.#offlineNotice);
      this.#offlineNotice = setTimeout(() => onReconnecting?.(failureOf(cause)));
    }
  }

  release(): void {
    this.#end();
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
  }

  async *payloads(): AsyncGenerator<Payload> {
    const { signal } = this.#request;
    while (!signal.aborted && (this.#queue.length > 0 || this.#state !== "ended")) {
      if (this.#queue.length === 0) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
      for (const payload of this.#queue.splice(0)) if (!signal.aborted) yield payload;
    }
    if (signal.aborted) throw aborted(signal.reason);
    if (this.#error) throw this.#error;
  }

  #receive(payload: Payload): void {
    if (this.#state === "ended") return;
    const isLast = this.#request.kind !== "subscription" && !(Object(payload) as Envelope).hasNext;
    if (isLast) this.#state = "answered";
    this.#queue.push(payload);
    this.#wake?.();
  }

  #end(error?: TesseraError): void {
    if (this.#state === "ended") return;
    this.#state = "ended";
    this.#error = error;
    clearTimeout(this.#offlineNotice);
    this.#wake?.();
  }
}

/**
 * Sends operations through a `graphql-ws` client, which owns the socket and reconnects it.
 * A mutation whose connection is lost fails, and is not sent again.
 * A socket has no headers for each operation: authenticate with the client's `connectionParams`.
 * @example
 * import { createClient as createSocket } from "graphql-ws";
 * const transport = webSocket(createSocket({ url: "wss://example.com/graphql" }));
 */
export function webSocket(client: WebSocketClient, options: WebSocketOptions = {}): Transport {
  const connection = followConnection(client);
  return async function* (request) {
    const { signal } = request;
    refuseFiles(request.variables);
    if (signal.aborted) throw aborted(signal.reason);

    const operation = new SocketOperation(
      options.reportReconnecting ? request : { ...request, onReconnecting: undefined },
    );
    const release = (): void => {
      signal.removeEventListener("abort", release);
      connection.listeners.delete(operation);
      operation.release();
    };
    signal.addEventListener("abort", release);
    connection.listeners.add(operation);
    try {
      operation.start(client, () => connection.isOpen());
      yield* operation.payloads();
    } finally {
      release();
    }
  };
}
