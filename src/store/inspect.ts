import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList } from "../support/json.ts";
import { hasPage } from "./connection.ts";
import { Entity, isListed, isStored, noteOf } from "./entity.ts";
import type { Plan } from "./plan.ts";
import { storedValue } from "./refs.ts";

/** How well the store can answer a selection, masked fragments included. */
export interface Inspection {
  /** Something outside every `@defer` is absent. Unless asked to go on, the inspection stops there. */
  missing: boolean;
  /** A deferred field, or the rest of a stream, is absent. */
  partial: boolean;
  /** Something was invalidated, or is past `maxAge`. */
  stale: boolean;
  invalidated: boolean;
  readonly errors: Set<GraphQLFormattedError>;
}

/** Walks a `full` plan over the store and builds no result. `onMissing` hears of each required field that is absent. */
export function inspect(
  start: unknown,
  startPlan: Plan,
  onMissing?: (record: Entity, key: string) => void,
): Inspection {
  const found: Inspection = {
    missing: false,
    partial: false,
    stale: false,
    invalidated: false,
    errors: new Set(),
  };
  const { cache } = startPlan.operation;

  function absent(required: boolean): void {
    found[required ? "missing" : "partial"] = true;
  }

  function visit(value: unknown, plan: Plan, listKey: string, required: boolean): void {
    if (found.missing && !onMissing) return;
    if (isList(value)) {
      for (const item of value) if (isListed(item, listKey)) visit(item, plan, listKey, required);
      return;
    }
    if (!(value instanceof Entity)) return;
    const shape = plan.shapeOf(value);
    if (!isStored(value)) absent(required);
    if (shape.unanswered) absent(shape.unanswered === "required");
    for (const field of shape.fields) {
      if (field.hidden) continue;
      const child = storedValue(cache, value, field);
      if (child === undefined || (field.connection && !hasPage(child, field))) {
        absent(field.required);
        if (field.required) onMissing?.(value, field.key);
        continue;
      }
      const note = noteOf(value, field.key);
      if (note) {
        if (note.unfinished) absent(!field.streamed && field.required);
        if (note.expires === 0) found.invalidated = true;
        if (note.expires !== undefined && note.expires <= Date.now()) found.stale = true;
        for (const error of note.errors ?? []) found.errors.add(error);
      }
      if (field.plan) visit(child, field.plan, field.key, field.required);
    }
  }

  visit(start, startPlan, "", true);
  return found;
}
