import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import type { Plan, PlanContext } from "../../plan/types.ts";
import { ensure } from "../../support/collections.ts";
import { localKeysOf, shapeOfRecord } from "../identity/shapes.ts";
import type { Transactions } from "../order/transactions.ts";
import type { WriteOrder } from "../order/write-order.ts";
import type { Reader } from "../read/reader.ts";
import { setViews, View, viewsOf } from "../read/view.ts";
import { FIELD_ANNOTATIONS, PAGES, subjectOf } from "../records/annotations.ts";
import { linksIn, StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import type { Keep, Retainer } from "./retainer.ts";

export interface PassParts {
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
  readonly reader: Reader;
}

/** What is kept of a record: what a plan selects, one field, or everything. */
type Reach = Plan | string | undefined;

/** How many records may stay only because a request that is under way must not write over them. */
const MAX_PROTECTED = 5000;

/** One collection pass. It can pause after any step, and heeds `keep` before it frees anything more. */
export class CollectionPass {
  readonly #parts: PassParts;
  readonly #inUse: (context: PlanContext) => boolean;
  readonly #marks = new Map<StoreRecord, Reach[]>();
  readonly #pending: [StoreRecord, Reach][] = [];
  readonly #steps: Generator<void>;

  constructor(parts: PassParts, retainers: readonly Retainer[], inUse: (context: PlanContext) => boolean) {
    this.#parts = parts;
    this.#inUse = inUse;
    this.#steps = this.#run(retainers);
  }

  readonly keep: Keep = (value, reach) => {
    if (value instanceof StoreRecord) this.#pending.push([value, reach]);
    else if (typeof value === "object")
      for (const record of linksIn(value)) this.#pending.push([record, reach]);
  };

  retain(retainer: Retainer): void {
    retainer.retain?.(this.keep);
  }

  /** Once the pass has ended, gives the number of records that remain. */
  advance(steps: number): number | undefined {
    for (let taken = 0; taken < steps; taken++) if (this.#steps.next().done) return this.#marks.size;
    return undefined;
  }

  *#run(retainers: readonly Retainer[]): Generator<void> {
    const { records, reader } = this.#parts;
    this.keep(records.root, "__typename");
    this.#keepLayers();
    for (const retainer of retainers) yield this.retain(retainer);
    yield* this.#mark();
    yield* this.#markProtected();
    // Fields go before records, so that no pause leaves a link to a freed record.
    for (const [record, reaches] of this.#marks) {
      if (this.#pending.length) yield* this.#mark();
      this.#sweepFields(record, reaches);
      yield this.#sweepViews(record);
    }
    for (const table of records.tables.values()) {
      for (const [id, record] of table) {
        if (this.#pending.length) yield* this.#mark();
        if (!this.#marks.has(record) && table.get(id) === record) this.#free(table, record);
        yield;
      }
    }
    reader.reconsider();
  }

  #keepLayers(): void {
    for (const { footprint } of this.#parts.transactions.layers) {
      this.keep(footprint.covered);
      for (const [record, keys] of [...footprint.read, ...footprint.written])
        for (const key of keys) this.keep(record, key);
    }
  }

  /** A response under way has to find the newer values that it must not replace, and the rows of the edits to make again. */
  *#markProtected(): Generator<void> {
    const { order } = this.#parts;
    const needed = this.#marks.size;
    order.eachProtected(this.keep);
    for (const change of order.changes) {
      // An invalidation knows its record as an object, so the response must write to that very one.
      if (change.kind === "invalidation") this.keep(change.target, "__typename");
      if (change.kind !== "edit") continue;
      this.keep(change.owner, "__typename");
      this.keep([change.item, change.node], change.action === "remove" ? "__typename" : undefined);
    }
    yield* this.#mark();
    if (this.#marks.size - needed > MAX_PROTECTED) order.overtake(order.tick());
  }

  *#mark(): Generator<void> {
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) {
      const [record, reach] = next;
      const reaches = ensure(this.#marks, record, () => []);
      // No request could bring a local field back, so it stays as long as its record, with all that it leads to.
      if (!reaches.length) for (const key of localKeysOf(record, this.#parts.types)) this.keep(record, key);
      const known = reaches.includes(reach);
      if (!known) reaches.push(reach);
      // A field may have been written since it was last kept.
      if (typeof reach === "string")
        this.keep([record.fields[reach], record.annotated && record.fields[PAGES + reach]]);
      else if (!known) this.#follow(record, reach);
      yield;
    }
  }

  #follow(record: StoreRecord, plan: Plan | undefined): void {
    if (!plan) return this.keep(Object.values(record.fields));
    for (const field of shapeOfRecord(plan, record).fields) {
      if (!field.plan) continue;
      // Every page stays, whether or not this reader shows it.
      const pages = record.annotated && record.fields[PAGES + field.key];
      this.keep(
        pages
          ? [pages, record.fields[field.key]]
          : this.#parts.reader.values.goodValue(record, field, plan.context),
        field.plan,
      );
    }
  }

  /** Links and fields with arguments have no bound, so they go when nothing selects them. */
  #sweepFields(record: StoreRecord, reaches: readonly Reach[]): void {
    if (reaches.includes(undefined)) return;
    const { fields } = record;
    const keysOf = (reach: Reach): Iterable<string> =>
      typeof reach === "string" ? [subjectOf(reach) ?? reach] : shapeOfRecord(reach!, record).keys;
    const [only] = reaches;
    const selected =
      reaches.length === 1 && typeof only === "object"
        ? shapeOfRecord(only, record).keys
        : new Set(reaches.flatMap((reach) => [...keysOf(reach)]));
    for (const name in fields) {
      const key = subjectOf(name);
      if (key === undefined || selected.has(key)) continue;
      if (!key.endsWith("]") && (typeof fields[name] !== "object" || !linksIn(fields[name]).length)) continue;
      delete fields[key];
      for (const prefix of FIELD_ANNOTATIONS) delete fields[prefix + key];
      this.#parts.transactions.contentsChanged();
      record.readers?.recordChanged(key);
    }
  }

  #sweepViews(record: StoreRecord): void {
    const views = viewsOf(record);
    const kept = views.filter((view) => this.#inUse(view.plan.context));
    if (kept.length < views.length) setViews(record, kept);
    for (const view of views) {
      if (!this.#inUse(view.plan.context)) {
        view.next = undefined;
        view.invalidate();
        continue;
      }
      for (const parent of view.dependents) {
        if (!(parent instanceof View) || this.#marks.has(parent.record)) continue;
        view.remove(parent);
        parent.invalidate();
      }
    }
  }

  #free(table: Map<string, StoreRecord>, record: StoreRecord): void {
    table.delete(record.name);
    this.#parts.records.free(record);
    this.#parts.transactions.contentsChanged();
  }
}
