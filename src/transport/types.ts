import type { TesseraError } from "../support/errors.ts";

/**
 * The server's JSON as sent: one result, or one payload of an incremental response in any format.
 * @example const payload: Payload = { data: { unread: 3 } };
 */
export type Payload = object;

/**
 * What the client asks of a transport.
 * @example const isLive = (request: TransportRequest) => request.kind === "subscription";
 */
export interface TransportRequest {
  /** The operation's text. The client always gives it; a wrapper may replace it by an id. */
  query?: string;
  /** Names a document that the server has stored. */
  documentId?: string;
  /** POST unless a wrapper says otherwise. */
  method?: "GET" | "POST";
  variables: Record<string, unknown>;
  operationName?: string;
  kind: "query" | "mutation" | "subscription";
  /** The document has `@defer` or `@stream`. */
  incremental: boolean;
  extensions?: Record<string, unknown>;
  headers?: Record<string, string>;
  /** Fires when nobody wants the answer any more. */
  signal: AbortSignal;
  /**
   * For a subscription. Call it with the error when the connection is lost and you are going to try again,
   * and with `undefined` when the subscription is open, which may also be for the first time.
   */
  onReconnecting?: (error: TesseraError | undefined) => void;
}

/**
 * Carries a request to a server, and its payloads back.
 * @example
 * const logged = (next: Transport): Transport => (request) => {
 *   console.log(request.operationName);
 *   return next(request);
 * };
 */
export type Transport = (
  request: TransportRequest,
) => AsyncIterable<Payload> | Promise<Payload | AsyncIterable<Payload>>;
