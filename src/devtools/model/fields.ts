import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import { fieldNameOf } from "../../plan/storage-key.ts";
import { pagesOf, rowsOf } from "../../store/lists/pages.ts";
import type { StoreParts } from "../../store/parts.ts";
import { newResult } from "../../store/read/result.ts";
import { View } from "../../store/read/view.ts";
import {
  INVALIDATED,
  isListed,
  NOTE,
  noteOf,
  PAGES,
  spoiledOf,
  subjectOf,
} from "../../store/records/annotations.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { NONE } from "../../support/collections.ts";
import { copy, isList } from "../../support/json.ts";

export type FieldTag = "optimistic" | "error" | "stale" | "invalidated" | "streaming" | "paged" | "local";

export interface StoredField {
  readonly key: string;
  readonly value: unknown;
  readonly tags: readonly FieldTag[];
  readonly errors: readonly string[];
}

const NOTHING = { selections: NONE };

/** The storage keys that a record has a value or pages for. */
export function keysOf(record: StoreRecord): string[] {
  const subjects = new Set(Object.keys(record.fields).map(subjectOf));
  return [...subjects].filter(
    (key): key is string =>
      key !== undefined &&
      key !== "__typename" &&
      (record.fields[key] !== undefined || !!pagesOf(record, key)),
  );
}

export function fieldOf({ transactions, types }: StoreParts, record: StoreRecord, key: string): StoredField {
  const note = noteOf(record, key);
  const runs = pagesOf(record, key)?.runs.filter(({ stage }) => stage === undefined);
  const stored = runs ? runs.flatMap((run) => rowsOf(run)) : record.fields[key];
  const notes = [note, ...(spoiledOf(record, key) ?? NONE).map(([, failure]) => failure)];
  const errors = [...notes, ...(runs ?? NONE).flatMap(({ pages }) => pages)].flatMap(
    (each) => each?.errors ?? NONE,
  );
  const isOptimistic = [...transactions.layers].some(({ footprint }) =>
    [...(footprint.written.get(record) ?? NONE)].some(
      (written) => written === key || written === PAGES + key,
    ),
  );

  const tags: FieldTag[] = [];
  if (isOptimistic) tags.push("optimistic");
  if (errors.length) tags.push("error");
  if (note?.expires === INVALIDATED || runs?.some(({ stale }) => stale)) tags.push("invalidated");
  else if ((note?.expires ?? Infinity) <= Date.now()) tags.push("stale");
  if (note?.unfinished === true) tags.push("streaming");
  if (runs) tags.push("paged");
  if (types.localFields.get(record.typename)?.has(fieldNameOf(key))) tags.push("local");
  const value = isList(stored) ? stored.filter((item) => isListed(item, key)) : stored;
  return { key, value, tags, errors: [...new Set(errors.map(({ message }) => message))] };
}

/** A ref to any record, even one with no identity. Its view is not memoized, so nothing holds on to it. */
export function refTo({ operations }: Dispatcher, record: StoreRecord): object {
  const view = new View(record, operations.plain.plan("masked", NOTHING));
  return newResult(view, view.shape);
}

/** Sets a field as a local write would, and drops its errors and its age. */
export function editField(
  { transactions, order, records }: StoreParts,
  record: StoreRecord,
  key: string,
  value: unknown,
): void {
  transactions.run(() => {
    order.admit(record, key, transactions.origin!);
    records.set(record, key, copy(value));
    records.set(record, NOTE + key, undefined);
  });
}
