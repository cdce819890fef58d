import type { Compiled } from "../document/compile.ts";
import type { AnyDocument } from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import { ensure } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import { later } from "../support/timers.ts";
import type { Timer } from "../support/timers.ts";
import type { Cache } from "./cache.ts";
import { markAndSweep } from "./mark-and-sweep.ts";
import type { Entity } from "./entity.ts";
import { Operation } from "./operation.ts";
import type { Plan } from "./plan.ts";

/** Spares what a plan selects from a value, or one field and all below it, or all that the value reaches. */
export type Keep = (value: unknown, reach?: Plan | string) => void;

/** Something that needs records to stay. */
export interface Retainer {
  retain?(keep: Keep): void;
}

/** Milliseconds from the first garbage to a pass, which lets a burst of writes share one. */
const DELAY = 1000;
/** Records visited between two pauses of an automatic pass. */
const SLICE = 2000;

/** Knows which operations are in use, and frees the rest when enough garbage may have built up. */
export class Collector {
  /** The operations that have holders. */
  readonly held = new Set<Operation>();
  /** Released queries, oldest first, with the time of release. */
  readonly #recent = new Map<Retainer, number>();
  readonly #queries = new WeakMap<Compiled, Map<string, Operation>>();
  readonly #cache: Cache;
  /** Records made and links replaced since the last pass. */
  #debt = 0;
  #survivors = 0;
  #timer: Timer | undefined;
  #pass: { readonly keep: Keep; readonly steps: Generator<void, number> } | undefined;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  get running(): boolean {
    return !!this.#pass;
  }

  /** Equal queries are one operation for as long as it is in use, so they share results and requests. */
  query(query: AnyDocument, input: JsonObject | undefined): Operation {
    const document = this.#cache.compile(query, "query");
    const variables = bindVariables(document, input, this.#cache.options);
    const make = (): Operation => new Operation(this.#cache, document, variables, false);
    const operation = ensure(this.#table(document), variables.key, make);
    if (!this.held.has(operation)) this.linger(operation);
    return operation;
  }

  hold(operation: Operation, holder: Retainer): void {
    const { holders, document, variables } = operation;
    if (!holders.size) {
      this.held.add(operation);
      this.#recent.delete(operation);
      // A hidden route can come back with an operation that had been dropped.
      if (!operation.transient) ensure(this.#table(document!), variables.key, () => operation);
      if (this.#pass) operation.retain(this.#pass.keep);
    }
    holders.add(holder);
    if (this.#pass) holder.retain?.(this.#pass.keep);
  }

  release(operation: Operation, holder: Retainer): void {
    if (!operation.holders.delete(holder) || operation.holders.size) return;
    this.held.delete(operation);
    if (operation.transient) this.dropped();
    else this.linger(operation);
  }

  /** Keeps something's records for a while, as the most recently released. */
  linger(retainer: Retainer): void {
    this.#recent.delete(retainer);
    this.#recent.set(retainer, performance.now());
    if (this.#pass) retainer.retain?.(this.#pass.keep);
    this.#expire();
  }

  created(by: Operation): void {
    by.weight++;
    this.#debt++;
  }

  /** A pass under way has already looked at some records, so it keeps whatever is written meanwhile. */
  written(record: Entity, key: string, before: unknown): void {
    this.#pass?.keep(record, key);
    if (typeof before === "object" && before) {
      this.#pass?.keep(before);
      this.dropped();
    }
  }

  /** Something may have become garbage. Waiting for debt in proportion to the store keeps the total cost linear. */
  dropped(): void {
    if (++this.#debt > this.#survivors / 4 && this.#cache.options.gc !== false) {
      this.#timer ??= later(() => this.#run(SLICE), DELAY);
    }
  }

  collect(): void {
    this.#pass = undefined;
    this.#run(Infinity);
  }

  /** Forgets the released queries, and any pass under way. */
  clear(): void {
    this.#pass = undefined;
    this.#expire(0);
  }

  #run(steps: number): void {
    if (!this.#pass) {
      this.#expire();
      this.#debt = 0;
      const retainers = [
        ...this.#recent.keys(),
        ...[...this.held].flatMap((each) => [each, ...each.holders]),
      ];
      const inUse = (operation: Operation): boolean =>
        !operation.document || this.held.has(operation) || this.#recent.has(operation);
      this.#pass = markAndSweep(this.#cache, retainers, inUse);
    }
    let step: IteratorResult<void, number>;
    do step = this.#pass.steps.next();
    while (!step.done && --steps);
    clearTimeout(this.#timer);
    this.#timer = step.done ? undefined : later(() => this.#run(SLICE), 0);
    if (step.done) {
      this.#survivors = step.value;
      this.#pass = undefined;
      if (this.#debt) this.dropped();
    }
    this.#cache.flush();
  }

  #expire(limit?: number): void {
    const { keep = 20, keepFor = 300_000 } = this.#cache.options.gc || {};
    for (const [retainer, releasedAt] of this.#recent) {
      if (this.#recent.size <= (limit ?? keep) && performance.now() - releasedAt < keepFor) break;
      this.#recent.delete(retainer);
      if (retainer instanceof Operation) {
        this.#debt += retainer.weight;
        const table = this.#table(retainer.document!);
        if (table.get(retainer.variables.key) === retainer) table.delete(retainer.variables.key);
      }
      this.dropped();
    }
  }

  #table(document: Compiled): Map<string, Operation> {
    return ensure(this.#queries, document, () => new Map());
  }
}
