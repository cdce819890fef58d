import { failure } from "../../support/errors.ts";

/**
 * A store's contents as JSON. Treat it as opaque; `docs/cache.md` describes the format.
 * @example const snapshot: Snapshot = client.store.extract();
 */
export interface Snapshot {
  /** The format's version. Every later release opens every released version. */
  readonly version: number;
  readonly records: readonly unknown[];
  readonly conditions: readonly unknown[];
  readonly identities: readonly unknown[];
}

export const VERSION = 1;

/** Refuses a snapshot unless something holds of it. */
export function check(sound: unknown, problem = "is damaged"): asserts sound {
  if (sound) return;
  throw failure(
    "PROTOCOL",
    `The snapshot ${problem}.`,
    process.env.NODE_ENV !== "production" &&
      "Pass what `store.extract()` gave, unchanged, from this or an earlier release; or start without it.",
  );
}
