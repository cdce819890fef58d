import { argumentsOfKey, fieldNameOf } from "../plan/storage-key.ts";
import { isRoot, slotOf } from "../store/records/record.ts";
import type { StoreRecord } from "../store/records/record.ts";

/** `Query`, `Book:1`, or for a record with no identity, the way to it: `Book:1.copies`. */
export function recordName(record: StoreRecord): string {
  const { scope, name, typename } = record;
  if (typeof scope !== "string") {
    const slot = slotOf(record);
    const position = name.slice(slot.length).replaceAll(/#|^:/g, ".");
    return `${recordName(scope)}.${fieldLabel(slot)}${position}`;
  }
  if (isRoot(record)) return typename;
  return name ? `${typename}:${name}` : typename;
}

/** A storage key as a document would write it: `book(id: "1")`. */
export function fieldLabel(key: string): string {
  const name = fieldNameOf(key);
  if (name === key) return key;
  const args = Object.entries(argumentsOfKey(key)).map(
    ([each, value]) => `${each}: ${JSON.stringify(value)}`,
  );
  const connection = (JSON.parse(key.slice(name.length)) as unknown[]).length > 1 ? " @connection" : "";
  return name + (args.length ? `(${args.join(", ")})` : "") + connection;
}
