import type { Plan, ShapeField } from "../plan/types.ts";
import { shapeOfRecord } from "../store/identity/shapes.ts";
import type { Operation } from "../store/operation.ts";
import type { Reader } from "../store/read/reader.ts";
import { blank, isRoot } from "../store/records/record.ts";
import type { Fields, StoreRecord } from "../store/records/record.ts";
import { OwnDataReader } from "../store/write/own-data.ts";
import { objectsIn } from "../store/write/response-object.ts";
import type { ResponseObject } from "../store/write/response-object.ts";
import type { ResponseWriter } from "../store/write/response-writer.ts";
import { NONE } from "../support/collections.ts";
import { isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";

/** Which payload brought each thing. The first is 0. */
interface Arrivals {
  readonly object: number;
  readonly fields: Fields<number>;
  /** For each item of each streamed list. */
  readonly items: Fields<number[]>;
}

/** The other side cannot know what this one has written to a local field, so both show its `initial`. */
function withUnwrittenLocals(reader: Reader): Pick<Reader, "freezes" | "readField"> {
  return {
    freezes: reader.freezes,
    readField(record, field, plan) {
      const initial = field.policy?.initial ?? null;
      const namesRecords = field.plan && (isList(initial) ? initial.length > 0 : initial !== null);
      return namesRecords ? reader.readField(record, field, plan) : initial;
    },
  };
}

/**
 * A response's own data, with the history of its arrival. Server and browser read it at different moments,
 * and agree because both take a selection as it was at the first payload that completed it.
 */
export class ResponseHistory {
  readonly #response: ResponseWriter;
  #latest = -1;
  /** Empty if everything came at once. */
  readonly #arrivals = new Map<ResponseObject, Arrivals>();
  /** The objects that may still gain something. */
  readonly #open = new Set<ResponseObject>();

  constructor(response: ResponseWriter) {
    this.#response = response;
  }

  /** Takes note of what the payload that was just written has brought. */
  advance(last: boolean): void {
    this.#latest++;
    if (this.#latest === 0 && !last) this.#add(this.#response.tree.root!);
    for (const object of this.#open) if (this.#note(object)) this.#open.delete(object);
  }

  /** The places in the response where a record occurs. */
  objectsOf(record: StoreRecord): readonly ResponseObject[] {
    const { tree } = this.#response;
    if (this.#latest < 0) return NONE;
    return isRoot(record) ? [tree.root!, ...tree.objectsOf(record)] : tree.objectsOf(record);
  }

  /** The payload with which an object had all that a masked plan requires, or Infinity if it has not yet. */
  readyAt(object: ResponseObject, plan: Plan): number {
    const arrivals = this.#arrivals.get(object);
    let ready = arrivals?.object ?? 0;
    for (const field of shapeOfRecord(plan, object.record, () => false).fields) {
      if (field.local) continue;
      const at = arrivals ? arrivals.fields[field.alias] : 0;
      if (at === undefined || object.get(field) === undefined) return Infinity;
      ready = Math.max(ready, at);
      for (const child of field.plan ? objectsIn(this.#valueAt(object, field, at)) : NONE) {
        ready = Math.max(ready, this.readyAt(child, field.plan!));
      }
    }
    return ready;
  }

  /** The result as it was after a payload. Its refs lead to the store's records. */
  dataAt(object: ResponseObject, plan: Plan, at: number): JsonObject {
    const { reader } = (plan.context as Operation).store;
    return new OwnDataReader(withUnwrittenLocals(reader), (each, field) =>
      this.#valueAt(each, field, at),
    ).read(object, plan);
  }

  #add(object: ResponseObject): void {
    this.#arrivals.set(object, { object: this.#latest, fields: blank(), items: blank() });
    this.#open.add(object);
  }

  /** Tells whether the object is whole. */
  #note(object: ResponseObject): boolean {
    const { fields, items } = this.#arrivals.get(object)!;
    let whole = !object.shape.guessed;
    for (const field of object.shape.fields) {
      if (field.local) continue;
      const { alias } = field;
      const value = object.get(field);
      const stream = this.#response.streamOf(object, alias);
      let added = fields[alias] === undefined && value;
      if (stream) {
        const known = items[alias] ?? [];
        items[alias] = known;
        added = stream.items.slice(known.length);
        while (known.length < stream.items.length) known.push(this.#latest);
      }
      for (const child of objectsIn(added)) this.#add(child);
      if (value !== undefined) fields[alias] ??= this.#latest;
      whole &&= fields[alias] !== undefined && stream?.state !== "open";
    }
    return whole;
  }

  #valueAt(object: ResponseObject, field: ShapeField, at: number): unknown {
    const arrivals = this.#arrivals.get(object);
    const value = object.get(field);
    if ((arrivals?.fields[field.alias] ?? 0) > at) return undefined;
    const items = arrivals?.items[field.alias];
    return items && isList(value) ? value.filter((_, index) => items[index]! <= at) : value;
  }
}
