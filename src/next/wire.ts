import { print } from "../document/print.ts";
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

/** Payloads as JSON, as they arrive. Unlike a stream, it can be read again. It ends in null, and never rejects. */
export type Chain = Promise<{ readonly json: string; readonly next: Chain } | null>;

/** What `Preload` gives to the client components below it. */
export interface Handle {
  readonly query: QueryName;
  /** When the request left, in epoch milliseconds on the server's clock. */
  readonly sentAt: number;
  readonly chain: Chain;
}

/** What happened to a query in server rendering: it started, a payload came or, with no more than its number, it ended. */
export interface PageEvent {
  readonly request: number;
  readonly query?: QueryName;
  /** The store answered it, with what other responses had brought. */
  readonly cached?: boolean;
  readonly payload?: Payload;
}

/** The attribute that carries a list of events. */
export const EVENTS = "data-tessera";

export function nameOf({ document, variables }: Operation): QueryName {
  const { source } = document!;
  return {
    text: print(source).text,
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
