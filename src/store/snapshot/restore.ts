import type { IdentityScope } from "../../document/schema-module.ts";
import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import { ensure } from "../../support/collections.ts";
import { equal, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Collector } from "../collect/collector.ts";
import { embeddedIn } from "../identity/identities.ts";
import type { Identities } from "../identity/identities.ts";
import { PagedList, setPages } from "../lists/pages.ts";
import type { Transactions } from "../order/transactions.ts";
import type { WriteOrder } from "../order/write-order.ts";
import { GONE, isAnnotation, isGone, NOTE, PAGES, SPOILED, subjectOf } from "../records/annotations.ts";
import { slotOf, StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import { check, VERSION } from "./format.ts";
import type { Snapshot } from "./format.ts";
import { migratePages, OLD_PAGES } from "./pages.ts";
import { checkField, valueDecoder } from "./values.ts";

interface Parts {
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
  readonly identities: Identities;
  readonly collector: Collector;
}

type RecordRow = [scope: string | number, name: string, fields: JsonObject];

/** Must run inside a transaction, which undoes it all if the snapshot turns out to be damaged. Tells whether some of its data was invalidated. */
export function restore(parts: Parts, snapshot: Snapshot): boolean {
  const { types, records, collector } = parts;
  check(isObject(snapshot as unknown));
  const version = typeof snapshot.version === "number" ? snapshot.version : "none";
  check(snapshot.version === VERSION, `has version ${version}, and this release reads ${VERSION}`);
  const table = rows<RecordRow>(snapshot.records, /^(string|number),string,object$/);
  check(table[0]?.[0] === "");
  const restoration = new Restoration(parts);
  restoration.run(table);
  for (const row of rows<[string, string, boolean]>(snapshot.conditions, /^string,string,boolean$/))
    types.learn(...row);
  for (const [typename, field, scope] of rows<[string, string, IdentityScope]>(
    snapshot.identities,
    /^string,string,string$/,
  )) {
    types.markKey(typename, { field, scope });
  }
  // No query is known to need the restored data yet, so it lingers like a released one.
  const keys = Object.keys(table[0][2]);
  collector.linger({ retain: (keep) => keys.forEach((key) => keep(records.root, key)) });
  return restoration.invalidated;
}

/** The rows of a table, each with cells of the given types. */
function rows<Row extends unknown[]>(table: unknown, types: RegExp): Row[] {
  check(
    isList(table) && table.every((row) => isList(row) && types.test(row.map((cell) => typeof cell).join())),
  );
  return table as Row[];
}

class Restoration {
  invalidated = false;
  readonly #parts: Parts;
  /** By position in the snapshot. */
  readonly #records: StoreRecord[] = [];
  /** By parent and storage key, the id-less records that the store has there, by name. */
  readonly #embedded = new Map<StoreRecord, Map<string, Map<string, StoreRecord>>>();
  readonly #sentAt: number;
  readonly #decode: (json: unknown) => unknown;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#sentAt = parts.transactions.origin!.sentAt;
    this.#decode = valueDecoder(
      (link) => (typeof link === "number" ? this.#records[link] : undefined),
      this.#sentAt,
    );
  }

  run(table: readonly RecordRow[]): void {
    for (const row of table) this.#records.push(this.#recordFor(row));
    for (const [index, [, , fields]] of table.entries()) this.#fill(this.#records[index]!, fields);
    for (const [index, [, , fields]] of table.entries()) {
      if (!(OLD_PAGES in fields)) continue;
      const old = Object.entries(fields).filter(([key]) => key[0] === OLD_PAGES);
      const decoded = Object.fromEntries(old.map(([key, value]) => [key, this.#decode(value)]));
      migratePages(this.#parts.records, this.#records[index]!, decoded, this.#sentAt);
    }
  }

  #recordFor([scope, name, fields]: RecordRow): StoreRecord {
    const { records, identities } = this.#parts;
    check(isObject(fields));
    const typename = fields.__typename ?? "";
    check(typeof typename === "string");
    if (typeof scope === "string") {
      check(!(GONE in fields));
      return scope ? identities.revive(identities.lookUp(scope, name, typename)) : records.root;
    }
    const parent = this.#records[scope];
    check(parent);
    const record = new StoreRecord(typename, parent, name);
    const bySlot = ensure(this.#embedded, parent, () => new Map());
    const siblings = ensure(bySlot, slotOf(record), () => {
      const own = embeddedIn(parent, record).filter((each) => each.scope === parent);
      return new Map(own.map((each) => [each.name, each]));
    });
    const existing: StoreRecord | undefined = siblings.get(name);
    siblings.delete(name);
    if (existing?.typename !== typename || isGone(existing) || fields[GONE]) return record;
    // In a list, only its values can tell whether the item at a position is still the same one.
    return name.includes("#") && !agrees(existing, fields) ? record : existing;
  }

  #fill(record: StoreRecord, fields: JsonObject): void {
    const { records, order, transactions } = this.#parts;
    // The restored value brings its own annotations, or none.
    for (const key of new Set(
      Object.keys(fields).map((each) => (each[0] === PAGES ? each.slice(1) : each)),
    )) {
      if (!order.admit(record, key, transactions.origin!) || subjectOf(key) !== key) continue;
      for (const prefix of [NOTE, SPOILED])
        if (!(prefix + key in fields)) records.set(record, prefix + key, undefined);
      if (!(key in fields) && record.fields[key] === null) records.set(record, key, undefined);
    }
    for (const [key, encoded] of Object.entries(fields)) {
      if (key[0] === OLD_PAGES) continue;
      const value = this.#decode(encoded);
      if (checkField(key, value)) this.invalidated = true;
      if (value instanceof PagedList) setPages(records, record, key.slice(1), value);
      else records.set(record, key, value);
    }
  }
}

/** Whether the plain values that a record shares with a row of the snapshot are equal. */
function agrees(record: StoreRecord, fields: JsonObject): boolean {
  return Object.entries(fields).every(([key, value]) => {
    const stored = record.fields[key];
    return (
      isAnnotation(key) ||
      stored === undefined ||
      (typeof value === "object" && value !== null) ||
      equal(stored, value)
    );
  });
}
