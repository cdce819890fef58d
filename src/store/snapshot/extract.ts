import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import { ensure } from "../../support/collections.ts";
import { isGone, isStored } from "../records/annotations.ts";
import { isEmbedded, isRoot, StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import { VERSION } from "./format.ts";
import type { Snapshot } from "./format.ts";
import { valueEncoder } from "./values.ts";

/** Must run inside a transaction, where no optimistic change shows. */
export function extract({
  records,
  types,
}: {
  readonly records: Records;
  readonly types: TypeKnowledge;
}): Snapshot {
  const positions = new Map<StoreRecord, number>();

  /** The root of a mutation is not kept, so its id-less records have no parent. */
  function parentOf({ scope }: StoreRecord): StoreRecord | undefined {
    return scope instanceof StoreRecord && (!isRoot(scope) || scope === records.root) ? scope : undefined;
  }

  /** A parent comes before its id-less records. */
  function positionOf(record: StoreRecord): number {
    const parent = positions.has(record) ? undefined : parentOf(record);
    if (parent) positionOf(parent);
    return ensure(positions, record, () => positions.size);
  }

  const encode = valueEncoder(positionOf);

  function placeOf(record: StoreRecord, position: number): unknown[] {
    if (!isEmbedded(record) && !isGone(record)) return [record.scope, record.name];
    const parent = parentOf(record);
    return parent ? [positionOf(parent), record.name] : [0, `${position}`];
  }

  for (const record of records.all()) if (isStored(record)) positionOf(record);
  const rows: unknown[] = [];
  for (const [record, position] of positions) {
    const fields = Object.entries(record.fields).filter(([, value]) => value !== undefined);
    rows.push([
      ...placeOf(record, position),
      Object.fromEntries(fields.map(([key, value]) => [key, encode(value)])),
    ]);
  }
  return {
    version: VERSION,
    records: rows,
    conditions: types.rows(),
    identities: [...types.markedKeys].map(([typename, { field, scope }]) => [typename, field, scope]),
  };
}
