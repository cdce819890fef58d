import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import { copy, isList, isObject } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Path } from "../store/write-errors.ts";

export function malformed(problem: string, cause?: unknown): TesseraError {
  return failure(
    "PROTOCOL",
    `The response ${problem}.`,
    process.env.NODE_ENV !== "production" &&
      "Check that the server, and any proxy or mock on the way, passes GraphQL responses on whole and unchanged.",
    { cause },
  );
}

/** A list of objects that a payload may leave out or set to null. */
export function objectsIn(payload: JsonObject, key: string): readonly JsonObject[] {
  const list = payload[key] ?? NONE;
  if (!isList(list) || !list.every(isObject)) throw malformed(`has a malformed "${key}"`);
  return list;
}

export function errorsIn(payload: JsonObject): GraphQLFormattedError[] {
  return objectsIn(payload, "errors").map((error) => {
    const copied = copy(error) as GraphQLFormattedError;
    return typeof error.message === "string" ? copied : { ...copied, message: JSON.stringify(copied) };
  });
}

export function isPath(path: unknown): path is Path {
  return (
    isList(path) &&
    path.every((step) => typeof step === "string" || (Number.isInteger(step) && (step as number) >= 0))
  );
}

export function pathIn(entry: JsonObject, key: string, fallback?: Path): Path {
  const path = entry[key] ?? fallback;
  if (!isPath(path)) throw malformed(`has a malformed "${key}"`);
  return path;
}
