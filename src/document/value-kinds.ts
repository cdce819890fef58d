// What kinds of object a variable may hold. Tags are compared, as `instanceof` fails across realms.

import { isList, isObject, isPlain } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";

/** The built-in kind of an object, such as `Set`. For an instance of an app's own class it is `Object`. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isDate(value: unknown): value is Date {
  return isObject(value) && tagOf(value) === "Date";
}

export function isInvalidDate(value: unknown): boolean {
  return isDate(value) && Number.isNaN(value.getTime());
}

/** Whether it is a file that cannot be copied, and so goes to the transport as it is. */
export function isOpaqueFile(value: unknown): boolean {
  if (isPlain(value) || !isObject(value)) return false;
  if (typeof Blob === "function" && value instanceof Blob) return true;
  const tag = tagOf(value);
  if (tag === "Blob" || tag === "File") return true;
  // A handle of a native module in React Native, whose properties are getters.
  return typeof value.uri === "string" && typeof value.name === "string" && !Object.hasOwn(value, "uri");
}

export function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown } | null | undefined)?.toJSON === "function";
}

/** Whether an object's contents are its own fields. Those of a `Set`, a `RegExp` or a promise are not. */
export function isMadeOfFields(value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  const tag = tagOf(value);
  if (tag === "Object") return true;
  // An app's class may have a tag of its own.
  return tag !== "Error" && !(Symbol.iterator in value) && Object.keys(value).length > 0;
}

/** The prototype of the copies of class instances. */
const INSTANCE = {};

/**
 * Marks a copy as made from a class instance. Storage keys have an instance's fields unsorted,
 * and saved snapshots hold those keys.
 */
export function markAsInstance(copied: unknown): unknown {
  if (isList(copied)) return copied.map(markAsInstance);
  return isPlain(copied) ? Object.setPrototypeOf(copied, INSTANCE) : copied;
}

export function isInstanceCopy(value: unknown): value is JsonObject {
  return isObject(value) && Object.getPrototypeOf(value) === INSTANCE;
}
