import { ensure } from "../../support/collections.ts";
import type { Transactions } from "../order/transactions.ts";
import type { WriteOrder } from "../order/write-order.ts";
import { GONE, isGone, PAGES } from "../records/annotations.ts";
import type { Journal } from "../records/journal.ts";
import { isRoot, keyOfRecord, linksIn, slotOf } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";

interface Parts {
  readonly records: Records;
  readonly journal: Journal;
  readonly order: WriteOrder;
  readonly transactions: Transactions;
}

/** Says which record stands for an identity, through id swaps, evictions, collection and resets. */
export class Identities {
  readonly #parts: Parts;
  /** For a record that an event has revived, the evicted one. */
  readonly #evicted = new WeakMap<StoreRecord, StoreRecord>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** The record in a table, which is made if need be. */
  lookUp(table: string, id: string, typename: string): StoreRecord {
    const { records, transactions } = this.#parts;
    const rows = records.table(table);
    const found = rows.get(id);
    if (found && !found.successor) return found;
    const { layer } = transactions;
    // Only a change that was made while the temporary id was in use still means that record by it.
    if (found?.successor && layer && layer.madeAt < found.successor.at) return found.successor.record;
    const record = records.create(typename, table, id);
    // The real record will inherit this key, and the temporary id may be used again.
    if (layer) record.key = `${keyOfRecord(record)}~${layer.madeAt}`;
    rows.set(id, record);
    return record;
  }

  /** A record that no table names: an id-less one, or one that takes the place of the evicted `owner`. */
  create(
    typename: string,
    owner: StoreRecord,
    name: string,
    scope: string | StoreRecord = owner,
  ): StoreRecord {
    const { records, transactions } = this.#parts;
    const { layer } = transactions;
    if (!layer) return records.create(typename, scope, name);
    const siblings = ensure(layer.created, owner, () => new Map());
    return ensure(siblings, `${typename} ${name}`, () => records.create(typename, scope, name));
  }

  /**
   * The record to write to in place of an evicted one. It is a new one, so that the lists which
   * lost the old one do not get it back; a response older than the eviction gets the evicted one.
   */
  revive(record: StoreRecord): StoreRecord {
    const { records, order, transactions, journal } = this.#parts;
    if (!isGone(record) || !order.admit(record, GONE, transactions.origin!)) return record;
    const { typename, scope, name } = record;
    const rows = typeof scope === "string" ? records.table(scope) : undefined;
    const revived = this.create(typename, record, name, scope);
    rows?.set(name, revived);
    journal.add(() => rows?.set(name, record));
    // Whatever was left reading the evicted record finds the new one.
    record.readers?.recordChanged();
    return revived;
  }

  /**
   * The record that an object with this identity goes into. A subscription's event may be older than the
   * eviction that it undoes, so a query from before that eviction still gets the evicted record.
   */
  toWrite(record: StoreRecord, authored: boolean): StoreRecord {
    const { order, transactions } = this.#parts;
    const origin = transactions.origin!;
    const evicted = order.changes.length && origin.kind === "query" && this.#evicted.get(record);
    if (evicted && order.unseenBy(origin).some((each) => each.kind === "eviction" && each.record === evicted))
      return evicted;
    const revived = record.annotated ? this.revive(record) : record;
    if (revived !== record && origin.kind === "local" && !authored) this.#evicted.set(revived, record);
    return revived;
  }

  /** The record that now stands for one which a ref leads to. */
  live(record: StoreRecord): StoreRecord {
    return this.#follow(record, false);
  }

  /** As `live`, and also finds an id-less record's replacement under a parent that is still the same. */
  search(record: StoreRecord): StoreRecord {
    return this.#follow(record, true);
  }

  #follow(record: StoreRecord, searching: boolean): StoreRecord {
    const { scope, name, typename, successor } = record;
    const { records, transactions } = this.#parts;
    if (successor) return this.#follow(successor.record, searching);
    if (typeof scope === "string") {
      // The root of a mutation or event is named by its time, and a reset cannot reach it.
      if (isRoot(record) && name && Number(name) < transactions.resetAt) this.#free(record);
      if (!record.freed && !isGone(record)) return record;
      return isRoot(record) ? records.root : this.lookUp(scope, name, typename);
    }
    const parent = this.#follow(scope, searching);
    if (parent === scope && !searching && !record.freed && !scope.freed) return record;
    const found = embeddedIn(parent, record).find((each) => each.name === name && each.typename === typename);
    if (!found && scope.freed) this.#free(record);
    return found ?? record;
  }

  #free(record: StoreRecord): void {
    if (record.freed) return;
    this.#parts.records.free(record);
    this.#parts.transactions.contentsChanged();
  }
}

/** The records that a parent has in the field which `like` was written under. */
export function embeddedIn(parent: StoreRecord, like: StoreRecord): StoreRecord[] {
  const slot = slotOf(like);
  return linksIn([parent.fields[slot], parent.fields[PAGES + slot]]);
}
