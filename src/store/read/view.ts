import type { Plan, Shape } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { RecordReaders, StoreRecord } from "../records/record.ts";

/** Something built from a view: the view of a parent object, or a watcher. */
export interface Dependent {
  invalidate(cause: View): void;
}

/**
 * - `complete`, `missing`: whether the store has every field.
 * - `short`: it has, but a paged list has fewer rows than were asked for, and the server has more.
 * - `retouched`: since a complete read, only the record's own leaves have changed, so its children still stand.
 * - `edited`: since a complete read, only the record's own fields and its `changedChildren` have changed.
 * - `outdated`: anything may have changed.
 */
export type ViewState = "complete" | "short" | "missing" | Spoilage;

type Spoilage = "retouched" | "edited" | "outdated";

/** With more changed children than this, going through the whole list is quicker than finding each. */
const FEW_CHILDREN = 16;

/** With more views than this, as the query root can have, a record indexes them. */
const MANY_VIEWS = 32;

/** The read of one record through one plan. The views of a record form a chain, which starts at its `readers`. */
export class View implements Dependent, RecordReaders {
  readonly record: StoreRecord;
  shape: Shape;
  /** The last result that had every field. Before there is one, as much as could be read. */
  data: JsonObject | undefined;
  state: ViewState = "outdated";
  next: View | undefined;
  /** Nearly always one. The parents of a shared record pile up in a list, until one may be there twice or has to go. */
  #dependents: Dependent | Dependent[] | Set<Dependent> | undefined;

  // Few views have these, so they take no room until they are set.
  /** The errors that caused the nulls in its data. */
  declare errors?: readonly GraphQLFormattedError[];
  /** For a view with a long list: the old results of the children that have changed, so that the rest are not read again. */
  declare changedChildren?: unknown[];
  /** Its data lacks a deferred group or the rest of a stream. Undefined until it first does. */
  declare partial?: boolean;

  constructor(record: StoreRecord, plan: Plan) {
    this.record = record;
    this.shape = plan.unread;
  }

  get plan(): Plan {
    return this.shape.plan;
  }

  /** It has to be read again. */
  get spoiled(): boolean {
    return this.state !== "complete" && this.state !== "short" && this.state !== "missing";
  }

  get dependents(): Iterable<Dependent> {
    const all = this.#dependents;
    if (all instanceof Set || isList(all)) return all;
    return all ? [all] : NONE;
  }

  /** `dependent` is told of the next change, once. It adds itself again when it reads again. */
  add(dependent: Dependent): void {
    const all = this.#dependents;
    if (!all || all === dependent) this.#dependents = dependent;
    else if (all instanceof Set) all.add(dependent);
    else this.#dependents = new Set(this.dependents).add(dependent);
  }

  /** As `add`, for a parent on its first read, which needs no check for repeats. */
  addNew(dependent: Dependent): void {
    const all = this.#dependents;
    if (!all || all === dependent || all instanceof Set) this.add(dependent);
    else if (Array.isArray(all)) all.push(dependent);
    else this.#dependents = [all, dependent];
  }

  remove(dependent: Dependent): void {
    if (Array.isArray(this.#dependents)) this.#dependents = new Set(this.#dependents);
    if (this.#dependents instanceof Set) this.#dependents.delete(dependent);
    else if (this.#dependents === dependent) this.#dependents = undefined;
  }

  /** A child view has changed; with no `cause`, anything may have. */
  invalidate(cause?: View): void {
    const { changedChildren } = this;
    const isNoted = cause && changedChildren && changedChildren.push(cause.data) <= FEW_CHILDREN;
    this.spoil(isNoted ? "edited" : "outdated");
  }

  /** Without a storage key, any field may have. */
  fieldChanged(key: string | undefined): void {
    const kind = key === undefined ? "link" : this.shape.keys.get(key);
    if (kind) this.spoil(kind === "leaf" ? "retouched" : "edited");
  }

  recordChanged(key?: string): void {
    // oxlint-disable-next-line typescript/no-this-alias -- The chain starts here.
    for (let view: View | undefined = this; view; view = view.next) view.fieldChanged(key);
  }

  // A `#` method would add a field to every view.
  private spoil(how: Spoilage): void {
    const { dependents, state } = this;
    if (state === "complete" || state === "retouched") this.state = how;
    else if (state !== "edited" || how === "outdated") this.state = "outdated";
    this.#dependents = undefined;
    for (const dependent of dependents) dependent.invalidate(this);
  }
}

/** The views of a record that has too many to go through on each read and write. */
class ViewIndex implements RecordReaders {
  readonly byPlan = new Map<Plan, View>();
  readonly #byKey = new Map<string, Set<View>>();

  enter(view: View): void {
    this.byPlan.set(view.plan, view);
    for (const key of view.shape.keys.keys()) ensure(this.#byKey, key, () => new Set()).add(view);
  }

  recordChanged(key?: string): void {
    const views = key === undefined ? this.byPlan.values() : this.#byKey.get(key);
    for (const view of views ?? NONE) view.fieldChanged(key);
  }
}

/** The memoized view of a record, read or not. */
export function viewFor(record: StoreRecord, plan: Plan): View {
  const { readers } = record;
  if (readers instanceof ViewIndex) return ensure(readers.byPlan, plan, () => new View(record, plan));
  const first = readers instanceof View ? readers : undefined;
  let count = 0;
  for (let view = first; view; view = view.next, count++) if (view.shape.plan === plan) return view;
  const view = new View(record, plan);
  view.next = first;
  record.readers = view;
  if (count >= MANY_VIEWS) setViews(record, viewsOf(record));
  return view;
}

/** To be called when a memoized view has been given a new shape. */
export function reindex(view: View): void {
  const { readers } = view.record;
  if (readers instanceof ViewIndex) readers.enter(view);
}

export function viewsOf({ readers }: StoreRecord): View[] {
  if (readers instanceof ViewIndex) return [...readers.byPlan.values()];
  const views: View[] = [];
  for (let view = readers instanceof View ? readers : undefined; view; view = view.next) views.push(view);
  return views;
}

export function setViews(record: StoreRecord, views: readonly View[]): void {
  const index = views.length > MANY_VIEWS ? new ViewIndex() : undefined;
  for (const [position, view] of views.entries()) {
    view.next = index ? undefined : views[position + 1];
    index?.enter(view);
  }
  record.readers = index ?? views[0];
}
