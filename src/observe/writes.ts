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
  readonly fields: [record: StoreRecord, key: string][];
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
  }

  readonly fieldSet = (record: StoreRecord, key: string): void => {
    const { origin, layer } = this.#store.transactions;
    const subject = subjectOf(key);
    if (!origin || subject === undefined || (layer && this.#reported.has(layer))) return;
    const { fields } = this.#batchOf(origin, layer);
    fields.push([record, subject]);
    this.#store.journal.add(() => fields.pop());
  };

  /** The writer fills a record that nothing has read without telling anyone. */
  recordMade(record: StoreRecord): void {
    for (const key in record.fields) if (!isAnnotation(key)) this.fieldSet(record, key);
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
    const { sentAt } = layer ?? origin;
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
  for (const [record, key] of fields)
    if (key !== "__typename") ensure(byRecord, record, () => new Set()).add(key);
  return [...byRecord].map(([record, keys]) => ({
    record: recordName(record),
    fields: [...keys].map(fieldLabel),
  }));
}
