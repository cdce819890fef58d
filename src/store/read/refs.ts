import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import { failure } from "../../support/errors.ts";
import { copy, isObject } from "../../support/json.ts";
import type { Identifier } from "../identity/identifier.ts";
import type { Identities } from "../identity/identities.ts";
import { GUESS, isGone, isStored } from "../records/annotations.ts";
import { isEmbedded, isRoot } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import { viewOf } from "./result.ts";

interface Parts {
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly identities: Identities;
  readonly identifier: Identifier;
}

/** `store.root`: stands for the query root of whichever store it is given to. */
export const ROOT: object = Object.freeze({});

export function notARef(value: unknown): Error {
  return failure(
    "DOCUMENT",
    `Expected a ref, but got ${isObject(value) ? "an object with no identity" : String(value)}.`,
    process.env.NODE_ENV !== "production" &&
      "Pass an object from a query or fragment result as it is: a copy, or one sent from a Server Component, " +
        "is a ref only if it has `__typename` and its key fields, and a client is at hand.",
  );
}

/** Follows refs to one store's records. A ref is an object from a result, or `{ __typename, ...key fields }`. */
export class Refs {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Nothing for a value that is no ref. */
  readonly find = (ref: unknown): StoreRecord | undefined => {
    return (
      this.#ofResult(ref) ?? (isObject(ref) ? this.#parts.identifier.ofPlain(ref, this.find) : undefined)
    );
  };

  recordOf(ref: unknown): StoreRecord {
    const record = this.find(ref);
    if (!record) throw notARef(ref);
    return record;
  }

  /** The record to write to. It stores the key of a ref that was written by hand. Must run inside a transaction. */
  recordToWrite(ref: unknown): StoreRecord {
    const { records, identities, identifier } = this.#parts;
    const known = this.#ofResult(ref);
    if (known && (isStored(known) || isEmbedded(known))) return known;
    if (known) {
      // Such is an optimistic row beneath its layer, which must not come to look like a server's.
      const revived = identities.revive(known);
      if (!isGone(revived)) records.set(revived, GUESS, true);
      return revived;
    }
    const found = isObject(ref) && identifier.ofPlain(ref, this.find);
    if (!found) throw notARef(ref);
    const record = identities.revive(found);
    if (isRoot(record)) return record;
    if (!isStored(record)) records.set(record, GUESS, true);
    const typename = ref.__typename as string;
    if (record.fields.__typename === undefined) records.set(record, "__typename", typename);
    for (const rule of identifier.rulesOfPlain(typename, ref).rules) {
      for (const { key } of rule.fields)
        if (record.fields[key] === undefined) records.set(record, key, this.storedForm(ref[key]));
    }
    return record;
  }

  /** A value that was written by hand and has no selection, as a link if it is a ref. Must run inside a transaction. */
  storedForm(value: unknown): unknown {
    if (typeof value !== "object") return value;
    return this.find(value) ? this.recordToWrite(value) : copy(value);
  }

  /** Whether a type condition is known not to hold for a record. */
  excludes(record: StoreRecord, on: string): boolean {
    return !isRoot(record) && this.#parts.types.answer(record.typename, on) === false;
  }

  #ofResult(ref: unknown): StoreRecord | undefined {
    if (ref === ROOT) return this.#parts.records.root;
    const view = viewOf(ref);
    // Each store has type knowledge of its own, so that tells whose result this is.
    return view?.plan.context.types === this.#parts.types
      ? this.#parts.identities.live(view.record)
      : undefined;
  }
}
