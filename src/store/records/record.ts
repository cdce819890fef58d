import { ensure } from "../../support/collections.ts";
import { isList } from "../../support/json.ts";

/**
 * Values by storage key. A field's key is its name, then its arguments as JSON if it has any.
 * A link is the linked record itself; `undefined` is "not fetched".
 */
export type Fields<Value = unknown> = Record<string, Value | undefined>;

const NO_PROTOTYPE: object = Object.create(null);

/** Inherits no names, yet keeps the fast layout that `Object.create(null)` gives up. */
export function blank<Value>(): Fields<Value> {
  return Object.create(NO_PROTOTYPE);
}

/** Makes blank objects of one kind. An engine sizes a constructor's objects by what the first few come to hold. */
export function layout(prototype: object = NO_PROTOTYPE): new () => Fields {
  function Layout(): void {}
  Layout.prototype = prototype;
  return Layout as unknown as new () => Fields;
}

/** Shared by all stores, so that code which an engine has optimized for one, as on a server, suits the next. */
const layouts = new Map<string, new () => Fields>();
const MAX_LAYOUTS = 2000;

/** Blank fields for a record of a type. */
export function blankOf(typename: string): Fields {
  const Layout = layouts.size < MAX_LAYOUTS ? ensure(layouts, typename, layout) : layouts.get(typename);
  return Layout ? new Layout() : blank();
}

/** The fields of every record that has left the store. Old results can keep many of those alive. */
export const FREED: Fields = /* @__PURE__ */ Object.freeze(/* @__PURE__ */ blank());

/** Whatever has read a record, and must hear when it changes. */
export interface RecordReaders {
  /** Without a storage key, anything may have changed. */
  recordChanged(key?: string): void;
}

/** One normalized object. */
export class StoreRecord {
  typename: string;
  /** The table that holds it, or the parent of an id-less record. Empty for a root. */
  readonly scope: string | StoreRecord;
  /** Its id in that table, or its storage key and list positions under that parent. */
  readonly name: string;
  fields: Fields;
  readers: RecordReaders | undefined;

  // Few records have these, so they take no room until they are set.
  /** An annotation that bears on its fields has been written, so it is worth looking for one. */
  declare annotated?: boolean;
  /** Its React key, where that is not the one its identity gives. */
  declare key?: string;
  /** The record that took over from this one, when the real id became known. */
  declare successor?: { readonly record: StoreRecord; readonly at: number };

  /** Custom scalars as last parsed, beside their JSON. */
  declare parsed?: Fields<{ readonly json: unknown; readonly value: unknown }>;

  constructor(typename: string, scope: string | StoreRecord, name: string, fields: Fields = blank()) {
    this.fields = fields;
    this.typename = typename;
    this.scope = scope;
    this.name = name;
  }

  /** Collection or a reset took it out of the store. */
  get freed(): boolean {
    return this.fields === FREED;
  }
}

/** A stored value that has links in a structure of its own. */
export abstract class LinkHolder {
  abstract links(): readonly unknown[];
}

/** A root's keys vary with every set of arguments, so it starts as the dictionary that it would become. */
export function createRoot(typename: string, name: string): StoreRecord {
  return new StoreRecord(typename, "", name, Object.create(null));
}

export function isRoot(record: StoreRecord): boolean {
  return record.scope === "";
}

/** It has no identity, and belongs to the record that links to it. */
export function isEmbedded(record: StoreRecord): boolean {
  return typeof record.scope !== "string";
}

/** The records that a value links to, through lists of any depth. */
export function linksIn(value: unknown, found: StoreRecord[] = []): StoreRecord[] {
  if (value instanceof StoreRecord) found.push(value);
  else if (isList(value)) for (const item of value) linksIn(item, found);
  else if (value instanceof LinkHolder) linksIn(value.links(), found);
  return found;
}

export function mapLinks(value: unknown, map: (record: StoreRecord) => unknown): unknown {
  if (isList(value)) return value.map((item) => mapLinks(item, map));
  return value instanceof StoreRecord ? map(value) : value;
}

/** What a list item stands for: an edge stands for its node. */
export function nodeOf(item: unknown, listKey: string): unknown {
  return (listKey === "edges" && item instanceof StoreRecord && item.fields.node) || item;
}

/** The name of the id-less edge that leads to a node. Pages shift an edge's position, so that cannot name it. */
export function edgeName(node: StoreRecord): string {
  return `edges:${keyOfRecord(node)}`;
}

/** The storage key under which an id-less record was written. */
export function slotOf({ name }: StoreRecord): string {
  return name.startsWith("edges:") ? "edges" : name.replace(/(#\d+)+$/, "");
}

/** A record's React key. */
export function keyOfRecord(record: StoreRecord): string {
  const { key, scope, name } = record;
  if (key) return key;
  if (typeof scope === "string") return `${scope}:${name}`;
  const node = nodeOf(record, slotOf(record));
  const identified = node instanceof StoreRecord && !isEmbedded(node);
  return `${keyOfRecord(scope)}.${identified ? edgeName(node) : name}`;
}

/** Whether a value that a selection takes for a scalar has a link in it. A list is of one kind, so its first item tells. */
export function hasLinks(value: unknown): boolean {
  if (isList(value)) return hasLinks(value.find((item) => item != null && !(isList(item) && !item.length)));
  return value instanceof StoreRecord || value instanceof LinkHolder;
}
