import { isField, markerKey } from "../document/definition.ts";
import type { Field, TypeCases } from "../document/definition.ts";
import type { Path } from "../incremental/events.ts";
import type { Plan, ShapeField } from "../plan/types.ts";
import { shapeOfRecord } from "../store/identity/shapes.ts";
import type { FieldState, FieldValues } from "../store/read/field-values.ts";
import { GUESS, isListed, isStored } from "../store/records/annotations.ts";
import { StoreRecord } from "../store/records/record.ts";
import { NONE } from "../support/collections.ts";
import { isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";

/** Hears of each field, stored or not, with the path of its object. */
export type OnField = (path: Path, record: StoreRecord, field: ShapeField, state: FieldState) => void;

/** Stored data in the form of a response. What the store lacks is left out. */
export function jsonOf(
  start: StoreRecord,
  startPlan: Plan,
  values: FieldValues,
  onField?: OnField,
): JsonObject {
  function object(record: StoreRecord, plan: Plan, path: Path): JsonObject {
    const entries: [string, unknown][] = [["__typename", record.typename], ...markers(record, plan)];
    for (const field of shapeOfRecord(plan, record).fields) {
      if (field.local) continue;
      const state = values.look(record, field, plan.context);
      const json = field.plan ? links(state.value, field, [...path, field.alias]) : state.value;
      if (json !== undefined) entries.push([field.alias, json]);
      onField?.(path, record, field, state);
    }
    return Object.fromEntries(entries);
  }

  function links(value: unknown, field: ShapeField, path: Path): unknown {
    if (isList(value)) {
      const listed = value.filter((item) => isListed(item, field.key));
      return listed.map((item, index) => links(item, field, [...path, index]));
    }
    if (value instanceof StoreRecord && isStored(value)) return object(value, field.plan!, path);
    return value === null ? null : undefined;
  }

  return object(start, startPlan, NONE);
}

/** The markers that a server would have sent for the conditions that are known to hold. */
function markers({ typename, fields }: StoreRecord, { uses, context }: Plan): [string, string][] {
  const held = (marker: Field, cases: TypeCases): [string, string][] =>
    [...cases].flatMap(([on, inner]) => {
      const holds = context.types.answer(typename, on) ?? fields[GUESS + on];
      return holds ? [[markerKey(marker, on), typename] as [string, string], ...held(marker, inner)] : [];
    });
  return uses
    .flatMap(({ node }) => node.selections ?? NONE)
    .flatMap((node) => (isField(node) && node.cases ? held(node, node.cases) : []));
}
