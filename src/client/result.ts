import { NONE } from "../support/collections.ts";
import type { Result } from "./types.ts";

export const IDLE: Result = Object.freeze({
  data: undefined,
  status: "idle",
  source: "cache",
  fetching: false,
  errors: NONE,
  error: undefined,
  extensions: undefined,
});

/** A query whose first payload has not come. */
export const AWAITED: Result = /* @__PURE__ */ Object.freeze({
  ...IDLE,
  status: "pending",
  source: "network",
  fetching: true,
});

/** The old object if the new one says the same, so that a snapshot changes only when something has. */
export function sameOrNew<Value extends object>(old: Value, next: Value): Value {
  for (const key in next) if (old[key] !== next[key]) return next;
  return old;
}

/** Lets a caller ignore a promise whose failure is also reported elsewhere. Awaiting it still throws. */
export function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}
