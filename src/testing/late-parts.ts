import type { Definition } from "../document/definition.ts";
import { ensure } from "../support/collections.ts";
import type { Placement } from "./placement.ts";
import type { Outcome } from "./selector.ts";

// React throws a suspended render away, and its retry builds the fixture anew. The new one has to
// start from the outcome that the old one got, or it would suspend in turn, without end.

/** How long an outcome waits for a render to show it. React gives no sign when it abandons one. */
const DATA_WITHIN = 30_000;
const FAILURE_WITHIN = 1000;

/** An outcome on its way to a retry that makes a new promise too. */
interface Handover {
  readonly outcome: Outcome;
  readonly promise: object;
  /** The same failure came twice, so React's renders are too far apart to end it with the first that shows it. */
  readonly repeated: boolean;
  heirs: Placement[];
  at: number;
}

/** A promise settles once, so this holds facts, and no state. */
const outcomes = new WeakMap<object, Outcome>();
const handovers = new WeakMap<Definition, Map<string, Handover>>();

function isCurrent({ outcome, repeated, heirs, at }: Handover): boolean {
  if (heirs.some((heir) => heir.shown)) return true;
  if (heirs.some((heir) => heir.deserted || (outcome.error && heir.failureRead && !repeated))) return false;
  return performance.now() - at < (outcome.error ? FAILURE_WITHIN : DATA_WITHIN);
}

/** One promise in `deferred`. */
export class LatePart {
  readonly #promise: object;
  readonly #table: Map<string, Handover>;
  readonly #key: string;

  /** `key` is equal for calls from one place in the code with equal data. */
  constructor(promise: object, fragment: Definition, key: string) {
    this.#promise = promise;
    this.#table = ensure(handovers, fragment, () => new Map());
    this.#key = key;
  }

  /** The outcome that a new fixture starts from, if there is one yet. */
  inherit(heir: Placement): Outcome | undefined {
    for (const [key, handover] of this.#table) {
      const spent = !isCurrent(handover) && performance.now() - handover.at > DATA_WITHIN;
      // A caller that keeps its promise needs no handover.
      if (spent || handover.promise === this.#promise) this.#table.delete(key);
    }
    const handover = this.#table.get(this.#key);
    if (outcomes.has(this.#promise) || !handover || !isCurrent(handover)) return outcomes.get(this.#promise);
    handover.heirs = [...handover.heirs.filter((each) => each.shown || !each.deserted), heir];
    handover.at = performance.now();
    return handover.outcome;
  }

  /** Call it before the outcome is delivered, while the readers still wait. */
  settled(outcome: Outcome, origin: Placement): void {
    const promise = this.#promise;
    const known = this.#table.get(this.#key);
    outcomes.set(promise, outcome);
    if (!origin.awaited || origin.deserted || (known && isCurrent(known))) return;
    const repeated = !!outcome.error && outcome.error.message === known?.outcome.error?.message;
    this.#table.set(this.#key, { outcome, repeated, promise, heirs: [origin], at: performance.now() });
  }
}
