import type { Compiled } from "../../document/compile.ts";
import type { PayloadDecoder } from "../../incremental/decoder.ts";
import type { ResponseEvent } from "../../incremental/events.ts";
import type { Operation, Operations } from "../../store/operation.ts";
import type { Listener } from "../../store/records/notifier.ts";
import type { Store } from "../../store/types.ts";
import { type TesseraError, failure } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import type { JsonObject } from "../../support/json.ts";
import { payloadsOf } from "../../transport/payloads.ts";
import type { Payload, Transport, TransportRequest } from "../../transport/types.ts";
import type { ClientBehavior, FragmentState, RequestOptions } from "../types.ts";

/** What goes with an operation to the transport. */
export interface SendOptions extends RequestOptions {
  /** The variables as this caller wrote them. Equal queries are one operation, whatever the order of their keys. */
  readonly given?: JsonObject;
  readonly onReconnecting?: TransportRequest["onReconnecting"];
}

/** A request under way, as far as its client needs to know it. */
export interface OpenRequest {
  readonly sentAt: number;
  /** The store was emptied, so its response must not be written. */
  drop(): void;
}

/** What `observe` puts on a client, for as long as something listens. */
export interface Tap {
  opened(request: OpenRequest): void;
  /** Decodes payloads in a request's stead, and gives the events to write now. */
  decode(request: OpenRequest, decoder: PayloadDecoder, payloads: readonly unknown[]): ResponseEvent[];
  /** Whether it has kept back the end of a response. */
  withholds(request: OpenRequest): boolean;
  shown(watcher: object, before: FragmentState, state: FragmentState): void;
}

export type Send = (
  operation: Operation,
  options: SendOptions,
  signal: AbortSignal,
) => AsyncGenerator<Payload>;

/** Sends the operations of one client, and holds what all of its requests share. */
export class Dispatcher {
  readonly operations: Operations;
  readonly store: Store;
  readonly open = new Set<OpenRequest>();
  /** Told after each request ends. */
  readonly afterRequest = new Set<Listener>();
  /** Told after the store is emptied. */
  readonly afterReset = new Set<Listener>();
  /** Told after `resetErrors`. */
  readonly afterErrorsReset = new Set<Listener>();
  /** Told after `scope` changes. */
  readonly afterScope = new Set<Listener>();
  /** The scope that a provider last put the store in, and the time of the reset that this took, if any. */
  scope: { readonly value: unknown; readonly resetAt: number | undefined } | undefined;
  /** When a mutation was last sent or settled, or data was invalidated. No query joins a request from before. */
  changedAt = 0;
  invalidatedAt = 0;
  /** Failures from before this time are to be tried again. */
  errorsResetAt = 0;
  /** The failure that `onError` is dealing with, if it is that of a request which a reset had started. */
  failureAfterReset: TesseraError | undefined;
  declare tap?: Tap;
  #send: Send;
  readonly #onError: ClientBehavior["onError"];

  constructor(
    operations: Operations,
    store: Store,
    transport: Transport,
    onError: ClientBehavior["onError"],
  ) {
    this.operations = operations;
    this.store = store;
    this.#send = (...request) => payloadsOf(transport, toTransport(...request));
    this.#onError = onError;
    dispatchers.set(operations, this);
  }

  send(...request: Parameters<Send>): AsyncGenerator<Payload> {
    const document = request[0].document!;
    return document.localOnly ? answerLocally(document) : this.#send(...request);
  }

  /** Puts something between the client and its transport that needs to know the operation. */
  intercept(wrap: (send: Send) => Send): void {
    this.#send = wrap(this.#send);
  }

  /** Tells `onError`, with the next notification pass. */
  report(
    error: TesseraError,
    { document, variables }: Pick<Operation, "document" | "variables">,
    afterReset = false,
  ): void {
    const operation = { operationName: document?.name, variables: variables.given };
    const done = (): void => {
      if (this.failureAfterReset === error) this.failureAfterReset = undefined;
    };
    const notify = (): void => {
      if (afterReset) this.failureAfterReset = error;
      const handling: unknown = guarded(() => this.#onError?.(error, operation));
      if (afterReset && handling instanceof Promise) void handling.finally(done);
      else done();
    };
    this.operations.store.notifier.add({ notify });
  }
}

const dispatchers = new WeakMap<Operations, Dispatcher>();

export function dispatcherOf({ home }: Operation): Dispatcher {
  return dispatchers.get(home)!;
}

/** On a request that has `@defer` or `@stream`. It survives the copies that wrappers make. */
const SENT_FOR = Symbol();

/** The operation behind an incremental request, for a wrapper that needs the client's rules of identity. */
export function operationOfRequest(request: TransportRequest): Operation | undefined {
  return (request as { [SENT_FOR]?: () => Operation })[SENT_FOR]?.();
}

function toTransport(operation: Operation, options: SendOptions, signal: AbortSignal): TransportRequest {
  const { text, name, kind, incremental, documentId } = operation.document!;
  const { headers, extensions, given = operation.variables.given, onReconnecting } = options;
  const request = {
    query: text,
    documentId,
    variables: { ...given },
    operationName: name,
    kind: kind as TransportRequest["kind"],
    incremental,
    headers,
    extensions,
    signal,
  };
  if (onReconnecting) Object.assign(request, { onReconnecting });
  if (incremental) Object.assign(request, { [SENT_FOR]: () => operation });
  return request;
}

/** The store has all that a query of only `@client` fields selects, so its response is empty. */
async function* answerLocally({ kind, name }: Compiled): AsyncGenerator<Payload> {
  if (kind === "query") return yield { data: {} };
  throw failure(
    "DOCUMENT",
    `${name ?? `The ${kind}`} has only @client fields, so there is nothing to send.`,
    process.env.NODE_ENV !== "production" &&
      "Write local fields with store.writeFragment or store.writeQuery.",
  );
}
