import type { GraphQLFormattedError } from "../support/errors.ts";
import { isList } from "../support/json.ts";
import type { View } from "./view.ts";

/**
 * Values by storage key. A field's key is its name, then its arguments as JSON if it has any.
 * A link is the linked `Entity` itself; `undefined` is "not fetched".
 */
export type Fields<Value = unknown> = Record<string, Value | undefined>;

const NO_PROTOTYPE: object = Object.create(null);

/** Inherits no names, yet keeps the fast layout that `Object.create(null)` gives up. */
export function blank<Value>(): Fields<Value> {
  return Object.create(NO_PROTOTYPE);
}

/** Makes blank fields for the records of one type. An engine sizes a constructor's objects by what the first few come to hold. */
export function layout(): new () => Fields {
  function Layout(): void {}
  Layout.prototype = NO_PROTOTYPE;
  return Layout as unknown as new () => Fields;
}

/** A root's keys vary with every set of arguments, so it starts as the dictionary that it would become. */
export function createRoot(typename: string, name: string): Entity {
  return new Entity(typename, "", name, Object.create(null));
}

// Annotations live among the fields, under keys that no GraphQL name can have.
// Rollback, optimistic layers and snapshots therefore carry them with no code of their own.
/** Followed by a storage key: that field's `Note`. */
export const NOTE = "!";
/** Followed by a type name: whether that condition seemed to hold, in a response without markers. */
export const GUESS = "?";
/** The names of a connection's pages; followed by a storage key, what each page put in that list. */
export const PAGES = "#";
/** The record was evicted. */
export const GONE = "$";

export interface Note {
  /** The errors that caused the nulls in the value. */
  readonly errors?: readonly GraphQLFormattedError[];
  /** When the value turns stale, in epoch milliseconds; 0 after an invalidation. */
  readonly expires?: number;
  /** A stream has not delivered all of this list: not yet, or because it failed. */
  readonly unfinished?: true | "failed";
}

/** One normalized object. */
export class Entity {
  typename: string;
  /** The table that holds it, or the parent of an id-less record. Empty for an operation's root. */
  readonly scope: string | Entity;
  /** Its id in that table, or its storage key and list positions under that parent. */
  readonly name: string;
  fields: Fields;
  /** The first of the reads that depend on it; they chain through `View.next`. */
  views: View | undefined;

  // Few records have these, so they take no room until they are set.
  /** Some annotation has been written, so it is worth looking for one. */
  declare annotated?: boolean;
  /** Its views by the storage keys they read, once there are too many to go through on each write. */
  declare readers?: Map<string, Set<View>>;
  /** Its React key, where that is not the one its identity gives. */
  declare key?: string;
  /** The record that took over from this one, when the real id became known. */
  declare successor?: { readonly record: Entity; readonly at: number };
  /** Collection or a reset took it out of the store. */
  declare freed?: boolean;
  /** Custom scalars as last parsed, beside their JSON. */
  declare parsed?: Fields<[json: unknown, value: unknown]>;
  /** On a `ResponseNode`, the record that it was written to. */
  declare source?: Entity;

  constructor(typename: string, scope: string | Entity, name: string, fields: Fields = blank()) {
    this.fields = fields;
    this.typename = typename;
    this.scope = scope;
    this.name = name;
  }
}

export function isAnnotation(key: string): boolean {
  return key < "A";
}

/** A record can exist before anything is known of it, so that a link or a watcher can wait for it. */
export function isStored(record: Entity): boolean {
  return (record.fields.__typename !== undefined && !isGone(record)) || !record.scope;
}

export function isEmbedded(record: Entity): boolean {
  return typeof record.scope !== "string";
}

export function isGone(value: unknown): boolean {
  return value instanceof Entity && !!value.annotated && !!value.fields[GONE];
}

/** What a list item stands for: an edge stands for its node. */
export function nodeOf(item: unknown, listKey: string): unknown {
  return (listKey === "edges" && item instanceof Entity && item.fields.node) || item;
}

/** An evicted record leaves every list, and takes its edges with it. Offset pages can leave holes. */
export function isListed(item: unknown, listKey: string): boolean {
  return item !== undefined && !isGone(item) && !isGone(nodeOf(item, listKey));
}

export function noteOf(record: Entity, key: string): Note | undefined {
  return record.annotated ? (record.fields[NOTE + key] as Note | undefined) : undefined;
}

/** The records that a value links to, through lists of any depth. */
export function linksIn(value: unknown, found: Entity[] = []): Entity[] {
  if (value instanceof Entity) found.push(value);
  else if (isList(value)) for (const item of value) linksIn(item, found);
  return found;
}

export function mapLinks(value: unknown, map: (record: Entity) => unknown): unknown {
  if (isList(value)) return value.map((item) => mapLinks(item, map));
  return value instanceof Entity ? map(value) : value;
}

export function fieldNameOf(key: string): string {
  return key.split("[", 1)[0]!;
}

/** The storage key under which an id-less record was written. */
export function slotOf(record: Entity): string {
  return record.name.replace(/(#\d+)+$/, "");
}

export function keyOfRecord(record: Entity): string {
  const { key, scope, name } = record;
  if (key) return key;
  if (typeof scope === "string") return `${scope}:${name}`;
  // Pages shift an edge's position, so its node names it.
  const node = nodeOf(record, slotOf(record)) as Entity;
  return `${keyOfRecord(scope)}.${isEmbedded(node) ? name : `edges:${keyOfRecord(node)}`}`;
}
