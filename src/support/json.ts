import { failure } from "./errors.ts";

export type JsonObject = Record<string, unknown>;

/** How deep a document, a variable or a JSON scalar may nest. */
const MAX_DEPTH = 256;

export const isList: (value: unknown) => value is readonly unknown[] = Array.isArray;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !isList(value);
}

/** Also true of objects from another realm, such as a test runner's sandbox. */
export function isPlain(value: unknown): value is JsonObject {
  return isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}

/** Looks up a name that came from outside, and so may be `constructor` or `__proto__`. */
export function own<Value>(
  object: Readonly<Record<string, Value>> | undefined,
  name: string | undefined,
): Value | undefined {
  return object && name !== undefined && Object.hasOwn(object, name) ? object[name] : undefined;
}

export function checkDepth(depth: number, what: string): void {
  if (depth > MAX_DEPTH) {
    throw failure(
      "LIMIT",
      `${what} nests deeper than the limit of ${MAX_DEPTH} levels.`,
      process.env.NODE_ENV !== "production" && "Flatten it, and check that it does not contain itself.",
    );
  }
}

/**
 * Copies lists and plain objects, dropping keys whose value is undefined.
 * `sorted` orders the keys, so that equal values have equal JSON. What `spare` accepts is not copied.
 */
export function copy(
  value: unknown,
  sorted?: boolean,
  spare?: (value: object) => unknown,
  depth = 1,
): unknown {
  if ((!isList(value) && !isPlain(value)) || spare?.(value)) return value;
  checkDepth(depth, "A JSON value");
  if (isList(value)) return value.map((item) => copy(item, sorted, spare, depth + 1));
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  if (sorted) keys.sort();
  return Object.fromEntries(keys.map((key) => [key, copy(value[key], sorted, spare, depth + 1)]));
}

/** Compares lists, dates and those objects that `opens` accepts by their contents; all else by identity. */
export function equal(a: unknown, b: unknown, opens: (value: unknown) => boolean = isPlain): boolean {
  return Object.is(a, b) || (typeof a === "object" && typeof b === "object" && equalContents(a, b, opens));
}

function equalContents(a: unknown, b: unknown, opens: (value: unknown) => boolean): boolean {
  if (isList(a)) {
    return isList(b) && a.length === b.length && a.every((item, index) => equal(item, b[index], opens));
  }
  if (a instanceof Date) return b instanceof Date && +a === +b;
  if (!opens(a) || !opens(b)) return false;
  const entries = Object.entries(a as JsonObject);
  return (
    entries.length === Object.keys(b as JsonObject).length &&
    entries.every(([key, value]) => equal(value, own(b as JsonObject, key), opens))
  );
}

export function deepFreeze(value: unknown): void {
  if (isList(value) || isPlain(value)) Object.values(Object.freeze(value)).forEach(deepFreeze);
}
