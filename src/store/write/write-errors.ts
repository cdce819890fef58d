import type { Path } from "../../incremental/events.ts";
import { failure, messageOf, rejection } from "../../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";

/** `errors` are those that the server sent beside the data. */
export function lacking(path: Path, alias: string, errors: readonly GraphQLFormattedError[]): TesseraError {
  // Some servers leave out a root field that failed, in place of a null.
  if (errors.length && !path.length) return rejection(errors);
  return failure(
    "MISSING_DATA",
    `The data lacks "${[...path, alias].join(".")}".`,
    process.env.NODE_ENV !== "production" &&
      (alias === "__typename"
        ? "Every object needs its __typename: add it to mocks and written data, and to the stored text of a persisted document."
        : "Every selected field needs a value, or null. Check the server, mock or written data against the document."),
    errors.length ? { errors } : undefined,
  );
}

export function notAnObject(path: Path): TesseraError {
  return failure(
    "PROTOCOL",
    `Expected an object at "${["data", ...path].join(".")}".`,
    process.env.NODE_ENV !== "production" &&
      "The document selects fields there. Check the server, mock or written data.",
  );
}

export function invalidScalar(path: Path, scalar: string, cause: unknown): TesseraError {
  return failure(
    "PROTOCOL",
    `The ${scalar} at "${path.join(".")}" is invalid: ${messageOf(cause)}.`,
    process.env.NODE_ENV !== "production" && `Check the value, and \`scalars.${scalar}\`.`,
    { cause },
  );
}

export function neverSent(name: string): TesseraError {
  return failure(
    "MISSING_DATA",
    `The response ended without the deferred field ${name}.`,
    process.env.NODE_ENV !== "production" &&
      "Check the server's logs. To try again, call client.resetErrors() or refetch.",
  );
}

export function partFailure(errors: readonly GraphQLFormattedError[]): TesseraError {
  return failure(
    "GRAPHQL",
    errors.map((error) => error.message).join("\n"),
    process.env.NODE_ENV !== "production" &&
      "(The server gave up a deferred or streamed part; see `error.errors`. To try again, call client.resetErrors() or refetch.)",
    { errors },
  );
}
