import { ensure } from "../../support/collections.ts";
import { undoAll } from "../records/journal.ts";
import type { Journal } from "../records/journal.ts";
import type { Notifier } from "../records/notifier.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import type { Layer } from "./layer.ts";
import type { Origin, WriteOrder } from "./write-order.ts";

/** Names one state of the store's contents. */
export interface Version {
  readonly at: number;
  /** It came from a query. */
  readonly fetched: boolean;
  /** That query's `Origin.round`, or 0. */
  readonly round: number;
}

interface Parts {
  readonly records: Records;
  readonly journal: Journal;
  readonly notifier: Notifier;
  readonly order: WriteOrder;
}

/** Runs each change to the records beneath the optimistic layers, whole or not at all, with one notification pass. */
export class Transactions {
  /** Who is writing; set only inside a transaction. */
  origin: Origin | undefined;
  /** The layer that is being applied. */
  layer: Layer | undefined;
  version: Version = { at: 0, fetched: false, round: 0 };
  /** When the store was last emptied. */
  resetAt = 0;
  /** Oldest first. */
  readonly layers = new Set<Layer>();
  #afterCommit: (() => void)[] = [];
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
    parts.records.observers.push((record, key, before) => this.#noteCovered(record, key, before));
  }

  /** Runs `work` on the records without their optimistic changes. If it throws, nothing is written. */
  run<Value>(work: () => Value, origin?: Origin): Value {
    if (this.origin) return this.#attempt(work, origin ?? this.origin);
    const { notifier, order } = this.#parts;
    try {
      return notifier.hold(() => this.#outermost(work, origin ?? { kind: "local", sentAt: order.tick() }));
    } finally {
      notifier.flush();
    }
  }

  /** Runs `task` once the transaction under way stands, ahead of its notifications; with none under way, at once. */
  afterCommit(task: () => void): void {
    if (!this.origin) return task();
    this.#afterCommit.push(task);
    this.#parts.journal.add(() => (this.#afterCommit = this.#afterCommit.filter((each) => each !== task)));
  }

  addLayer(layer: Layer): void {
    this.layers.add(layer);
    if (this.origin) return;
    this.#parts.notifier.hold(() => this.#apply(layer));
    this.contentsChanged();
    this.#parts.notifier.flush();
  }

  /** Must run inside a transaction, where the layer is lifted already. */
  removeLayer(layer: Layer): void {
    if (this.layers.delete(layer)) this.contentsChanged();
  }

  contentsChanged(by?: Origin): void {
    this.version = { at: this.#parts.order.tick(), fetched: by?.kind === "query", round: by?.round ?? 0 };
  }

  /** Drops all records and layers. Must run inside a transaction. */
  empty(): void {
    const { records, journal, order } = this.#parts;
    const { resetAt } = this;
    const layers = [...this.layers];
    journal.add(() => {
      this.resetAt = resetAt;
      for (const layer of layers) this.layers.add(layer);
    });
    records.clear();
    this.resetAt = order.tick();
    this.layers.clear();
  }

  #outermost<Value>(work: () => Value, origin: Origin): Value {
    const { journal } = this.#parts;
    if (this.layers.size) for (const layer of [...this.layers].reverse()) undoAll(layer.undo);
    journal.open();
    try {
      return this.#attempt(work, origin);
    } finally {
      if (journal.close().length) this.contentsChanged(origin);
      for (const layer of this.layers) this.#apply(layer);
      if (this.#afterCommit.length) for (const task of this.#afterCommit.splice(0)) task();
    }
  }

  #apply(layer: Layer): void {
    const { journal } = this.#parts;
    this.layer = layer;
    layer.footprint = { read: new Map(), written: new Map(), covered: [] };
    layer.thrown = undefined;
    journal.open();
    try {
      this.#attempt(layer.apply, {
        kind: "optimistic",
        sentAt: layer.mutation.sentAt,
        read: layer.footprint.read,
      });
    } catch (error) {
      layer.thrown = { error };
    }
    layer.undo = journal.close();
    this.layer = undefined;
  }

  #attempt<Value>(work: () => Value, origin: Origin): Value {
    const { journal } = this.#parts;
    const outer = this.origin;
    const { mark } = journal;
    this.origin = origin;
    try {
      return work();
    } catch (error) {
      journal.rollBackTo(mark);
      throw error;
    } finally {
      this.origin = outer;
    }
  }

  #noteCovered(record: StoreRecord, key: string, before: unknown): void {
    const footprint = this.layer?.footprint;
    if (!footprint) return;
    ensure(footprint.written, record, () => new Set()).add(key);
    footprint.covered.push(before);
  }
}
