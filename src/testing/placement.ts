// The one file of the kit that reaches into the client and the store.
import { engineOfClient } from "../client/client.ts";
import { Exchange } from "../client/exchange.ts";
import { Tracker } from "../client/tracker.ts";
import type { Client } from "../client/types.ts";
import { compileDefinition } from "../document/compile.ts";
import type { Compiled } from "../document/compile.ts";
import type { Definition } from "../document/definition.ts";
import type { Cache } from "../store/cache.ts";
import type { Retainer } from "../store/collector.ts";
import { isEmbedded, keyOfRecord } from "../store/entity.ts";
import type { Entity } from "../store/entity.ts";
import { Operation } from "../store/operation.ts";
import type { StoreOptions } from "../store/options.ts";
import { read } from "../store/reader.ts";
import { viewOf } from "../store/view.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";

export type Path = readonly (string | number)[];

/** What a client has been told or has learnt about types. */
export interface Knowledge {
  readonly options: StoreOptions;
  /** Changes when the store is emptied. */
  readonly resetAt: number;
  holds(typename: string, on: string): boolean | undefined;
  /** The field that some document has marked with `@identity`. */
  markedKey(typename: string): string | undefined;
}

/** A fixture's whole response, as far as it has come. */
export interface Delivery {
  readonly data: JsonObject;
  readonly failures: readonly { readonly path: Path; readonly label: string; readonly error: TesseraError }[];
  /** Answers to type conditions, for the store to remember. */
  readonly answers: readonly (readonly [typename: string, on: string, holds: boolean])[];
  /** Some part is still pending. */
  readonly open: boolean;
}

export function knowledgeOf(client: Client): Knowledge {
  const cache = (engineOfClient(client) as { cache: Cache } | undefined)?.cache;
  if (!cache)
    throw failure("DOCUMENT", "The fixture's `client` is not a client.", "Pass what createClient returns.");
  return {
    options: cache.options,
    resetAt: cache.resetAt,
    holds: (typename, on) => cache.conditions.answer(typename, on),
    markedKey: (typename) => cache.identities.remembered.get(typename)?.[0],
  };
}

/** Names the record behind a ref, unless that record belongs to its fixture alone. */
export function identityOf(ref: object): string | undefined {
  const { record } = viewOf(ref)!;
  return isEmbedded(record) ? undefined : keyOfRecord(record);
}

/** Stands in for the requests of a fixture's query: it never sends one, so a failure is for good. */
class FixtureTracker extends Tracker {
  override offline = true;
  /** The error of the part that is being failed, in place of the one that the client would word. */
  failing: TesseraError | undefined;
  delivering = false;
  readonly readers = new Set<Retainer>();
  deserted = false;
  failureRead = false;

  override hold(watcher: Retainer): void {
    this.readers.add(watcher);
    super.hold(watcher);
  }

  override release(watcher: Retainer): void {
    this.readers.delete(watcher);
    // A suspended reader lets go during the delivery that it waited for. Any other has unmounted.
    this.deserted ||= !this.delivering;
    super.release(watcher);
  }

  override fetch(): never {
    throw failure(
      "DOCUMENT",
      "A fixture has no server to load more from.",
      "To try pagination, render the query over schemaTransport or mockTransport.",
    );
  }

  override lost(exchange: Exchange, record: Entity, key: string, error: TesseraError): void {
    super.lost(exchange, record, key, this.failing ?? error);
  }

  override lossOf(record: Entity, fragment: Compiled): TesseraError | undefined {
    const error = super.lossOf(record, fragment, 0);
    // React renders a failing component again at once, before it gives up on it.
    if (error && !this.delivering) queueMicrotask(() => (this.failureRead = true));
    return error;
  }
}

/** A made-up query in a client's store, whose response is fed by hand. */
export class Placement {
  /** The query with the fields that the client adds. */
  readonly query: Definition;
  readonly #operation: Operation;
  readonly #tracker: FixtureTracker;
  readonly #resetAt: number;
  readonly #failed = new Set<string>();
  #exchange: Exchange | undefined;

  /** `ownRoot` keeps the query's made-up field out of the store's root, and so out of its snapshots. */
  constructor(client: Client, query: Definition, variables: JsonObject, ownRoot: boolean) {
    const { cache } = engineOfClient(client);
    const compiled = (this.query = compileDefinition(query, cache.options));
    const operation = new Operation(cache, compiled, { given: variables, values: variables, key: "" });
    if (ownRoot) operation.renewRoot();
    this.#operation = operation;
    this.#tracker = operation.tracker = new FixtureTracker(operation);
    this.#resetAt = cache.resetAt;
  }

  /** The query's masked result. */
  get data(): JsonObject {
    return read(this.#operation.root, this.#operation.plan("masked")).data!;
  }

  /** Some reader is waiting for a part. */
  get awaited(): boolean {
    return this.#tracker.waiting.size > 0;
  }

  /** Some reader is subscribed, and has its data. */
  get shown(): boolean {
    return this.#tracker.readers.size > this.#tracker.waiting.size;
  }

  /** Some reader has unmounted. */
  get deserted(): boolean {
    return this.#tracker.deserted;
  }

  /** An earlier render has come upon a failed part. */
  get failureRead(): boolean {
    return this.#tracker.failureRead;
  }

  /** Writes the first delivery. This may be during a render, so watchers hear of it a moment later. */
  start(delivery: Delivery): void {
    const operation = this.#operation;
    const { cache } = operation;
    const postponed = [...cache.queue];
    cache.queue.clear();
    cache.queue.add({
      notify() {
        postponed.push(...cache.queue);
        cache.queue.clear();
      },
    });
    queueMicrotask(() => {
      for (const watcher of postponed) cache.queue.add(watcher);
      cache.flush();
    });

    const exchange = (this.#exchange = this.#tracker.follow(new Exchange(operation, {})));
    // A part that is pending for ever must not pass for a request that others could wait for.
    this.#tracker.engine.exchanges.delete(exchange);
    this.#write(delivery);
    cache.collector.hold(operation, {});
  }

  /** Writes what a later delivery adds. */
  advance(delivery: Delivery): void {
    if (this.#operation.cache.resetAt !== this.#resetAt) return this.#exchange!.abort();
    this.#tracker.delivering = true;
    try {
      this.#write(delivery);
    } finally {
      this.#tracker.delivering = false;
    }
  }

  #write({ data, failures, answers, open }: Delivery): void {
    const { cache } = this.#operation;
    const exchange = this.#exchange!;
    cache.transact(() => {
      for (const answer of answers) cache.conditions.learn(...answer);
      if (!exchange.started) {
        const hasNext = open || failures.length > 0;
        // Announcing a part tells the client that a null is a null, and no placeholder.
        exchange.receive({ data, hasNext, pending: hasNext ? [{ id: "all", path: [] }] : [] });
      }
      // The writer skips what it already has, so each delivery can bring the whole tree.
      exchange.receive({ incremental: [{ id: "all", data }], hasNext: true });
      for (const { path, label, error } of failures) {
        const place = `${path.join(".")} ${label}`;
        if (this.#failed.has(place)) continue;
        this.#failed.add(place);
        this.#tracker.failing = error;
        const errors = [{ message: error.message }];
        exchange.receive({ incremental: [{ path, label, data: null, errors }], hasNext: true });
        this.#tracker.failing = undefined;
      }
      if (!open) exchange.receive({ hasNext: false });
    });
    if (exchange.error) throw exchange.error;
  }
}
