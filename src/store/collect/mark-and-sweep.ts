import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import type { PlanContext } from "../../plan/types.ts";
import { ensure } from "../../support/collections.ts";
import { isList } from "../../support/json.ts";
import { localKeysOf, shapeOfRecord } from "../identity/shapes.ts";
import type { Transactions } from "../order/transactions.ts";
import type { WriteOrder } from "../order/write-order.ts";
import type { Reader } from "../read/reader.ts";
import { setViews, View, viewsOf } from "../read/view.ts";
import { FIELD_ANNOTATIONS, subjectOf } from "../records/annotations.ts";
import { linksIn, StoreRecord, LinkHolder } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import { keepBelow, keepFootprint, keepProtected } from "./reach.ts";
import type { Keep, Reach, Retainer } from "./retainer.ts";
import { pagesOf, touchPageFacts } from "../lists/pages.ts";
import { shedViews } from "../read/result.ts";

export interface PassParts {
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
  readonly reader: Reader;
}

/** How many records may stay only because a request that is under way must not write over them. */
const MAX_PROTECTED = 5000;

/**
 * Runs a store's collection passes, one at a time. A pass can pause after any step, and heeds `keep` before it frees
 * anything more. The object outlives its passes, since V8 drops a class's optimized code with its last object.
 */
export class MarkAndSweep {
  readonly #parts: PassParts;
  readonly #inUse: (context: PlanContext) => boolean;
  readonly #marks = new Map<StoreRecord, Reach[]>();
  /** Most records are reached in one way, and all that are reached in the same one share this list of it. */
  readonly #soleReaches = new Map<Reach, Reach[]>();
  /** The records that are yet to be marked, and at the same positions what is kept of each. */
  readonly #pending: StoreRecord[] = [];
  readonly #pendingReaches: Reach[] = [];
  /** What is left of the pass under way. */
  #steps: Generator<void> | undefined;
  /** How many more records it may visit before it pauses. */
  #budget = 0;

  constructor(parts: PassParts, inUse: (context: PlanContext) => boolean) {
    this.#parts = parts;
    this.#inUse = inUse;
  }

  get running(): boolean {
    return !!this.#steps;
  }

  begin(retainers: readonly Retainer[]): void {
    this.#steps = this.#run(retainers);
  }

  /** Ends the pass under way, if any, wherever it has got to. */
  end(): void {
    this.#steps = undefined;
    this.#marks.clear();
    this.#soleReaches.clear();
    this.#pending.length = 0;
    this.#pendingReaches.length = 0;
  }

  readonly keep: Keep = (value, reach) => {
    if (value instanceof StoreRecord) {
      this.#pending.push(value);
      this.#pendingReaches.push(reach);
    } else if (isList(value)) for (const item of value) this.keep(item, reach);
    else if (value instanceof LinkHolder) this.keep(value.links(), reach);
  };

  retain(retainer: Retainer): void {
    if (this.running) retainer.retain?.(this.keep);
  }

  /** Once the pass has ended, gives the number of records that remain. */
  advance(steps: number): number | undefined {
    this.#budget = steps;
    if (!this.#steps!.next().done) return undefined;
    const survivors = this.#marks.size;
    this.end();
    return survivors;
  }

  *#run(retainers: readonly Retainer[]): Generator<void> {
    const { records, reader, transactions } = this.#parts;
    this.keep(records.root, "__typename");
    for (const layer of transactions.layers) keepFootprint(layer, this.keep);
    for (const retainer of retainers) {
      this.retain(retainer);
      if (--this.#budget <= 0) yield;
    }
    yield* this.#mark();
    yield* this.#markProtected();
    // Fields go before records, so that no pause leaves a link to a freed record.
    const marked = this.#marks.entries();
    do yield* this.#mark();
    while (!this.#sweepSome(marked));
    for (const table of records.tables.values()) {
      const rows = table.values();
      do yield* this.#mark();
      while (!this.#freeSome(table, rows));
    }
    reader.reconsider();
  }

  *#markProtected(): Generator<void> {
    const { order } = this.#parts;
    const needed = this.#marks.size;
    keepProtected(order, this.keep);
    yield* this.#mark();
    if (this.#marks.size - needed > MAX_PROTECTED) order.overtake(order.tick());
  }

  /** Marks all that is pending, and leaves some budget for what comes next. */
  *#mark(): Generator<void> {
    while (!this.#markSome()) yield;
  }

  // The loops are plain functions, which an engine optimizes far sooner than a generator. Each tells whether it is done.

  #markSome(): boolean {
    for (; this.#budget > 0; this.#budget--) {
      const record = this.#pending.pop();
      if (!record) return true;
      this.#visit(record, this.#pendingReaches.pop());
    }
    return false;
  }

  #sweepSome(marked: Iterator<[StoreRecord, Reach[]]>): boolean {
    for (; this.#budget > 0 && !this.#pending.length; this.#budget--) {
      const { done, value } = marked.next();
      if (done) return true;
      const [record, reaches] = value;
      this.#sweepFields(record, reaches);
      if (record.readers) this.#sweepViews(record);
    }
    return false;
  }

  #freeSome(table: Map<string, StoreRecord>, rows: Iterator<StoreRecord>): boolean {
    for (; this.#budget > 0 && !this.#pending.length; this.#budget--) {
      const { done, value: record } = rows.next();
      if (done) return true;
      if (!this.#marks.has(record)) this.#free(table, record);
    }
    return false;
  }

  #visit(record: StoreRecord, reach: Reach): void {
    const reaches = this.#marks.get(record);
    const known = reaches?.includes(reach);
    if (!reaches)
      this.#marks.set(
        record,
        ensure(this.#soleReaches, reach, () => [reach]),
      );
    // The query root can have thousands, so a list that is no longer shared grows in place.
    else if (!known && reaches.length > 1) reaches.push(reach);
    else if (!known) this.#marks.set(record, [...reaches, reach]);
    // No request could bring a local field back, so it stays as long as its record, with all that it leads to.
    if (!reaches) for (const key of localKeysOf(record, this.#parts.types)) this.keep(record, key);
    // A field may have been written since it was last kept.
    if (!known || typeof reach === "string") keepBelow(record, reach, this.#parts.reader.values, this.keep);
  }

  /** Links and fields with arguments have no bound, so they go when nothing selects them. */
  #sweepFields(record: StoreRecord, reaches: readonly Reach[]): void {
    if (reaches.includes(undefined)) return;
    const { fields } = record;
    const selected = keysReached(record, reaches);
    for (const name in fields) {
      if (name === "__typename" || selected.has(name)) continue;
      const key = subjectOf(name);
      if (key === undefined || selected.has(key)) continue;
      if (!key.endsWith("]") && !linksIn(fields[name]).length) continue;
      if (pagesOf(record, key)) touchPageFacts(this.#parts.records, record);
      delete fields[key];
      for (const prefix of FIELD_ANNOTATIONS) delete fields[prefix + key];
      this.#parts.transactions.contentsChanged();
      record.readers?.recordChanged(key);
      for (const observer of this.#parts.records.bypassed) observer(record, key);
    }
  }

  #sweepViews(record: StoreRecord): void {
    const first = record.readers;
    const isSettled = first instanceof View && !first.next && this.#inUse(first.plan.context);
    if (isSettled) return this.#dropDeadParents(first);
    const views = viewsOf(record);
    const kept = views.filter((view) => this.#inUse(view.plan.context));
    if (kept.length < views.length) setViews(record, kept);
    for (const view of views) {
      if (this.#inUse(view.plan.context)) this.#dropDeadParents(view);
      else {
        view.next = undefined;
        view.invalidate();
      }
    }
  }

  #dropDeadParents(view: View): void {
    for (const parent of view.dependents) {
      if (!(parent instanceof View) || this.#marks.has(parent.record)) continue;
      view.remove(parent);
      parent.invalidate();
    }
  }

  #free(table: Map<string, StoreRecord>, record: StoreRecord): void {
    table.delete(record.name);
    this.#parts.records.free(record);
    shedViews(record);
    this.#parts.transactions.contentsChanged();
  }
}

function keysReached(record: StoreRecord, reaches: readonly Reach[]): Pick<ReadonlySet<string>, "has"> {
  const only = reaches[0];
  if (reaches.length === 1 && typeof only === "object") return shapeOfRecord(only, record).keys;
  const keys = new Set<string>();
  for (const reach of reaches) {
    for (const key of typeof reach === "string"
      ? [subjectOf(reach) ?? reach]
      : shapeOfRecord(reach!, record).keys.keys())
      keys.add(key);
  }
  return keys;
}
