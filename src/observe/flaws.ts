import type { Plan } from "../plan/types.ts";
import { shapeOfRecord } from "../store/identity/shapes.ts";
import type { StoreParts } from "../store/parts.ts";
import { INVALIDATED, isListed, isStored } from "../store/records/annotations.ts";
import { StoreRecord } from "../store/records/record.ts";
import { isList } from "../support/json.ts";

/** `deferred` is a missing field inside `@defer`, or the rest of a stream. */
export type FlawKind = "missing" | "deferred" | "invalidated" | "stale" | "failed";

export interface Flaw {
  /** Response keys and list positions, from where the search began. */
  readonly path: string;
  readonly record: StoreRecord;
  readonly key: string;
}

/** Where the store first falls short of a full plan, in each way that it does. `Inspection` says only whether. */
export function findFlaws({ reader }: StoreParts, start: StoreRecord, top: Plan): Map<FlawKind, Flaw> {
  const flaws = new Map<FlawKind, Flaw>();
  const path: (string | number)[] = [];

  function note(kind: FlawKind, record: StoreRecord, key: string): void {
    if (!flaws.has(kind)) flaws.set(kind, { path: path.join("."), record, key });
  }

  function visit(value: unknown, plan: Plan, listKey: string, required: boolean): void {
    if (value instanceof StoreRecord) return visitRecord(value, plan, required);
    if (!isList(value)) return;
    for (const [index, item] of value.filter((each) => isListed(each, listKey)).entries()) {
      path.push(index);
      visit(item, plan, listKey, required);
      path.pop();
    }
  }

  function visitRecord(record: StoreRecord, plan: Plan, required: boolean): void {
    const shape = shapeOfRecord(plan, record);
    if (!isStored(record)) return note(required ? "missing" : "deferred", record, "__typename");
    for (const field of shape.fields) {
      if (field.hidden || field.local) continue;
      const { value, short, note: about } = reader.values.look(record, field, plan.context);
      const { key } = field;
      path.push(field.alias);
      if (value === undefined || short) note(field.required ? "missing" : "deferred", record, key);
      if (about?.unfinished) note(field.required && !field.streamed ? "missing" : "deferred", record, key);
      if (about?.expires === INVALIDATED) note("invalidated", record, key);
      else if ((about?.expires ?? Infinity) <= Date.now()) note("stale", record, key);
      if (about?.errors?.length) note("failed", record, key);
      if (field.plan) visit(value, field.plan, key, field.required);
      path.pop();
    }
    if (shape.unanswered)
      note(shape.unanswered === "required" ? "missing" : "deferred", record, "__typename");
  }

  visitRecord(start, top, true);
  return flaws;
}

export function firstAbsent(flaws: ReadonlyMap<FlawKind, Flaw>): Flaw | undefined {
  return flaws.get("missing") ?? flaws.get("deferred");
}
