import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import { copy, isList, isObject } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Path } from "./events.ts";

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

export function errorsIn(payload: JsonObject): readonly GraphQLFormattedError[] {
  const errors = objectsIn(payload, "errors");
  if (!errors.length) return NONE;
  return errors.map((error) => {
    const copied = copy(error) as GraphQLFormattedError;
    return typeof error.message === "string" ? copied : { ...copied, message: JSON.stringify(copied) };
  });
}

/** A path with its list positions as numbers: Mercurius writes them as strings, which no response key can be. */
export function asPath(value: unknown): Path | undefined {
  if (!isList(value)) return undefined;
  const steps = value.map((step) => (typeof step === "string" && /^\d+$/.test(step) ? Number(step) : step));
  const valid = steps.every(
    (step) => typeof step === "string" || (Number.isInteger(step) && Number(step) >= 0),
  );
  return valid ? (steps as Path) : undefined;
}

export function pathIn(entry: JsonObject, key: string, fallback?: Path): Path {
  const path = asPath(entry[key] ?? fallback);
  if (!path) throw malformed(`has a malformed "${key}"`);
  return path;
}
