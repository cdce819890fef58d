import { recordName } from "../../observe/names.ts";
import { isAnnotation, isStored } from "../../store/records/annotations.ts";
import { hasLinks, isEmbedded, linksIn } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import type { Records } from "../../store/records/records.ts";

const MAX_MATCHES = 200;

export interface Matches {
  /** The first few. */
  readonly records: readonly StoreRecord[];
  readonly count: number;
}

/** Finds the records that have every word in their type, id or values. With no words, those that have an identity. */
export function* search(records: Records, text: string): Generator<void, Matches> {
  const wanted = text.trim().toLowerCase();
  const words = wanted ? wanted.split(/\s+/) : [];
  const exact: StoreRecord[] = [];
  const others: StoreRecord[] = [];
  let count = 0;
  for (const record of everyRecord(records, words.length > 0)) {
    yield;
    if (!isStored(record)) continue;
    const name = (isEmbedded(record) ? record.typename : recordName(record)).toLowerCase();
    const about = words.length ? `${name} ${valuesOf(record)}` : "";
    if (!words.every((word) => about.includes(word))) continue;
    const isExact = !!wanted && !isEmbedded(record) && (name === wanted || name.endsWith(`:${wanted}`));
    const list = isExact ? exact : others;
    if (list.length < MAX_MATCHES) list.push(record);
    count++;
  }
  return { records: [...exact, ...others].slice(0, MAX_MATCHES), count };
}

function* everyRecord({ root, tables }: Records, withEmbedded: boolean): Generator<StoreRecord> {
  const embedded = new Set<StoreRecord>();
  for (const group of [[root], ...[...tables.values()].map((table) => table.values()), embedded]) {
    for (const record of group) {
      yield record;
      if (!withEmbedded) continue;
      for (const linked of linksIn(Object.values(record.fields)))
        if (isEmbedded(linked)) embedded.add(linked);
    }
  }
}

function valuesOf({ fields }: StoreRecord): string {
  let text = "";
  for (const key in fields) {
    const value = fields[key];
    if (value === undefined || isAnnotation(key) || hasLinks(value)) continue;
    text += ` ${typeof value === "string" ? value : JSON.stringify(value)}`;
  }
  return text.toLowerCase();
}
