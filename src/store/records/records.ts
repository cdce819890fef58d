import { ensure } from "../../support/collections.ts";
import { equal } from "../../support/json.ts";
import { isAnnotation, subjectOf, GUESS } from "./annotations.ts";
import type { Journal } from "./journal.ts";
import { createRoot, isRoot, linksIn, StoreRecord, FREED, blankOf } from "./record.ts";

/** Hears of each field that is set. */
export type WriteObserver = (record: StoreRecord, key: string, before: unknown) => void;

/** The records, and the only code that changes one which anything has read. Every change can be rolled back. */
export class Records {
  root: StoreRecord;
  /** The records that have an identity: by table name, then by id. Two levels spare a string concatenation. */
  readonly tables = new Map<string, Map<string, StoreRecord>>();
  readonly observers: WriteObserver[] = [];
  /** Hear of what passes `observers` by: a new record that is being filled, or a field that is collected. */
  readonly bypassed = new Set<(record: StoreRecord, collected?: string) => void>();
  readonly #journal: Journal;

  constructor(rootName: string, journal: Journal) {
    this.root = createRoot(rootName, "");
    this.#journal = journal;
  }

  table(name: string): Map<string, StoreRecord> {
    return this.tables.get(name) ?? ensure(this.tables, name, () => new Map());
  }

  /** A record that nothing leads to yet. */
  create(typename: string, scope: string | StoreRecord, name: string): StoreRecord {
    return new StoreRecord(typename, scope, name, blankOf(typename));
  }

  set(record: StoreRecord, key: string, value: unknown): void {
    const before = record.fields[key];
    if (!equal(before, value)) this.#change(record, key, value, before);
  }

  #change(record: StoreRecord, key: string, value: unknown, before: unknown): void {
    this.#journal.add(() => assign(record, key, before));
    assign(record, key, value);
    for (const observer of this.observers) observer(record, key, before);
  }

  /** Extends a stored list of links in place, so that a stream does not copy it for each item. */
  append(record: StoreRecord, key: string, items: readonly unknown[]): void {
    const list = record.fields[key] as unknown[];
    const { length } = list;
    this.#journal.add(() => {
      list.length = length;
      record.readers?.recordChanged(key);
    });
    for (const item of items) list.push(item);
    record.readers?.recordChanged(key);
    for (const observer of this.observers) observer(record, key, undefined);
  }

  /** Makes a record's readers read again, for a change elsewhere that bears on what they show. */
  touch(record: StoreRecord): void {
    this.#journal.add(() => record.readers?.recordChanged());
    record.readers?.recordChanged();
  }

  free(record: StoreRecord): void {
    record.fields = FREED;
    record.readers?.recordChanged();
  }

  /** Frees every record, the root too, so that no old ref still leads to data. */
  clear(): void {
    const { root } = this;
    for (const record of this.all()) {
      const { fields, scope, name } = record;
      const table = typeof scope === "string" ? this.tables.get(scope) : undefined;
      const listed = table?.get(name) === record && table.delete(name);
      this.free(record);
      this.#journal.add(() => {
        record.fields = fields;

        if (listed) table.set(name, record);
      });
    }
    this.root = createRoot(root.typename, "");
    this.#journal.add(() => (this.root = root));
  }

  /** The root, every identified record, and the id-less ones below them. */
  all(): Set<StoreRecord> {
    const all = new Set([this.root]);
    for (const table of this.tables.values()) for (const record of table.values()) all.add(record);
    for (const record of all) for (const linked of linksIn(Object.values(record.fields))) all.add(linked);
    return all;
  }
}

function assign(record: StoreRecord, key: string, value: unknown): void {
  // A late write, or the undoing of an old one, can still meet such a record.
  if (record.freed) return;
  record.fields[key] = value;
  if (isAnnotation(key) && key !== GUESS) record.annotated = true;
  if (key === "__typename" && value && !isRoot(record)) record.typename = value as string;
  record.readers?.recordChanged(key === "__typename" ? undefined : subjectOf(key));
}
