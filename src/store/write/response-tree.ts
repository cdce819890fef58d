import type { Plan, Shape, ShapeField } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Failure } from "./nulls.ts";
import type { ResponseObject } from "./response-object.ts";

/** A field of a record. */
export interface Slot {
  readonly record: StoreRecord;
  readonly key: string;
}

/** What one response has delivered so far, across its payloads. */
export class ResponseTree {
  root: ResponseObject | undefined;
  readonly objects: ResponseObject[] = [];
  /** The objects with a type condition that only a later part can decide. */
  readonly undecided = new Set<ResponseObject>();
  /** For each error that caused a null, where that null is stored. */
  readonly nulls = new Map<GraphQLFormattedError, Slot>();
  /** The paged lists in which it has staged a reload, each with the object that has the list. */
  readonly staged = new Map<ResponseObject, Set<string>>();
  /** One of its pages has shown that the rows before it are wrong, so the list has to be loaded again. */
  discredits = false;
  /** A newer response has answered for one of its paged lists, and that answer stands. */
  superseded = false;
  /** It has only filled gaps and set plain values, so the store has all of it just as it came. */
  verbatim = true;
  /** The place of its pages in the write order, once it has written one. */
  pagesSentAt: number | undefined;
  /** Few responses need to find objects by their record, so this is built on first use. */
  readonly #byRecord = new Map<StoreRecord, ResponseObject[]>();
  #indexed = 0;
  readonly #failures = new Map<StoreRecord, Map<string, readonly Failure[]>>();

  /** The places in the response where a record occurs. */
  objectsOf(record: StoreRecord): readonly ResponseObject[] {
    for (; this.#indexed < this.objects.length; this.#indexed++) {
      const object = this.objects[this.#indexed]!;
      object.unfold();
      ensure(this.#byRecord, object.record, () => []).push(object);
    }
    return this.#byRecord.get(record) ?? NONE;
  }

  /** The other selections in the response that have delivered the same field of the same record. */
  twinsOf(object: ResponseObject, own: ShapeField): ShapeField[] {
    return (object.parent ? this.objectsOf(object.record) : [object]).flatMap((other) =>
      other.shape.fields.filter(
        (field) =>
          field.key === own.key &&
          (other !== object || field.alias !== own.alias) &&
          other.get(field) != null,
      ),
    );
  }

  /** Gives the objects of one record to another, which it has turned out to be. */
  reassign(old: StoreRecord, record: StoreRecord): readonly ResponseObject[] {
    const objects = this.objectsOf(old);
    this.#byRecord.delete(old);
    const others = ensure(this.#byRecord, record, () => []);
    for (const object of objects) {
      object.record = record;
      others.push(object);
    }
    return objects;
  }

  /** The nulls that errors have left in a field, under any of its response keys. */
  failuresAt(record: StoreRecord, key: string): readonly Failure[] {
    return this.#failures.get(record)?.get(key) ?? NONE;
  }

  /** A record that occurs many times fails in the same way each time, which is kept once. */
  addFailures(record: StoreRecord, key: string, failures: readonly Failure[]): readonly Failure[] {
    const known = this.failuresAt(record, key);
    if (!failures.length) return known;
    const byName = new Map<string, Failure>();
    for (const failure of [...known, ...failures]) {
      const { position, causes, errors } = failure;
      ensure(byName, JSON.stringify([position, causes, errors.map(({ message }) => message)]), () => failure);
    }
    for (const { errors } of failures) for (const error of errors) this.nulls.set(error, { record, key });
    const all = [...byName.values()];
    ensure(this.#failures, record, () => new Map()).set(key, all);
    return all;
  }
}

/** An object's shape under a plan, by what is now known of its type conditions. */
export function shapeOfObject(plan: Plan, object: ResponseObject): Shape {
  return object.shape.plan === plan && !object.shape.guessed
    ? object.shape
    : shapeOfRecord(plan, object.record);
}
