import type { Layer } from "../store/order/layer.ts";
import type { Origin } from "../store/order/write-order.ts";
import type { StoreParts } from "../store/parts.ts";
import { isAnnotation, subjectOf } from "../store/records/annotations.ts";
import type { StoreRecord } from "../store/records/record.ts";
import { ensure } from "../support/collections.ts";
import { fieldLabel, recordName } from "./names.ts";
import type { WriteEvent } from "./types.ts";

/** The fields that one writer has set in one notification pass. */
interface Batch {
  readonly time: number;
  readonly source: WriteEvent["source"];
  readonly requestId: number | undefined;
  /** With no key, the record is new, and all its fields are meant. */
  readonly fields: [record: StoreRecord, key: string | undefined][];
}

/** Gathers the fields that are set into `write` events. What a transaction takes back is left out. */
export class Writes {
  readonly #store: StoreParts;
  readonly #requestIdAt: (sentAt: number) => number | undefined;
  readonly #announce: (event: () => WriteEvent | undefined) => void;
  /** By the writer's place in the write order; negated for a layer, which shares that with its mutation. */
  readonly #batches = new Map<number, Batch>();
  /** A layer is applied again around every other write, which is no news. */
  readonly #reported = new WeakSet<Layer>();
  /** What each pending layer has changed, by its place in the write order. */
  readonly #guesses = new Map<number, WriteEvent["changes"]>();

  /** `announce` is given an event as soon as it begins, and must ask for it only after the transaction. */
  constructor(
    store: StoreParts,
    requestIdAt: (sentAt: number) => number | undefined,
    announce: (event: () => WriteEvent | undefined) => void,
  ) {
    this.#store = store;
    this.#requestIdAt = requestIdAt;
    this.#announce = announce;
    for (const layer of store.transactions.layers) this.#reported.add(layer);
    store.records.observers.push(this.#set);
    store.records.bypassed.add(this.#made);
  }

  stop(): void {
    const { observers, bypassed } = this.#store.records;
    observers.splice(observers.indexOf(this.#set), 1);
    bypassed.delete(this.#made);
  }

  readonly #set = (record: StoreRecord, key: string): void => {
    const subject = subjectOf(key);
    if (subject !== undefined) this.#note(record, subject);
  };

  readonly #made = (record: StoreRecord, collected?: string): void => {
    if (collected === undefined) this.#note(record, undefined);
  };

  #note(record: StoreRecord, key: string | undefined): void {
    const { origin, layer } = this.#store.transactions;
    if (!origin || (layer && this.#reported.has(layer))) return;
    const { fields } = this.#batchOf(origin, layer);
    fields.push([record, key]);
    this.#store.journal.add(() => fields.pop());
  }

  /** A request has ended. If it came to nothing, its optimistic change is taken back. */
  settled(sentAt: number, requestId: number, answered: boolean): void {
    const time = performance.now();
    this.#announce(() => {
      const changes = this.#guesses.get(sentAt);
      this.#guesses.delete(sentAt);
      return changes && !answered
        ? { type: "write", time, source: "rollback", requestId, changes }
        : undefined;
    });
  }

  #batchOf(origin: Origin, layer: Layer | undefined): Batch {
    const sentAt = layer?.madeAt ?? origin.sentAt;
    const place = layer ? -sentAt : sentAt;
    return ensure(this.#batches, place, () => {
      const requestId = this.#requestIdAt(sentAt);
      const source = layer ? "optimistic" : requestId === undefined ? "local" : "response";
      const batch: Batch = { time: performance.now(), source, requestId, fields: [] };
      this.#announce(() => {
        this.#batches.delete(place);
        const changes = changesOf(batch);
        if (layer) this.#reported.add(layer);
        if (layer && requestId !== undefined) this.#guesses.set(sentAt, changes);
        return changes.length ? { type: "write", time: batch.time, source, requestId, changes } : undefined;
      });
      return batch;
    });
  }
}

function changesOf({ fields }: Batch): WriteEvent["changes"] {
  const byRecord = new Map<StoreRecord, Set<string>>();
  for (const [record, named] of fields) {
    for (const key of named === undefined ? Object.keys(record.fields) : [named]) {
      if (key !== "__typename" && !isAnnotation(key)) ensure(byRecord, record, () => new Set()).add(key);
    }
  }
  return [...byRecord].map(([record, keys]) => ({
    record: recordName(record),
    fields: [...keys].map(fieldLabel),
  }));
}
