import { isRoot, StoreRecord } from "../../store/records/record.ts";
import type { Records } from "../../store/records/records.ts";
import { randomId } from "../storage.ts";

export const ROOT_ADDRESS = "";

/** The table and the id in the address of a record that has an identity. */
export function identityAt(address: string): [table: string, id: string] {
  const quote = address.indexOf('"');
  const id: unknown = JSON.parse(address.slice(quote));
  if (quote < 1 || typeof id !== "string") throw new Error(`${address} is no address`);
  return [address.slice(0, quote), id];
}

/**
 * Names records in the storage, so that tabs agree wherever two responses would go into one record:
 * by identity, or by the field that holds an id-less one. A position in a list says nothing, so those get a number.
 */
export class Addresses {
  readonly #records: Records;
  readonly #given = new WeakMap<StoreRecord, string>();
  readonly #prefix = `#${randomId(5)}-`;
  #count = 0;

  constructor(records: Records) {
    this.#records = records;
  }

  of(record: StoreRecord): string {
    const { scope, name } = record;
    if (typeof scope === "string") return isRoot(record) ? ROOT_ADDRESS : scope + JSON.stringify(name);
    let address = this.#given.get(record);
    if (address === undefined) {
      const isField = scope.fields[name] === record && this.#isKept(scope);
      address = isField ? `${this.of(scope)}.${name}` : this.#prefix + (this.#count++).toString(36);
      this.#given.set(record, address);
    }
    return address;
  }

  /** Where an id-less record belongs. One from the root of a mutation goes under the query root, in no field. */
  placeOf(record: StoreRecord): [parent: string, name: string] {
    const parent = record.scope as StoreRecord;
    return this.#isKept(parent) ? [this.of(parent), record.name] : [ROOT_ADDRESS, this.of(record)];
  }

  adopt(record: StoreRecord, address: string): void {
    this.#given.set(record, address);
  }

  /** Takes an id-less record's address away, since another record is going to have it. */
  withdraw(record: StoreRecord): string | undefined {
    const address = this.#given.get(record);
    this.#given.delete(record);
    return address;
  }

  #isKept(record: StoreRecord): boolean {
    if (record.scope instanceof StoreRecord) return this.#given.has(record) || this.#isKept(record.scope);
    return !isRoot(record) || record === this.#records.root;
  }
}
