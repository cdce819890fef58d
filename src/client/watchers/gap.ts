import type { Version } from "../../store/order/transactions.ts";
import type { TesseraError } from "../../support/errors.ts";
import { LAST_ROUND } from "../requests/repairs.ts";

/**
 * Where a reader stands while the store lacks its data. `since` is when the data went missing, or its last
 * failure was forgiven, and `round` is the round of repairs that took it.
 * - `owed`: a request under way may bring it.
 * - `unasked`: none has been tried since, so one is to be sent.
 * - `failed`: the request that should have brought it has failed.
 * - `absent`: all that could be tried has been, and the data did not come.
 * - `displaced`: a request that the client sent by itself took it away. Sending another would take
 *   that one's data in turn, for ever, so the reader stays on its last result.
 */
export type Gap = { readonly since: number; readonly round: number } & (
  | { readonly kind: "owed" | "unasked" | "absent" | "displaced" }
  | { readonly kind: "failed"; readonly error: TesseraError }
);

/** All that a gap's state depends on. */
export interface GapFacts {
  /** The store's contents, in which the data is missing. */
  readonly version: Version;
  /** The reader has shown data before. */
  readonly hadData: boolean;
  /** Its last answer had errors, so another is likely to take data from others too. */
  readonly hadErrors: boolean;
  /** Failures from before this time do not count. */
  readonly forgivenAt: number;
  /** When a mutation was last sent or settled, or data was invalidated. */
  readonly changedAt: number;
  /** A response has said since `forgivenAt` that it will not bring this data. */
  readonly loss: TesseraError | undefined;
  /** A request for the reader's operation is under way. */
  readonly busy: boolean;
  /** The operation's newest request, if that has failed. */
  readonly failure: { readonly error: TesseraError; readonly at: number } | undefined;
  /** The client may send the operation by itself. */
  readonly canAsk: boolean;
  /** Whether it has tried every way to get the data since a time. */
  isExhausted(since: number): boolean;
}

/** The one rule for whether a reader waits, fails or fetches. `previous` is absent if the data has just gone missing. */
export function nextGap(previous: Gap | undefined, facts: GapFacts): Gap {
  const { version, failure, canAsk } = facts;
  const since = Math.max(previous?.since ?? version.at, facts.forgivenAt);
  const { round } = previous ?? version;
  if (facts.loss) return { kind: "failed", since, round, error: facts.loss };
  if (previous ? previous.kind === "displaced" : facts.hadData && round >= (facts.hadErrors ? 1 : LAST_ROUND))
    return { kind: "displaced", since, round };
  if (facts.busy) return { kind: "owed", since, round };
  if (failure && (failure.at > since || !canAsk))
    return { kind: "failed", since, round, error: failure.error };
  // Old data stays on screen meanwhile, so a request from before a mutation must not pass for the last word.
  const triedSince = facts.hadData ? Math.max(since, facts.changedAt) : since;
  if (canAsk && !facts.isExhausted(triedSince)) return { kind: "unasked", since: triedSince, round };
  return { kind: "absent", since, round };
}
