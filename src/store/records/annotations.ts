// Annotations live among a record's fields, under keys that no GraphQL name can have.
// Rollback, optimistic layers and snapshots therefore carry them with no code of their own.
import type { Cause } from "../../plan/causes.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { isRoot, nodeOf, StoreRecord } from "./record.ts";

/** Followed by a storage key: that field's `Note`. */
export const NOTE = "!";
/** Followed by a storage key: a list of `Spoiled`, for the parts of that field's value which an error nulled. */
export const SPOILED = "&";
/** Followed by a storage key: the pages of that list. */
export const PAGES = "%";
/**
 * Followed by a type name: whether that condition seemed to hold for this record.
 * Alone: the program made the record and no server has sent it, so its fields are all that there is to go by.
 */
export const GUESS = "?";
/** The record was evicted. */
export const GONE = "$";

/** The annotations that are about one field. */
export const FIELD_ANNOTATIONS: readonly string[] = [NOTE, SPOILED, PAGES];

/** A time of expiry that makes watchers fetch at once. */
export const INVALIDATED = 0;
/** A time of expiry that makes the next use fetch. */
export const EXPIRED = 1;

export interface Note {
  /** The errors that caused the nulls in the value. */
  readonly errors?: readonly GraphQLFormattedError[];
  /** When the value turns stale, in epoch milliseconds. */
  readonly expires?: number;
  /** A stream has not delivered all of this list: not yet, or because it failed. */
  readonly unfinished?: true | "failed";
}

/**
 * A good value that reads as null for the selections which ask for a field that failed below it.
 * The target is one linked record, or null for the field's whole value.
 */
export type Spoiled = readonly [
  target: StoreRecord | null,
  failure: {
    readonly causes: readonly Cause[];
    readonly errors: readonly GraphQLFormattedError[];
    /** A stream of this list failed after so many items, and another selection brought the rest. */
    readonly streamed?: number;
    /** No good value is known in the place of a null, so operations that do not ask for what failed lack the field. */
    readonly unknown?: true;
  },
];

export function isAnnotation(key: string): boolean {
  return key < "A";
}

/** The storage key that a key of `fields` is about; nothing if it concerns the whole record. */
export function subjectOf(key: string): string | undefined {
  if (!isAnnotation(key)) return key;
  return FIELD_ANNOTATIONS.includes(key[0]!) ? key.slice(1) : undefined;
}

export function noteOf(record: StoreRecord, key: string): Note | undefined {
  return record.annotated ? (record.fields[NOTE + key] as Note | undefined) : undefined;
}

export function spoiledOf(record: StoreRecord, key: string): readonly Spoiled[] | undefined {
  return record.annotated ? (record.fields[SPOILED + key] as readonly Spoiled[] | undefined) : undefined;
}

export function isGone(value: unknown): boolean {
  return value instanceof StoreRecord && !!value.annotated && !!value.fields[GONE];
}

/** A record can exist before anything is known of it, so that a link or a watcher can wait for it. */
export function isStored(record: StoreRecord): boolean {
  return (record.fields.__typename !== undefined && !isGone(record)) || isRoot(record);
}

/** An evicted record leaves every list, and takes its edges with it. A `merge` policy can leave holes. */
export function isListed(item: unknown, listKey: string): boolean {
  return item !== undefined && !isGone(item) && !isGone(nodeOf(item, listKey));
}
