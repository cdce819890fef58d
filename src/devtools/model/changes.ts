import { recordName } from "../../observe/names.ts";
import { viewOf } from "../../store/read/result.ts";
import { equal, isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { oneLine, plural } from "./preview.ts";

const MAX_CHANGES = 20;

export interface FieldChange {
  readonly path: string;
  readonly before: string;
  readonly after: string;
}

/** Where two results of a fragment differ. What is unchanged has kept its identity, so it is not looked into. */
export function changesBetween(older: unknown, newer: unknown): FieldChange[] {
  const changes: FieldChange[] = [];

  function compare(before: unknown, after: unknown, path: readonly (string | number)[]): void {
    if (Object.is(before, after) || changes.length >= MAX_CHANGES) return;
    const record = viewOf(before)?.record;
    const other = viewOf(after)?.record;
    if (record && other && (record === other || !path.length)) {
      const [from, to] = [before as JsonObject, after as JsonObject];
      for (const key of Object.keys({ ...from, ...to })) compare(from[key], to[key], [...path, key]);
    } else if (isList(before) && isList(after) && before.length === after.length) {
      for (const [index, item] of after.entries()) compare(before[index], item, [...path, index]);
    } else if (record || !equal(before, after)) {
      changes.push({ path: path.join("."), before: describe(before), after: describe(after) });
    }
  }

  compare(older, newer, []);
  return changes;
}

function describe(value: unknown): string {
  const view = viewOf(value);
  if (view) return recordName(view.record);
  if (value === undefined) return "absent";
  return isList(value) ? plural(value.length, "item") : oneLine(value, 80);
}
