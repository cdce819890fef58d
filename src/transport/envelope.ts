import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList, isObject } from "../support/json.ts";
import type { Payload } from "./types.ts";

/** The keys of a payload that a transport looks at. Nothing about their values is known yet. */
export interface Envelope {
  data?: unknown;
  errors?: unknown;
  hasNext?: unknown;
  incremental?: unknown;
  /** The event, in a multipart subscription. */
  payload?: Envelope | null;
}

function isError(error: unknown): error is GraphQLFormattedError {
  return isObject(error) && typeof error.message === "string";
}

/** Whether this is a list of GraphQL errors that has at least one. */
export function isErrorList(errors: unknown): errors is GraphQLFormattedError[] {
  return isList(errors) && errors.length > 0 && errors.every(isError);
}

function asError(error: unknown): GraphQLFormattedError | undefined {
  if (isError(error)) return error;
  if (typeof error === "string" && error) return { message: error };
  if (isObject(error) && Object.keys(error).length > 0) return { ...error, message: JSON.stringify(error) };
  return undefined;
}

/** The server's errors as a list, also where it sent a string, strings or one object. Nothing if it has none. */
export function errorsOf({ errors }: Envelope): GraphQLFormattedError[] | undefined {
  if (errors == null) return undefined;
  if (isErrorList(errors)) return errors;
  const readable = (isList(errors) ? errors : [errors]).flatMap((error) => asError(error) ?? []);
  return readable.length > 0 ? readable : undefined;
}

/** The payload with its `errors` in the specification's form. One that needs no change is not copied. */
export function withErrorList(payload: Payload): Payload {
  const envelope = Object(payload) as Envelope;
  const errors = errorsOf(envelope);
  return errors && errors !== envelope.errors ? { ...payload, errors } : payload;
}

/**
 * Whether no root field has a value. `__typename` never fails and so does not count, nor do its aliases: the
 * client's type markers, and the marks that `emulateDefer` puts in the place of parts.
 */
export function isEmptyData(data: unknown): boolean {
  if (!isObject(data)) return !data;
  return Object.entries(data).every(
    ([key, value]) => value === null || /^(__typename|_(is|part)\d+)$/.test(key),
  );
}
