import { isList, isObject } from "../support/json.ts";

/** A text that is equal for equal data. */
export function signatureOf(value: unknown): string {
  return JSON.stringify(value, (_key, each: unknown) => (typeof each === "bigint" ? `${each}n` : each));
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === "function";
}

/** A value as an error message names it. */
export function describe(value: unknown): string {
  if (isList(value)) return "a list";
  if (value instanceof Promise) return "a promise";
  if (typeof value === "function") return "a function";
  if (isObject(value)) return value instanceof Date ? "a date" : "an object";
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}
