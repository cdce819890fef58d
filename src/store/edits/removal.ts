import { fieldNameOf } from "../../plan/storage-key.ts";
import { recountOffsets } from "../lists/edits.ts";
import { markStale, pagedKeysOf } from "../lists/pages.ts";
import type { StoreParts } from "../parts.ts";
import { GONE, INVALIDATED, isAnnotation, isGone, isStored, NOTE, noteOf } from "../records/annotations.ts";
import { isRoot, StoreRecord } from "../records/record.ts";
import { viewsOf } from "../read/view.ts";

/** Deletes a record. Must run inside a transaction. */
export function evict(store: StoreParts, record: StoreRecord): void {
  const { records, order, transactions, collector } = store;
  const origin = transactions.origin!;
  if (isGone(record)) return;
  for (const key in record.fields) records.set(record, key, undefined);
  if (isRoot(record)) return;
  order.admit(record, GONE, origin);
  records.set(record, GONE, true);
  order.log({ kind: "eviction", record }, origin);
  recountOffsets(store);
  collector.dropped();
}

/** Marks a type or a record as stale: all its fields, or the one named. Must run inside a transaction. */
export function invalidate(store: StoreParts, target: string | StoreRecord, field: string | undefined): void {
  const { records, order, transactions, types } = store;
  const covers = (record: StoreRecord, key: string): boolean => {
    const matches = typeof target === "string" ? !!types.answer(record.typename, target) : record === target;
    return matches && !isAnnotation(key) && (field === undefined || fieldNameOf(key) === field);
  };
  markInvalid(store, typeof target === "string" ? records.all() : [target], covers);
  order.log({ kind: "invalidation", target, covers }, transactions.origin!);
}

/** Marks the fields that are stored now. Unlike `invalidate`, it takes any later write for fresh, whenever that was asked for. */
export function markInvalid(
  { records }: StoreParts,
  targets: Iterable<StoreRecord>,
  covers: (record: StoreRecord, key: string) => boolean,
): void {
  for (const record of targets) {
    if (!isStored(record)) continue;
    for (const [key, value] of Object.entries(record.fields)) {
      if (value === undefined || !covers(record, key)) continue;
      records.set(record, NOTE + key, { ...noteOf(record, key), expires: INVALIDATED });
      // Any page would clear the field's note, so each run of a connection remembers for itself.
      if (value instanceof StoreRecord)
        for (const list of pagedKeysOf(value)) markStale(records, value, list);
    }
    for (const key of identifiedKeysOf(record))
      if (covers(record, key)) records.set(record, NOTE + key, { expires: INVALIDATED });
    for (const key of pagedKeysOf(record)) if (covers(record, key)) markStale(records, record, key);
  }
}

/** The fields that an `identify` policy has answered for some reader, and which are therefore not stored. */
function identifiedKeysOf(record: StoreRecord): string[] {
  const fields = viewsOf(record).flatMap(({ shape }) =>
    shape.fields.filter(({ policy }) => policy?.identify !== undefined),
  );
  return fields.map(({ key }) => key).filter((key) => record.fields[key] === undefined);
}
