import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList } from "../support/json.ts";
import { hasPage } from "./connection.ts";
import { Entity, isListed, isStored, linksIn, noteOf } from "./entity.ts";
import type { Plan } from "./plan.ts";
import { storedValue } from "./refs.ts";

type OnMissing = (record: Entity, key: string) => void;

/** How well the store can answer a selection, masked fragments included. */
export class Inspection {
  /** Something outside every `@defer` is absent. */
  missing = false;
  /** A deferred field, or the rest of a stream, is absent. */
  partial = false;
  /** Some list is only as long as its stream has got. */
  unfinished = false;
  /** Something was invalidated, or is past `maxAge`. */
  stale = false;
  invalidated = false;
  errors: Set<GraphQLFormattedError> | undefined;
  readonly #onMissing: OnMissing | undefined;

  constructor(start: unknown, plan: Plan, onMissing?: OnMissing) {
    this.#onMissing = onMissing;
    this.#visit(start, plan, "", true);
  }

  #visit(value: unknown, plan: Plan, listKey: string, required: boolean): void {
    if (this.missing && !this.#onMissing) return;
    if (!(value instanceof Entity)) {
      // A snapshot or another document can disagree with this selection on what is an object.
      if (value !== null && !isList(value)) this.#absent(required);
      if (isList(value))
        for (const item of value) if (isListed(item, listKey)) this.#visit(item, plan, listKey, required);
      return;
    }
    const shape = plan.shapeOf(value);
    if (!isStored(value)) this.#absent(required);
    if (shape.unanswered) this.#absent(shape.unanswered === "required");
    for (const field of shape.fields) {
      if (field.hidden) continue;
      const child = storedValue(plan.operation.cache, value, field);
      if (child === undefined || (field.connection && !hasPage(child, field))) {
        this.#absent(field.required);
        if (field.required) this.#onMissing?.(value, field.key);
        continue;
      }
      const note = noteOf(value, field.key);
      if (note) {
        if (note.unfinished) {
          this.unfinished ||= note.unfinished === true;
          if (note.unfinished === true || !field.streamed) this.#absent(!field.streamed && field.required);
        }
        if (note.expires === 0) this.invalidated = true;
        if (note.expires !== undefined && note.expires <= Date.now()) this.stale = true;
        for (const error of note.errors ?? []) (this.errors ??= new Set()).add(error);
      }
      if (field.plan) this.#visit(child, field.plan, field.key, field.required);
      else if (typeof child === "object" && linksIn(child).length) this.#absent(field.required);
    }
  }

  #absent(required: boolean): void {
    this[required ? "missing" : "partial"] = true;
  }
}

/**
 * Walks a `full` plan over the store, and builds no result. It stops at the first required field
 * that is absent, unless `onMissing` is there to hear of each.
 */
export function inspect(start: unknown, plan: Plan, onMissing?: OnMissing): Inspection {
  return new Inspection(start, plan, onMissing);
}
