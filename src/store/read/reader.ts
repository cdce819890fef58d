import type { Plan, Shape, ShapeField, Selecting } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { deepFreeze, equal, isList } from "../../support/json.ts";
import type { Warnings } from "../../support/warnings.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import type { Transactions } from "../order/transactions.ts";
import { GONE, isGone, isStored } from "../records/annotations.ts";
import { nodeOf, StoreRecord, hasLinks } from "../records/record.ts";
import { FieldValues, parsedValue } from "./field-values.ts";
import type { FieldState } from "./field-values.ts";
import { Inspection } from "./inspect.ts";
import type { OnMissing } from "./inspect.ts";
import type { Refs } from "./refs.ts";
import { newResult, setResultField, viewOf } from "./result.ts";
import { reindex, View, viewFor } from "./view.ts";

/** Selects nothing: reading through it only depends on whether the record is there. */
const PRESENCE = { selections: NONE };

/** From this length on, it pays to remember which stored list a result list was read from. */
const LONG_LIST = 32;

type Results = readonly unknown[];

interface Parts {
  readonly transactions: Transactions;
  readonly refs: Refs;
  readonly warnings: Warnings;
}

/** By the uses of a field, a selection of that field alone. */
const fieldSelections = new WeakMap<object, Selecting>();

/** Turns records into results. Only what has changed since the last read is read again; all else keeps its identity. */
export class Reader {
  readonly values: FieldValues;
  /** Read once, because outside a bundle each look at the environment is slow. */
  readonly freezes: boolean = process.env.NODE_ENV !== "production";
  /** For each long result list, the stored list that it was read from. */
  readonly #sources = new WeakMap<Results, readonly unknown[]>();
  /** The views that rest on a guess about a type condition, or lack an answer. */
  readonly #unsure = new Set<View>();
  readonly #transactions: Transactions;
  readonly #warnings: Warnings;

  constructor({ transactions, refs, warnings }: Parts) {
    this.#transactions = transactions;
    this.#warnings = warnings;
    this.values = new FieldValues({
      refs,
      warnings,
      answers: (value, plan) => !this.inspect(value, plan).missing,
    });
  }

  read(record: StoreRecord, plan: Plan): View {
    // What a transaction sees is half done, and may not be memoized.
    const view = this.#transactions.origin ? new View(record, plan) : viewFor(record, plan);
    if (view.spoiled) this.#refresh(view);
    return view;
  }

  /** A view that changes with the record as a whole, and with none of its fields. */
  readPresence(record: StoreRecord, { context }: Plan): View {
    return this.read(record, context.plan("masked", PRESENCE));
  }

  inspect(start: unknown, plan: Plan, onMissing?: OnMissing): Inspection {
    return new Inspection(this.values, start, plan, onMissing);
  }

  /** One local field of a record, as results have it. */
  readField(record: StoreRecord, { uses, name, alias }: ShapeField, { context, mode }: Plan): unknown {
    const selecting = ensure(fieldSelections, uses, () => ({ selections: uses.map(({ node }) => node) }));
    const { data, state } = this.read(record, context.plan(mode, selecting));
    if (process.env.NODE_ENV !== "production" && state === "missing" && isStored(record)) {
      this.#warnings.warn(
        `The local field ${record.typename}.${name} leads to an object that lacks some of the selected fields, and nothing fetches them. Load them with a query before you link to the object, or select less.`,
      );
    }
    return data?.[alias];
  }

  /** Makes the views that rest on a guess read again. */
  reconsider(): void {
    for (const view of this.#unsure) view.invalidate();
    this.#unsure.clear();
  }

  #refresh(view: View): void {
    const { record, plan, data: previous, errors: previousErrors } = view;
    const shape = plan.shapeOfType(record.typename) ?? this.#decideShape(view);
    const edited = view.state !== "outdated" && view.shape === shape && !previousErrors;
    const keepsChildren = edited && view.state === "retouched" && !view.partial;
    // An eviction, or its rollback, shifts the items of a list.
    const changedChildren =
      edited && !view.changedChildren?.some(wasEverEvicted) ? view.changedChildren : undefined;
    if (view.changedChildren) view.changedChildren = [];
    view.state = isStored(record) && shape.unanswered !== "required" ? "complete" : "missing";
    if (previousErrors) view.errors = undefined;
    if (shape.withholds || view.partial) view.partial = shape.withholds;

    const data = newResult(view, shape);
    let changed = false;
    for (const field of shape.fields) {
      const before = previous?.[field.alias];
      if (keepsChildren && field.plan) {
        setResultField(data, field.alias, field.inherited, before);
        continue;
      }
      const direct = field.direct && !record.annotated;
      let value = direct ? record.fields[field.key] : this.#readIndirect(view, field);
      if (value === undefined) {
        view.state = "missing";
        continue;
      }
      // A local link to an evicted record reads as unwritten, until a rollback brings that back.
      if (field.local) this.#isShown(view, field, record.fields[field.key]);
      if (field.plan) value = this.#readLinks(view, field, value, before, changedChildren);
      else if (field.scalar) value = parsedValue(record, field, value);
      else if (typeof value === "object") value = this.#readJson(view, value, before);
      changed ||= !Object.is(value, before);
      // Tuned by hand: a store of its own here keeps this call site fast.
      if (!field.inherited) data[field.alias] = value;
      else setResultField(data, field.alias, true, value);
    }

    if (previousErrors && equal(view.errors, previousErrors)) view.errors = previousErrors;
    const reshaped = view.shape !== shape;
    // An incomplete read leaves the last complete one, so that data which comes back keeps its identity.
    if (reshaped || (changed && view.state !== "missing"))
      view.data = this.freezes ? Object.freeze(data) : data;
    view.shape = shape;
    this.#register(view, reshaped);
  }

  #readIndirect(view: View, field: ShapeField): unknown {
    const state = this.values.look(view.record, field, view.plan.context);
    for (const record of state.nulled ?? NONE) this.read(record, field.plan!.whole).add(view);
    return heed(view, field, state);
  }

  /** Notes what a view depends on, beside its children. */
  #register(view: View, reshaped: boolean): void {
    const { origin } = this.#transactions;
    const { record, shape } = view;
    if (origin?.read)
      for (const key of shape.keys.keys()) ensure(origin.read, record, () => new Set()).add(key);
    if (origin) return;
    if (shape.guessed) this.#unsure.add(view);
    if (reshaped) reindex(view);
  }

  /** A deferred group counts once all of its fields are there. */
  #decideShape(view: View): Shape {
    const { record, plan } = view;
    return shapeOfRecord(plan, record, (group) => {
      const part = this.read(record, plan.context.plan(plan.mode, group, plan.window));
      part.add(view);
      return part.state === "complete";
    });
  }

  #readJson(view: View, value: unknown, before: unknown): unknown {
    if (equal(value, before)) return before;
    // A link here means that a local write or a snapshot disagrees with this selection.
    if (hasLinks(value)) view.state = "missing";
    else if (this.freezes) deepFreeze(value);
    return value;
  }

  #readLinks(
    view: View,
    field: ShapeField,
    value: unknown,
    before: unknown,
    changedChildren?: Results,
  ): unknown {
    if (value instanceof StoreRecord) {
      const child = this.read(value, field.plan!);
      if (view.data) child.add(view);
      else child.addNew(view);
      if (child.state !== "complete" && view.state !== "missing") view.state = child.state;
      if (child.partial) view.partial = true;
      if (child.errors) addErrors(view, child.errors);
      return child.data;
    }
    if (isList(value))
      return this.#readList(view, field, value, isList(before) ? before : undefined, changedChildren);
    // A scalar here means that a local write or a snapshot disagrees with this selection.
    if (value !== null) view.state = "missing";
    return null;
  }

  #readList(
    view: View,
    field: ShapeField,
    stored: Results,
    old?: Results,
    changedChildren?: Results,
  ): Results {
    const source = changedChildren && old && this.#sources.get(old);
    // A stream, a new page or a change to a few items leaves the others alone, so they are not read again.
    const reused = source ? commonLength(source, stored, old.length) : 0;
    // Made at its final size: a list that grows by pushing takes several times the room.
    const head = reused && reused < old!.length ? old!.slice(0, reused) : old;
    const list = reused ? head!.concat(stored.slice(reused)) : stored.slice();
    let same = !!old;
    if (reused) {
      for (const result of changedChildren!) {
        for (let at = old!.indexOf(result); at >= 0 && at < reused; at = old!.indexOf(result, at + 1)) {
          list[at] = this.#readLinks(view, field, stored[at], undefined);
          same &&= list[at] === result;
        }
      }
    }
    let length = reused;
    for (let index = reused; index < stored.length; index++) {
      const item = stored[index];
      if (!this.#isShown(view, field, item)) continue;
      const result = this.#readLinks(view, field, item, old?.[length], changedChildren);
      same &&= result === old![length];
      list[length++] = result;
    }
    if (length < list.length) list.length = length;
    // The items that were not read again may lack parts too. Parts tend to come in order, so the last one usually tells.
    if (source && view.partial === false)
      view.partial = list.findLastIndex((item) => viewOf(item)?.partial) >= 0;

    const result = same && length === old!.length ? old! : list;
    if (this.freezes) Object.freeze(result);
    if (length > LONG_LIST) {
      view.changedChildren ??= [];
      if (length === stored.length && !isList(stored.findLast(Boolean))) this.#sources.set(result, stored);
    }
    return result;
  }

  /** Whether a list shows an item. A rollback can bring an evicted one back, and an edge's selection may not cover its node. */
  #isShown(view: View, field: ShapeField, item: unknown): boolean {
    const evicted = isGone(item);
    const subject = evicted ? item : nodeOf(item, field.key);
    if ((evicted || subject !== item) && subject instanceof StoreRecord)
      this.readPresence(subject, view.plan).add(view);
    return item !== undefined && !isGone(subject);
  }
}

/** Takes what is known about a field into its view, and gives its value. */
function heed(view: View, field: ShapeField, { value, note, short }: FieldState): unknown {
  if (value === undefined) return undefined;
  if (short && view.state === "complete") view.state = "short";
  if (note?.errors) addErrors(view, note.errors);
  // To a selection without `@stream`, half a list is not the list.
  if (note?.unfinished && !field.streamed) view.state = "missing";
  else if (note?.unfinished === true) view.partial = true;
  return value;
}

function commonLength(source: Results, stored: Results, limit: number): number {
  if (source === stored) return limit;
  let length = 0;
  while (length < limit && source[length] === stored[length]) length++;
  return length;
}

function wasEverEvicted(result: unknown): boolean {
  return GONE in viewOf(result)!.record.fields;
}

function addErrors(view: View, errors: readonly GraphQLFormattedError[]): void {
  view.errors ??= [];
  for (const error of errors) (view.errors as GraphQLFormattedError[]).push(error);
}
