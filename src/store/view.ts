import { ensure, NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { isAnnotation, NOTE } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { Plan } from "./plan.ts";
import type { Shape } from "./shape.ts";

/** Something built from a view: the view of a parent object, or a watcher. */
export interface Dependent {
  invalidate(cause: View): void;
}

/** With more changed children than this, going through the whole list is quicker than finding each. */
const FEW_CHILDREN = 16;

/** The memoized read of one record through one plan. */
export class View implements Dependent {
  readonly record: Entity;
  shape: Shape;
  /** The last complete result. Before there is one, as much as could be read. */
  data: JsonObject | undefined;
  /** `edited`: since a complete read, only the record's own fields and its `changedChildren` have changed. */
  state: "complete" | "missing" | "edited" | "outdated" = "outdated";
  /** The record's next view. */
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
  /** The watcher that all components reading this view share. */
  declare watcher?: unknown;

  constructor(record: Entity, plan: Plan) {
    this.record = record;
    this.shape = plan.unread;
  }

  get plan(): Plan {
    return this.shape.plan;
  }

  get dependents(): Iterable<Dependent> {
    const all = this.#dependents;
    return all instanceof Set || isList(all) ? all : all ? [all] : NONE;
  }

  /** `dependent` is told of the next change, once. It adds itself again when it reads again. */
  add(dependent: Dependent, firstRead?: boolean): void {
    const all = this.#dependents;
    if (!all || all === dependent) this.#dependents = dependent;
    else if (all instanceof Set) all.add(dependent);
    else if (!firstRead) this.#dependents = new Set(this.dependents).add(dependent);
    else if (Array.isArray(all)) all.push(dependent);
    else this.#dependents = [all, dependent];
  }

  remove(dependent: Dependent): void {
    const all = this.#dependents;
    if (all instanceof Set || isList(all))
      (this.#dependents = all instanceof Set ? all : new Set(all)).delete(dependent);
    else if (all === dependent) this.#dependents = undefined;
  }

  /** `cause` is the child view that changed, or true for a field of the record. */
  invalidate(cause?: View | true): void {
    const { dependents, state, changedChildren } = this;
    const known =
      cause === true || (cause && changedChildren && changedChildren.push(cause.data) <= FEW_CHILDREN);
    this.state = known && (state === "complete" || state === "edited") ? "edited" : "outdated";
    this.#dependents = undefined;
    for (const dependent of dependents) dependent.invalidate(this);
  }
}

/** With more views than this, as the query root can have, a record indexes them by field. */
const MANY_VIEWS = 32;

/** Invalidates the views that read this field of the record, or all its views. */
export function invalidateViews(record: Entity, key?: string): void {
  const field = key?.[0] === NOTE ? key.slice(1) : key;
  const all = !field || field === "__typename" || isAnnotation(field);
  if (record.readers && !all) return record.readers.get(field)?.forEach((view) => view.invalidate(true));
  let count = 0;
  for (let view = record.views; view; view = view.next, count++) {
    if (all || view.shape.keys.has(field)) view.invalidate(true);
  }
  if (count <= MANY_VIEWS || record.readers) return;
  record.readers = new Map();
  for (let view = record.views; view; view = view.next) addReader(view);
}

/** Enters a view in its record's index of readers. */
export function addReader(view: View): void {
  for (const key of view.shape.keys) ensure(view.record.readers!, key, () => new Set()).add(view);
}

/** A constructor that returns its argument lets a subclass add a private field to any object. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/** Ties a result to its view. No comparison, copy or serializer sees a private field, and it beats a WeakMap. */
class Stamp extends Existing {
  readonly #view: View;

  constructor(result: object, view: View) {
    super(result);
    this.#view = view;
  }

  /** The view behind a result object; nothing for any other value. */
  static viewOf(this: void, value: unknown): View | undefined {
    return typeof value === "object" && value && #view in value ? value.#view : undefined;
  }
}

export function stamp(result: object, view: View): object {
  return new Stamp(result, view);
}

export const viewOf = Stamp.viewOf;
