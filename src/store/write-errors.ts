import { failure, messageOf } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";

/** Response keys and list positions, from the root of a response. */
export type Path = (string | number)[];

export function lacking(path: Path, alias: string): TesseraError {
  return failure(
    "MISSING_DATA",
    `The data lacks "${[...path, alias].join(".")}".`,
    process.env.NODE_ENV !== "production" &&
      (alias === "__typename"
        ? "Every object needs its __typename: add it to mocks and written data, and to the stored text of a persisted document."
        : "Every selected field needs a value, or null. Check the server, mock or written data against the document."),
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
