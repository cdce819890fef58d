import { fieldNameOf } from "../../plan/storage-key.ts";
import type { StoreParts } from "../../store/parts.ts";
import {
  FIELD_ANNOTATIONS,
  GONE,
  GUESS,
  isGone,
  isStored,
  PAGES,
  subjectOf,
} from "../../store/records/annotations.ts";
import { isEmbedded, isRoot, linksIn, StoreRecord } from "../../store/records/record.ts";
import { valueEncoder } from "../../store/snapshot/values.ts";
import type { JsonObject } from "../../support/json.ts";
import { DELETED, isJson, TEMPORARY } from "../format.ts";
import type { Fact, KeyRow } from "../format.ts";
import { Addresses } from "./addresses.ts";
import { exclusionsOf } from "./exclusions.ts";
import type { IsExcluded } from "./exclusions.ts";

/** Notes what changes in a store beneath its optimistic layers, and later turns that into facts. */
export class ChangeTracker {
  readonly #addresses: Addresses;
  readonly #store: StoreParts;
  readonly #isExcluded: IsExcluded;
  readonly #onChange: () => void;
  readonly #changed = new Map<StoreRecord, Set<string> | "all">();
  /** Records that were evicted, or id-less ones that were replaced, unless that was rolled back. */
  #removed: StoreRecord[] = [];
  #collected: [record: StoreRecord, key: string][] = [];
  /** The id-less records that the storage has. Another is saved only once something there links to it. */
  #saved = new WeakSet<StoreRecord>();
  /** The id-less records that it has had, whose changes are worth saving. */
  readonly #linked = new WeakSet<StoreRecord>();
  /** The records that were passed over as provisional. Should one become real, none of it has been saved. */
  readonly #withheld = new WeakSet<StoreRecord>();
  /** What the local fields of this save lead to. */
  readonly #belowLocal = new Set<StoreRecord>();
  #savedTypes = "";
  #time = 0;
  readonly #encode = valueEncoder((record) => this.#linkTo(record));

  constructor(store: StoreParts, exclude: readonly string[], onChange: () => void) {
    this.#addresses = new Addresses(store.records);
    this.#store = store;
    this.#isExcluded = exclusionsOf(store, exclude);
    this.#onChange = onChange;
  }

  get isEmpty(): boolean {
    return !this.#changed.size && !this.#removed.length && !this.#collected.length;
  }

  /** Its facts come after `time`, whatever the clock says. Returns the function that stops it. */
  start(time: number): () => void {
    const { observers, bypassed } = this.#store.records;
    this.#time = time;
    observers.push(this.#written);
    bypassed.add(this.#bypassed);
    return () => {
      if (bypassed.delete(this.#bypassed)) observers.splice(observers.indexOf(this.#written), 1);
    };
  }

  /** Without a key, the whole record. */
  mark(record: StoreRecord, key?: string): void {
    const keys = this.#changed.get(record);
    if (key === undefined) this.#changed.set(record, "all");
    else if (!keys) this.#changed.set(record, new Set([key]));
    else if (keys !== "all") keys.add(key);
    if (!keys) this.#onChange();
  }

  /** The storage has this id-less record. */
  restored(record: StoreRecord, address: string): void {
    this.#addresses.adopt(record, address);
    this.#saved.add(record);
    this.#linked.add(record);
  }

  /** The storage may have lost some of what was saved. */
  distrust(): void {
    this.#saved = new WeakSet();
    this.#savedTypes = "";
  }

  /** The store was reset. A changed record is either freed, and so skipped, or was written after the reset. */
  emptied(): void {
    this.#removed = [];
    this.#collected = [];
    this.distrust();
  }

  /** Adds facts until it has none left, or the slice is over. Must run inside a transaction. */
  take(facts: Fact[], isOver: () => boolean): void {
    // Removals concern only what was saved before, so they get an earlier time.
    if (this.#removed.length || this.#collected.length) this.#takeRemovals(facts, this.#tick());
    const at = this.#tick();
    for (const [record, keys] of this.#changed) {
      this.#changed.delete(record);
      if (this.#isProvisional(record)) this.#withheld.add(record);
      else if (this.#isSaved(record) && !record.freed && isStored(record))
        this.#takeFields(facts, at, record, this.#withheld.delete(record) ? "all" : keys);
      if (isOver()) break;
    }
    if (!this.#changed.size) this.#belowLocal.clear();
    if (facts.length) this.#takeTypes(facts, at);
  }

  readonly #written = (record: StoreRecord, key: string, before: unknown): void => {
    if (this.#store.transactions.layer) return;
    if (key === GONE) this.#removed.push(record);
    else if (before instanceof StoreRecord && before.scope === record && before.name === key)
      this.#removed.push(before);
    this.mark(record, key === "__typename" ? undefined : (subjectOf(key) ?? key));
  };

  readonly #bypassed = (record: StoreRecord, collected?: string): void => {
    if (collected === undefined) {
      if (!isEmbedded(record)) this.mark(record);
      return;
    }
    this.#collected.push([record, collected]);
    this.#onChange();
  };

  #tick(): number {
    this.#time = Math.max(this.#time + 1, Date.now());
    return this.#time;
  }

  #isSaved(record: StoreRecord): boolean {
    if (isEmbedded(record)) return this.#linked.has(record);
    return !isRoot(record) || record === this.#store.records.root;
  }

  /** An optimistic row is there beneath its layer too, once the program gives it local state or links to it. */
  #isProvisional({ key, name, fields }: StoreRecord): boolean {
    if (!key || !fields[GUESS]) return false;
    const { layers } = this.#store.transactions;
    return name.includes(TEMPORARY) || [...layers].some(({ madeAt }) => key.endsWith(`~${madeAt}`));
  }

  #takeRemovals(facts: Fact[], at: number): void {
    const withdraw = (record: StoreRecord): void => {
      const address = this.#addresses.withdraw(record);
      if (address === undefined) return;
      facts.push([at, "gone", address]);
      this.#saved.delete(record);
      this.#linked.delete(record);
      for (const value of Object.values(record.fields))
        if (value instanceof StoreRecord && value.scope === record) withdraw(value);
    };
    // No later edit or invalidation reaches what has left the memory, so its next use has to fetch.
    for (const [record, key] of this.#collected.splice(0))
      if (this.#isSaved(record)) facts.push([at, "stale", this.#addresses.of(record), key]);
    for (const record of this.#removed.splice(0)) {
      const { scope, name } = record;
      if (scope instanceof StoreRecord) {
        if (isGone(record) || scope.fields[name] !== record) withdraw(record);
      } else if (isGone(record) || record.freed) facts.push([at, "gone", this.#addresses.of(record)]);
    }
  }

  #takeFields(facts: Fact[], at: number, record: StoreRecord, changed: Set<string> | "all"): void {
    const { typename, fields, annotated } = record;
    const encoded: JsonObject = {};
    const local = this.#store.types.localFields.get(typename);
    const keys = changed === "all" ? keysIn(record) : changed;
    for (const key of keys) {
      if (key === "__typename" || key === GONE || this.#isExcluded(typename, key)) continue;
      const json = this.#encode(fields[key]);
      encoded[key] = isJson(json) ? json : DELETED;
      if (typeof json === "object" && (this.#belowLocal.has(record) || local?.has(fieldNameOf(key))))
        this.#renewBelow(fields[key]);
      if (!annotated) continue;
      if (this.#belowLocal.has(record)) this.#renewBelow(fields[PAGES + key]);
      for (const prefix of FIELD_ANNOTATIONS)
        if (fields[prefix + key] !== undefined) encoded[prefix + key] = this.#encode(fields[prefix + key]);
    }
    const address = this.#addresses.of(record);
    if (isEmbedded(record))
      facts.push([at, "fields", address, typename, encoded, ...this.#addresses.placeOf(record)]);
    else facts.push([at, "fields", address, typename, encoded]);
  }

  /** No request could mend what a local field leads to, so none of that may grow too old before the field does. */
  #renewBelow(value: unknown): void {
    for (const record of linksIn(value)) {
      if (this.#belowLocal.has(record) || isRoot(record)) continue;
      this.#belowLocal.add(record);
      this.#changed.set(record, "all");
    }
  }

  #takeTypes(facts: Fact[], at: number): void {
    const { types } = this.#store;
    const conditions = types.rows();
    const keys = [...types.markedKeys].map(([typename, { field, scope }]): KeyRow => [
      typename,
      field,
      scope,
    ]);
    const text = JSON.stringify([conditions, keys]);
    if (text !== this.#savedTypes) facts.push([at, "types", conditions, keys]);
    this.#savedTypes = text;
  }

  /** Null for an evicted record, since its address may come to stand for another, and for one that may never be. */
  #linkTo(record: StoreRecord): string | null {
    if (record.successor && !isGone(record)) return this.#linkTo(record.successor.record);
    if (isGone(record) || this.#isProvisional(record)) return null;
    if (isEmbedded(record) && !this.#saved.has(record)) {
      this.#saved.add(record);
      this.#linked.add(record);
      this.#changed.set(record, "all");
    }
    return this.#addresses.of(record);
  }
}

/** The fields that a record has a value or an annotation for, and the annotations of the record itself. */
function keysIn({ fields, annotated }: StoreRecord): Iterable<string> {
  const keys = Object.keys(fields).filter((key) => fields[key] !== undefined);
  return annotated ? new Set(keys.map((key) => subjectOf(key) ?? key)) : keys;
}
