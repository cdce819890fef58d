import { printAuthored } from "../document/print.ts";
import { bindVariables } from "../document/variables.ts";
import type { Operation, Operations } from "../store/operation.ts";
import { TesseraError } from "../support/errors.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList, isObject } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Payload } from "../transport/types.ts";

/**
 * Names a query to another client. The text is the author's, so it does not depend on either client's options,
 * and payloads can be stored before the module that holds the document has loaded.
 */
export interface QueryName {
  readonly text: string;
  readonly documentId: string | undefined;
  /** As JSON. */
  readonly variables: string;
}

/**
 * Payloads as JSON, as they arrive. Unlike a stream, it can be read again. It ends in null, and rejects only with
 * an error that a framework threw to steer, or when the connection that carries it breaks.
 */
export type Chain = Promise<{ readonly json: string; readonly next: Chain } | null>;

/**
 * A query's response on its way from a server. It has promises in it, so it needs a framework that streams those.
 * Its properties are private, and differ between releases.
 * @example const handle: PreloadHandle = preloadHandle(client, Shelf, { variables });
 */
export interface PreloadHandle {
  readonly query: QueryName;
  /** When the request left, by `serverTime`. Absent if the response may be kept for later visitors. */
  readonly sentAt: number | undefined;
  readonly chain: Chain;
}

/** What happened to a query in server rendering: it started, a payload came or, with no more than its number, it ended. */
export interface PageEvent {
  readonly request: number;
  readonly query?: QueryName;
  /** The store answered it, with what other responses had brought. */
  readonly cached?: boolean;
  /** The page is being rendered ahead of its visitors. */
  readonly prerendered?: boolean;
  readonly payload?: Payload;
}

/** The events that go ahead of one chunk of HTML. */
export interface PageNews {
  /** By `serverTime`. */
  readonly time: number;
  readonly events: readonly PageEvent[];
}

/** Epoch milliseconds. Reading the date itself would fail a prerender. */
export function serverTime(): number {
  return performance.timeOrigin + performance.now();
}

/** The attribute that carries `PageNews`. */
export const EVENTS = "data-tessera";

export function nameOf({ document, variables }: Operation): QueryName {
  const { source } = document!;
  return {
    text: printAuthored(source).text,
    documentId: source.documentId,
    variables: JSON.stringify(variables.values),
  };
}

export function operationNamed(
  operations: Operations,
  { text, documentId, variables }: QueryName,
): Operation {
  const document = operations.compile(
    documentId ? Object.assign(new String(text), { documentId }) : text,
    "query",
  );
  // The values are in their JSON form already, so no scalar is serialized again.
  return operations.boundQuery(document, bindVariables(document, JSON.parse(variables) as JsonObject, {}));
}

/** An error without its `extensions` other than `code`: servers put stack traces and upstream replies there. */
export function publicError({ message, path, extensions }: GraphQLFormattedError): GraphQLFormattedError {
  const code = extensions?.code;
  return { message, ...(path && { path }), ...(code !== undefined && { extensions: { code } }) };
}

/** A payload as the browser may see it. */
export function publicPayload(payload: Payload): Payload {
  if (!isObject(payload)) return {};
  const copy = { ...payload };
  if (isList(copy.errors)) copy.errors = copy.errors.map((error) => publicError(Object(error)));
  for (const key of ["incremental", "completed"]) {
    const entries = copy[key];
    if (isList(entries)) copy[key] = entries.map((entry) => publicPayload(entry as Payload));
  }
  return copy;
}

/** A GraphQL rejection is an answer, whatever its HTTP status. Of any other failure the browser learns nothing. */
export function rejectionIn(error: unknown): Payload | undefined {
  return error instanceof TesseraError && error.code === "GRAPHQL" ? { errors: error.errors } : undefined;
}
