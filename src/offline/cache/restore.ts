import type { Retainer } from "../../store/collect/retainer.ts";
import { PagedList, setPages } from "../../store/lists/pages.ts";
import type { StoreParts } from "../../store/parts.ts";
import { GONE, isGone, isStored, PAGES, subjectOf } from "../../store/records/annotations.ts";
import { isRoot, StoreRecord } from "../../store/records/record.ts";
import { checkField, valueDecoder } from "../../store/snapshot/values.ts";
import { isDeleted } from "../format.ts";
import type { Fact, FieldsFact } from "../format.ts";
import { identityAt, ROOT_ADDRESS } from "./addresses.ts";

/** Restored pages are older than any request of this client. */
const LONG_AGO = 0;

/** Writes saved facts beneath what a store has already, which is newer. */
export class Restoration implements Retainer {
  /** Some of the data had been invalidated. */
  invalidated = false;
  /** The id-less records, with their addresses. */
  readonly embedded: [record: StoreRecord, address: string][] = [];
  readonly #store: StoreParts;
  readonly #identified: StoreRecord[] = [];
  readonly #rootKeys: string[] = [];

  constructor(store: StoreParts) {
    this.#store = store;
  }

  /** Takes what `survivors` gives. Must run inside a transaction, which undoes it all if a value is damaged. */
  run(facts: readonly Fact[]): void {
    const { types } = this.#store;
    const rows = new Map<string, FieldsFact>();
    const goneAt = new Map<string, number>();
    for (const fact of facts) {
      if (fact[1] === "fields") rows.set(fact[2], fact);
      else if (fact[1] === "gone") goneAt.set(fact[2], fact[0]);
      else if (fact[1] === "types") {
        for (const row of fact[2]) types.learn(...row);
        for (const [typename, field, scope] of fact[3]) types.markKey(typename, { field, scope });
      }
    }
    const recordAt = this.#locator(rows);
    const gone = this.#evictedRecord();
    let savedAt = 0;
    let dangles = false;
    const decode = valueDecoder((link) => {
      if (link === null) return gone;
      if (typeof link !== "string") return undefined;
      // The lists that lost an evicted record do not get it back.
      if (savedAt <= (goneAt.get(link) ?? -Infinity)) return gone;
      const record = recordAt(link);
      dangles ||= !record;
      return record ?? gone;
    }, LONG_AGO);

    for (const fact of facts) {
      if (fact[1] !== "fields") continue;
      const [at, , address, , fields] = fact;
      const record = recordAt(address)!;
      const values: [key: string, value: unknown][] = [];
      let skipped: Set<string> | undefined;
      savedAt = at;
      for (const key in fields) {
        if (isDeleted(fields[key])) continue;
        const subject = subjectOf(key) ?? key;
        dangles = false;
        values.push([key, decode(fields[key])]);
        // What a field links to may have grown too old. The field is then missing, and is fetched.
        if (dangles || has(record, subject)) (skipped ??= new Set()).add(subject);
      }
      if (isGone(record)) continue;
      for (const [key, value] of values)
        if (!skipped?.has(subjectOf(key) ?? key)) this.#set(record, key, value);
    }
  }

  retain(keep: (value: unknown, reach?: string) => void): void {
    for (const key of this.#rootKeys) keep(this.#store.records.root, key);
    keep(this.#identified);
  }

  #set(record: StoreRecord, key: string, value: unknown): void {
    const { records } = this.#store;
    if (checkField(key, value)) this.invalidated = true;
    if (value instanceof PagedList) setPages(records, record, key.slice(1), value);
    else records.set(record, key, value);
    if (isRoot(record)) this.#rootKeys.push(subjectOf(key) ?? key);
  }

  /** Makes the function that gives the record at an address, if anything of it was saved. */
  #locator(rows: ReadonlyMap<string, FieldsFact>): (address: string) => StoreRecord | undefined {
    const { records, identities } = this.#store;
    const found = new Map([[ROOT_ADDRESS, records.root]]);
    const create = ([, , address, typename, , parentAddress, name]: FieldsFact): StoreRecord => {
      if (parentAddress === undefined) {
        const record = identities.lookUp(...identityAt(address), typename);
        this.#identified.push(record);
        return record;
      }
      const parent = recordAt(parentAddress);
      const own = parent?.fields[name!];
      if (own instanceof StoreRecord && own.scope === parent && own.typename === typename) return own;
      const record = records.create(typename, parent ?? records.root, parent ? name! : address);
      this.embedded.push([record, address]);
      return record;
    };
    const recordAt = (address: string): StoreRecord | undefined => {
      const known = found.get(address);
      const row = known ? undefined : rows.get(address);
      if (!row) return known;
      const record = create(row);
      if (!isStored(record) && !isGone(record)) records.set(record, "__typename", row[3]);
      found.set(address, record);
      return record;
    };
    return recordAt;
  }

  #evictedRecord(): StoreRecord {
    const { records } = this.#store;
    const record = new StoreRecord("", records.root, GONE);
    records.set(record, GONE, true);
    return record;
  }
}

function has({ fields, annotated }: StoreRecord, key: string): boolean {
  return fields[key] !== undefined || (!!annotated && fields[PAGES + key] !== undefined);
}
