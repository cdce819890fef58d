import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import { requestsOf } from "../../client/requests/operation-requests.ts";
import type { Plan } from "../../plan/types.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import type { Operation } from "../../store/operation.ts";
import { PAGES, subjectOf } from "../../store/records/annotations.ts";
import { linksIn } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure } from "../../support/collections.ts";
import type { ChangeTracker } from "./changes.ts";
import type { Steps } from "./slices.ts";

/**
 * An answer changes nothing where it confirms the store, so such data would grow old in the storage however often
 * it was fetched. Now and then, all that an answered query selects is therefore saved again.
 */
export class Renewals {
  readonly #dispatcher: Dispatcher;
  readonly #tracker: ChangeTracker;
  readonly #interval: number;
  readonly #asked = new Set<Operation>();
  #renewedAt = new WeakMap<Operation, number>();
  /** Nothing in the storage is older than this. */
  #oldest = Date.now();
  readonly #walks: Steps<void>[] = [];

  constructor(dispatcher: Dispatcher, tracker: ChangeTracker, interval: number) {
    this.#dispatcher = dispatcher;
    this.#tracker = tracker;
    this.#interval = interval;
  }

  get isEmpty(): boolean {
    return !this.#walks.length;
  }

  /** Returns the function that stops it. */
  start(oldest: number): () => void {
    const { afterRequest } = this.#dispatcher;
    this.#oldest = Math.min(this.#oldest, oldest);
    afterRequest.add(this);
    this.#dispatcher.intercept((send) => (operation, ...rest) => {
      if (operation.document!.kind === "query" && afterRequest.has(this)) this.#asked.add(operation);
      return send(operation, ...rest);
    });
    return () => void afterRequest.delete(this);
  }

  /** The storage has lost data, or soon will, so the next answer to each query is saved whole. */
  renewAll(): void {
    this.#oldest = -Infinity;
    this.#renewedAt = new WeakMap();
  }

  /** A request has ended. */
  notify(): void {
    for (const operation of this.#asked) {
      const { busy, latest } = requestsOf(operation);
      if (busy) continue;
      this.#asked.delete(operation);
      const age = Date.now() - (this.#renewedAt.get(operation) ?? this.#oldest);
      if (latest?.state.kind !== "done" || age < this.#interval) continue;
      this.#renewedAt.set(operation, Date.now());
      this.#walks.push(this.#walk(operation));
      this.#tracker.mark(operation.root, "__typename");
    }
  }

  /** Marks fields until none is left, or the slice is over. Must run inside a transaction. */
  take(isOver: () => boolean): void {
    while (this.#walks.length && !isOver()) if (this.#walks[0]!.next().done) void this.#walks.shift();
  }

  *#walk(operation: Operation): Steps<void> {
    const { values } = operation.store.reader;
    const visited = new Map<Plan, Set<StoreRecord>>();
    const pending: [StoreRecord, Plan][] = [[operation.root, operation.plan("full")]];
    for (const [record, plan] of pending) {
      const seen = ensure(visited, plan, () => new Set());
      if (seen.has(record) || record.freed) continue;
      seen.add(record);
      const { fields } = record;
      for (const key in fields)
        if (!subjectOf(key) && fields[key] !== undefined) this.#tracker.mark(record, key);
      for (const field of shapeOfRecord(plan, record).fields) {
        const pages = fields[PAGES + field.key];
        if (pages || fields[field.key] !== undefined) this.#tracker.mark(record, field.key);
        if (!field.plan) continue;
        for (const linked of linksIn(pages ?? values.goodValue(record, field, operation)))
          pending.push([linked, field.plan]);
      }
      yield;
    }
  }
}
