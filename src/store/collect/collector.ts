import type { StoreOptions } from "../../plan/options.ts";
import type { PlanContext } from "../../plan/types.ts";
import { later } from "../../support/timers.ts";
import type { Timer } from "../../support/timers.ts";
import type { Notifier } from "../records/notifier.ts";
import type { StoreRecord } from "../records/record.ts";
import { MarkAndSweep } from "./mark-and-sweep.ts";
import type { PassParts } from "./mark-and-sweep.ts";
import type { Retainer } from "./retainer.ts";

interface Parts extends PassParts {
  readonly options: StoreOptions;
  readonly notifier: Notifier;
}

/** What the collector needs to know of an operation. */
export interface Holdable extends Retainer {
  /** Nothing will ask for it again, so it is not kept after its last holder. */
  readonly transient: boolean;
}

/** Milliseconds from the first garbage to a pass, which lets a burst of writes share one. */
const DELAY = 1000;
/** Records visited between two pauses of an automatic pass. */
const SLICE = 2000;

/** Knows which operations are in use, and frees the rest when enough garbage may have built up. */
export class Collector {
  /** Hears that a released retainer no longer keeps its records. */
  readonly #onExpiry: (retainer: Retainer) => void;
  /** The operations that are held, each with its watchers and requests. */
  readonly #held = new Map<object, Set<Retainer>>();
  /** Released queries, oldest first, with the time of release. */
  readonly #recent = new Map<object, number>();
  /** How many records each operation has brought into the store: what dropping it may free. */
  readonly #weights = new WeakMap<object, number>();
  readonly #parts: Parts;
  /** Records made and links replaced since the last pass. */
  #debt = 0;
  #survivors = 0;
  #timer: Timer | undefined;
  readonly #pass: MarkAndSweep;

  constructor(parts: Parts, onExpiry: (retainer: Retainer) => void) {
    this.#parts = parts;
    this.#onExpiry = onExpiry;
    this.#pass = new MarkAndSweep(
      parts,
      (context) => context.permanent || this.#held.has(context) || this.#recent.has(context),
    );
    parts.records.observers.push((record, key, before) => this.#written(record, key, before));
  }

  get running(): boolean {
    return this.#pass.running;
  }

  isHeld(operation: Holdable): boolean {
    return this.#held.has(operation);
  }

  /** Each operation that is held, with its holders. */
  get held(): ReadonlyMap<object, ReadonlySet<Retainer>> {
    return this.#held;
  }

  /** The watchers, requests and whatever else holds an operation. */
  get holders(): Retainer[] {
    return [...this.#held.values()].flatMap((its) => [...its]);
  }

  /** The released queries that still keep their records. */
  get recent(): ReadonlyMap<object, number> {
    return this.#recent;
  }

  hold(operation: Holdable, holder: Retainer): void {
    let holders = this.#held.get(operation);
    if (!holders) {
      holders = new Set();
      this.#held.set(operation, holders);
      this.#recent.delete(operation);
      this.#pass.retain(operation);
    }
    holders.add(holder);
    this.#pass.retain(holder);
  }

  release(operation: Holdable, holder: Retainer): void {
    const holders = this.#held.get(operation);
    if (!holders?.delete(holder) || holders.size) return;
    this.#held.delete(operation);
    if (operation.transient) this.dropped();
    else this.linger(operation);
  }

  /** Keeps something's records for a while, as the most recently released. */
  linger(retainer: Retainer): void {
    this.#recent.delete(retainer);
    this.#recent.set(retainer, performance.now());
    this.#pass.retain(retainer);
    this.#expire();
  }

  created(by: PlanContext, count: number): void {
    if (count) this.#weights.set(by, (this.#weights.get(by) ?? 0) + count);
    this.#debt += count;
  }

  /** Something may have become garbage. Waiting for debt in proportion to the store keeps the total cost linear. */
  dropped(): void {
    this.#debt++;
    if (this.#debt > this.#survivors / 4 && this.#parts.options.gc !== false) {
      this.#timer ??= later(() => this.#run(SLICE), DELAY);
    }
  }

  collect(): void {
    this.#pass.end();
    this.#run(Infinity);
  }

  /** Forgets the released queries, and any pass under way. */
  clear(): void {
    this.#pass.end();
    this.#expire(0);
  }

  /** A pass under way has already looked at some records, so it keeps whatever is written meanwhile. */
  #written(record: StoreRecord, key: string, before: unknown): void {
    if (this.running) this.#pass.keep(record, key);
    if (typeof before !== "object" || !before) return;
    // What an optimistic change covers comes back with no write.
    if (this.running && this.#parts.transactions.layer) this.#pass.keep(before);
    this.dropped();
  }

  #run(steps: number): void {
    if (!this.running) this.#startPass();
    const survivors = this.#pass.advance(steps);
    clearTimeout(this.#timer);
    this.#timer = survivors === undefined ? later(() => this.#run(SLICE), 0) : undefined;
    if (survivors !== undefined) {
      this.#survivors = survivors;
      if (this.#debt) this.dropped();
    }
    this.#parts.notifier.flush();
  }

  #startPass(): void {
    this.#expire();
    this.#debt = 0;
    const holders = [...this.#held].flatMap(([operation, its]) => [operation, ...its]);
    this.#pass.begin([...this.#recent.keys(), ...holders]);
  }

  #expire(limit?: number): void {
    const { keep = 20, keepFor = 300_000 } = this.#parts.options.gc || {};
    for (const [retainer, releasedAt] of this.#recent) {
      if (this.#recent.size <= (limit ?? keep) && performance.now() - releasedAt < keepFor) break;
      this.#recent.delete(retainer);
      this.#debt += this.#weights.get(retainer) ?? 0;
      this.#onExpiry(retainer);
      this.dropped();
    }
  }
}
