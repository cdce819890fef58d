import type { GraphQLFormattedError, TesseraErrorCode } from "../support/errors.ts";

/**
 * Why a request was sent.
 * @example if (event.type === "request" && event.cause.kind === "missing") console.log(event.cause.path);
 */
export interface RequestCause {
  readonly kind:
    | "missing"
    | "stale"
    | "invalidation"
    | "field-error"
    | "retry"
    | "policy"
    | "poll"
    | "return"
    | "refetch"
    | "page"
    | "reset"
    | "call"
    | "server"
    | "fixture"
    | "unknown";
  /** The first field that was missing, stale, invalidated or failed, such as `books.2.title`. */
  readonly path?: string;
  /** The same as a sentence for people, which may change. */
  readonly message: string;
}

interface Timed {
  /** By `performance.now()`. */
  readonly time: number;
}

interface OfRequest extends Timed {
  /** The same for all events of one request. A subscription is one request. */
  readonly requestId: number;
  readonly operationName: string | undefined;
}

export interface RequestEvent extends OfRequest {
  readonly type: "request";
  readonly kind: "query" | "mutation" | "subscription";
  /** The text that the transport is given. */
  readonly query: string;
  readonly variables: Readonly<Record<string, unknown>>;
  /** Those of the call, with the values of credentials hidden. What a transport adds is not seen. */
  readonly headers: Readonly<Record<string, string>>;
  readonly cause: RequestCause;
}

export interface PayloadEvent extends OfRequest {
  readonly type: "payload";
  /** The server's JSON. The store shares it, so it must not be changed. */
  readonly payload: unknown;
}

export interface DeliveryEvent extends OfRequest {
  readonly type: "part";
  readonly kind: "defer" | "stream";
  /** The deferred fragment, or the streamed field. */
  readonly name: string;
  readonly path: readonly (string | number)[];
  /** How many items of a stream came. */
  readonly count: number;
  /** The server gave it up, for the reasons in `errors`. */
  readonly failed: boolean;
  readonly errors: readonly GraphQLFormattedError[];
}

export interface EndEvent extends OfRequest {
  readonly type: "end";
  readonly outcome: "done" | "failed" | "cancelled";
  /** Milliseconds since its `request` event. */
  readonly duration: number;
  /** Why it failed. This is not the error itself, whose `headers` and `cause` may hold credentials. */
  readonly error?: { readonly code: TesseraErrorCode; readonly message: string; readonly status?: number };
  /** All the errors that the server sent. */
  readonly errors: readonly GraphQLFormattedError[];
}

export interface WriteEvent extends Timed {
  readonly type: "write";
  readonly source: "response" | "optimistic" | "rollback" | "local";
  /** The request that it belongs to, unless the program made it by itself. */
  readonly requestId: number | undefined;
  /** Each record that changed, such as `Book:1`, with the fields that did. */
  readonly changes: readonly { readonly record: string; readonly fields: readonly string[] }[];
}

export interface ResetEvent extends Timed {
  readonly type: "reset";
}

/**
 * What `observe` reports. Later releases may add types.
 * @example const isFailure = (event: ClientEvent) => event.type === "end" && event.outcome === "failed";
 */
export type ClientEvent = RequestEvent | PayloadEvent | DeliveryEvent | EndEvent | WriteEvent | ResetEvent;
