// All the JSON that goes into a storage is built and checked here. `docs/offline.md` describes it.
// Every later release reads every released format.
import type { IdentityScope } from "../document/schema-module.ts";
import type { ConditionRow } from "../plan/type-knowledge.ts";
import { EXPIRED, INVALIDATED, NOTE } from "../store/records/annotations.ts";
import { TesseraError } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraErrorCode } from "../support/errors.ts";
import { checkDepth, isList, isObject, isPlain } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";

const FORMAT = 1;

export const CACHE = "cache/";
/** Followed by a generation. Segments count only while this entry is there, so deleting it voids them all at once. */
export const GENERATION = "cache/generation/";
export const SEGMENT = "cache/segment/";
export const QUEUE = "queue/";
export const WAITING = "queue/waiting/";
export const RECEIPT = "queue/receipt/";
/** Followed by the id of the queued mutation that makes the row. */
export const TEMPORARY = "temporary-";

function check(sound: unknown): asserts sound {
  if (!sound) throw new Error("an entry does not have the form that was written");
}

function typesOf(row: unknown): string {
  return isList(row) ? row.map((cell) => typeof cell).join() : "";
}

/** Nothing for an entry in another release's format. */
function parseEntry(text: string): JsonObject | undefined {
  const json: unknown = JSON.parse(text);
  check(isObject(json) && typeof json.format === "number");
  return json.format === FORMAT ? json : undefined;
}

// The cache

/** Some fields of a record, each with its annotations. Only a record with no identity has a parent and a name. */
export type FieldsFact = readonly [
  at: number,
  kind: "fields",
  address: string,
  typename: string,
  fields: JsonObject,
  parent?: string,
  name?: string,
];

export type KeyRow = readonly [typename: string, field: string, scope: IdentityScope];

export type TypesFact = readonly [
  at: number,
  kind: "types",
  conditions: readonly ConditionRow[],
  keys: readonly KeyRow[],
];

/** One thing that a tab has saved, with the time in epoch milliseconds. The newest about a field stands. */
export type Fact =
  | FieldsFact
  | readonly [at: number, kind: "gone", address: string]
  | readonly [at: number, kind: "stale", address: string, key: string]
  | TypesFact;

export interface Segment {
  /** Stands for the app's `version`, and for the options that decide how data is stored. */
  readonly stamp: string;
  readonly generation: string;
  readonly facts: readonly Fact[];
}

/** The value of a field that was deleted. */
export const DELETED: JsonObject = { hole: true };

export function isDeleted(value: unknown): boolean {
  return isObject(value) && value.hole === true;
}

/** Whether JSON gives a value back as it is. The program can write any value to the store. */
export function isJson(value: unknown): boolean {
  if (typeof value !== "object")
    return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  return value === null || ((isList(value) || isPlain(value)) && Object.values(value).every(isJson));
}

/** `facts` are the JSON texts of each. */
export function encodeSegment(stamp: string, generation: string, facts: readonly string[]): string {
  return `{"format":${FORMAT},"stamp":"${stamp}","generation":"${generation}","facts":[${facts.join()}]}`;
}

export function decodeSegment(text: string): Segment | undefined {
  const json = parseEntry(text);
  if (!json) return undefined;
  const { stamp, generation, facts } = json;
  check(typeof stamp === "string" && typeof generation === "string" && isList(facts) && facts.every(isFact));
  return { stamp, generation, facts };
}

function isFact(fact: unknown): fact is Fact {
  if (!isList(fact) || typeof fact[0] !== "number") return false;
  const [, kind, first, second, third] = fact;
  if (kind === "types") {
    const isTable = (rows: unknown, types: string): boolean =>
      isList(rows) && rows.every((row) => typesOf(row) === types);
    return isTable(first, "string,string,boolean") && isTable(second, "string,string,string");
  }
  if (typeof first !== "string") return false;
  if (kind === "gone") return true;
  if (typeof second !== "string") return false;
  if (kind === "stale") return true;
  return (
    kind === "fields" && isObject(third) && (fact.length === 5 || typesOf(fact.slice(5)) === "string,string")
  );
}

/** The addresses that an encoded value links to. */
export function addressesIn(value: unknown, found: string[]): void {
  if (isList(value)) for (const item of value) addressesIn(item, found);
  else if (!isObject(value) || "json" in value) return;
  else if (typeof value.link === "string") found.push(value.link);
  else addressesIn(Object.values(value), found);
}

/** Makes an encoded field stale, so that its next use fetches. */
export function expireField(fields: JsonObject, key: string): void {
  const encoded = fields[NOTE + key];
  const note = isObject(encoded) && isObject(encoded.json) ? encoded.json : {};
  if (note.expires !== INVALIDATED) fields[NOTE + key] = { json: { ...note, expires: EXPIRED } };
}

// The queue

/** What an entry of the queue and its receipt both have. */
export interface Queued {
  /** The idempotency key. */
  readonly id: string;
  /** When it was made, in epoch milliseconds. It also gives the order. */
  readonly at: number;
  /** The user who queued it, if the provider's scope named one. */
  readonly owner: string | undefined;
}

/** A mutation that has yet to be answered. */
export interface QueueEntry extends Queued {
  readonly name: string;
  readonly variables: JsonObject;
}

export type RealIds = readonly (readonly [temporary: string, real: string | number])[];

export type Outcome =
  | { readonly kind: "answered"; readonly ids: RealIds }
  | { readonly kind: "rejected"; readonly error: TesseraError }
  | { readonly kind: "discarded" };

/** Takes the place of an entry, to tell the other tabs what became of it. The answer may not be fit to store. */
export interface Receipt extends Queued {
  readonly outcome: Outcome;
}

/** Throws for variables that would not come back as they are. */
export function encodeQueueEntry({ id, at, owner, name, variables }: QueueEntry): string {
  return JSON.stringify({ format: FORMAT, id, at, owner, name, variables: encodeVariable(variables, 1) });
}

export function decodeQueueEntry(text: string): QueueEntry | undefined {
  const json = parseEntry(text);
  if (!json) return undefined;
  const { name } = json;
  const variables = decodeVariable(json.variables);
  check(typeof name === "string" && isPlain(variables));
  return { ...queuedIn(json), name, variables };
}

/** The head of an entry or receipt, in any release's format. Nothing if it is damaged. */
export function decodeQueued(text: string): Queued | undefined {
  try {
    return queuedIn(JSON.parse(text) as JsonObject);
  } catch {
    return undefined;
  }
}

function queuedIn({ id, at, owner }: JsonObject): Queued {
  check(
    typeof id === "string" && typeof at === "number" && (owner === undefined || typeof owner === "string"),
  );
  return { id, at, owner };
}

function mapValues(object: JsonObject, map: (value: unknown) => unknown): JsonObject {
  const defined = Object.entries(object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(defined.map(([key, value]) => [key, map(value)]));
}

function encodeVariable(value: unknown, depth: number): unknown {
  checkDepth(depth, "A JSON value");
  if (value == null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
    return value;
  if (typeof value === "bigint") return { bigint: String(value) };
  if (value instanceof Date) return { date: value.toISOString() };
  if (isList(value)) return value.map((item) => encodeVariable(item, depth + 1));
  if (isPlain(value)) return { object: mapValues(value, (each) => encodeVariable(each, depth + 1)) };
  throw new Error(
    `one of them is ${typeof value === "number" ? value : `a ${Object(value).constructor?.name}`}`,
  );
}

function decodeVariable(json: unknown): unknown {
  if (isList(json)) return json.map(decodeVariable);
  if (!isObject(json)) return json;
  if (typeof json.bigint === "string") return BigInt(json.bigint);
  if (typeof json.date === "string") return new Date(json.date);
  check(isObject(json.object));
  return mapValues(json.object, decodeVariable);
}

export function encodeReceipt({ id, at, owner, outcome }: Receipt): string {
  const head = { format: FORMAT, id, at, owner };
  if (outcome.kind === "discarded") return JSON.stringify(head);
  if (outcome.kind === "answered") return JSON.stringify({ ...head, ids: outcome.ids });
  const { code, message, status, errors } = outcome.error;
  return JSON.stringify({ ...head, error: { code, message, status, errors } });
}

export function decodeReceipt(text: string): Receipt | undefined {
  const json = parseEntry(text);
  return json && { ...queuedIn(json), outcome: decodeOutcome(json) };
}

function decodeOutcome({ ids, error }: JsonObject): Outcome {
  if (ids) {
    check(isList(ids) && ids.every((pair) => /^string,(string|number)$/.test(typesOf(pair))));
    return { kind: "answered", ids: ids as RealIds };
  }
  if (!error) return { kind: "discarded" };
  check(isObject(error) && typeof error.code === "string" && typeof error.message === "string");
  const status = typeof error.status === "number" ? error.status : undefined;
  const errors = isList(error.errors) ? (error.errors as GraphQLFormattedError[]) : undefined;
  return {
    kind: "rejected",
    error: new TesseraError(error.code as TesseraErrorCode, error.message, { status, errors }),
  };
}
