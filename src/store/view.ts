import { NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import { isAnnotation } from "./entity.ts";
import type { Entity } from "./entity.ts";
import type { Plan } from "./plan.ts";
import type { Shape } from "./shape.ts";

/** Something built from a view: the view of a parent object, or a watcher. */
export interface Dependent {
  invalidate(): void;
}

/** The memoized read of one record through one plan. */
export class View implements Dependent {
  readonly record: Entity;
  readonly plan: Plan;
  shape: Shape | undefined;
  /** The last complete result. Before there is one, as much as could be read. */
  data: JsonObject | undefined;
  errors: readonly GraphQLFormattedError[] = NONE;
  /** `edited`: only the record's own fields have changed since a complete read. */
  state: "complete" | "missing" | "edited" | "outdated" = "outdated";
  /** The record's next view. */
  next: View | undefined;
  /** Nearly always one, which is kept without a set. */
  #dependents: Dependent | Set<Dependent> | undefined;
  /** The watcher that all components reading this view share. */
  watcher: unknown;

  constructor(record: Entity, plan: Plan) {
    this.record = record;
    this.plan = plan;
  }

  get current(): boolean {
    return this.state === "complete" || this.state === "missing";
  }

  get dependents(): Iterable<Dependent> {
    const all = this.#dependents;
    return all instanceof Set ? all : all ? [all] : NONE;
  }

  /** `dependent` is told of the next change, once. It adds itself again when it reads again. */
  add(dependent: Dependent): void {
    const all = this.#dependents;
    if (all instanceof Set) all.add(dependent);
    else this.#dependents = all && all !== dependent ? new Set([all, dependent]) : dependent;
  }

  remove(dependent: Dependent): void {
    const all = this.#dependents;
    if (all instanceof Set) all.delete(dependent);
    else if (all === dependent) this.#dependents = undefined;
  }

  invalidate(ownField?: boolean): void {
    const { dependents, state } = this;
    this.state = ownField && (state === "complete" || state === "edited") ? "edited" : "outdated";
    this.#dependents = undefined;
    for (const dependent of dependents) dependent.invalidate();
  }
}

/** Invalidates the views that read this field of the record, or all its views. */
export function invalidateViews(record: Entity, key?: string): void {
  const all = !key || key === "__typename" || isAnnotation(key);
  for (let view = record.views; view; view = view.next) {
    if (all || view.shape?.keys.has(key)) view.invalidate(true);
  }
}

/** A constructor that returns its argument lets a subclass add a private field to any object. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/** Ties a result to its view. No comparison, copy or serializer sees a private field, and it beats a WeakMap. */
export class Stamp extends Existing {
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

export const viewOf = Stamp.viewOf;
