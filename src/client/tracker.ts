import type { Compiled } from "../document/compile.ts";
import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { equal } from "../support/json.ts";
import type { Retainer } from "../store/collector.ts";
import type { Entity } from "../store/entity.ts";
import { inspect } from "../store/inspect.ts";
import type { Inspection } from "../store/inspect.ts";
import type { Operation } from "../store/operation.ts";
import { engineOf } from "./engine.ts";
import type { Engine } from "./engine.ts";
import { Exchange } from "./exchange.ts";
import type { ExchangeObserver } from "./exchange.ts";
import { SPREAD } from "./failed-parts.ts";
import type { QueryOptions, RequestOptions } from "./types.ts";

type Loss = readonly [error: TesseraError, at: number];

interface Listener {
  notify(): void;
}

/** The requests of one operation: which are under way, what they failed to bring, and when to send another. */
export class Tracker implements ExchangeObserver {
  readonly operation: Operation;
  readonly engine: Engine;
  /** Its own requests under way, and those for its further pages. */
  readonly exchanges = new Set<Exchange>();
  /** Its newest own request. */
  latest: Exchange | undefined;
  /** Told of every payload. */
  readonly listeners = new Set<Listener>();
  /** Fragments that lack data. Records tell them of arrivals, so they hear only of starts, ends and losses. */
  readonly waiting = new Set<Listener>();
  /** For the requests that the client sends by itself. */
  options: RequestOptions = {};
  /** It may never be refetched: it is a fixture, or is being rendered on a server. */
  offline = false;
  /** When a preload that no component has taken up was sent, by `performance.now()`. */
  preloadedAt = -Infinity;
  /** Its running query watchers, oldest first. */
  readonly #readers = new Map<object, QueryOptions>();
  #everOnline = false;
  #cacheOnly = false;
  /** The write as of which the store was found to hold all of it, deferred parts too. */
  wholeAsOf: object | undefined;
  #watchers = 0;
  #lost: WeakMap<Entity, Map<string, Loss>> | undefined;
  /** When a refetch was last found to be of no use. */
  #checkedAt = 0;
  #repairing = false;
  /** The requests that end with the last watcher. */
  readonly #watched = new WeakSet<Exchange>();

  constructor(operation: Operation) {
    this.operation = operation;
    this.engine = engineOf(operation.cache);
    // A ref written by hand has no request of its own, so any request may be the one that it waits for.
    if (!operation.document) this.engine.afterExchange.add(() => this.changed());
  }

  hold(watcher: Retainer): void {
    this.#watchers++;
    this.operation.cache.collector.hold(this.operation, watcher);
  }

  release(watcher: Retainer): void {
    this.operation.cache.collector.release(this.operation, watcher);
    if (--this.#watchers) return;
    for (const exchange of [...this.exchanges]) if (this.#watched.has(exchange)) exchange.abort();
  }

  /** Notes that a query watcher has started, or without `options` that it has stopped. */
  attend(reader: object, options: QueryOptions | undefined): void {
    const readers = this.#readers;
    if (options) readers.set(reader, options);
    else readers.delete(reader);
    let online: QueryOptions | undefined;
    for (const each of readers.values())
      if ((online = each.fetchPolicy === "cache-only" ? undefined : each)) break;
    this.options = online ?? this.options;
    this.#everOnline ||= !!online;
    this.#cacheOnly = readers.size ? !online : !this.#everOnline;
  }

  /** A request under way that answers for `operation` as well as a new one would. */
  joinable(operation: Operation, { headers, extensions }: RequestOptions): Exchange | undefined {
    return [...this.exchanges].findLast(
      (each) =>
        each.operation.document === operation.document &&
        each.operation.variables.key === operation.variables.key &&
        each.sentAt > this.engine.changedAt &&
        equal([each.options.headers, each.options.extensions], [headers, extensions]),
    );
  }

  /** Joins or sends a request for this operation, or for one that loads a further page of it. */
  fetch(options = this.options, automatic = false, operation = this.operation): Exchange {
    let exchange = this.joinable(operation, options);
    if (!exchange) void this.follow((exchange = new Exchange(operation, options, automatic))).send();
    return exchange;
  }

  follow(exchange: Exchange): Exchange {
    if (exchange.operation === this.operation) {
      this.latest = exchange;
      this.#lost = undefined;
    }
    if (this.#watchers) this.#watched.add(exchange);
    this.exchanges.add(exchange);
    exchange.observers.add(this);
    this.changed();
    // A request can start during a render, when React must not hear of it yet.
    queueMicrotask(() => this.operation.cache.flush());
    return exchange;
  }

  progressed(exchange: Exchange): void {
    if (exchange.ended) {
      this.exchanges.delete(exchange);
      if (exchange.cancelled && exchange === this.latest)
        this.latest = [...this.exchanges].findLast((each) => each.operation === this.operation);
      if (!exchange.error && this.engine.invalidatedAt > exchange.sentAt) {
        this.operation.cache.queue.add({ notify: () => this.exchanges.size || this.refreshInvalidated() });
      }
    }
    this.changed(exchange.ended);
  }

  lost(exchange: Exchange, record: Entity, key: string, error: TesseraError): void {
    if (exchange.operation === this.operation && exchange !== this.latest) return;
    const keys = ensure((this.#lost ??= new WeakMap<Entity, Map<string, Loss>>()), record, () => new Map());
    if (!keys.has(key)) keys.set(key, [error, this.operation.cache.order.tick()]);
    if (!exchange.response!.finished) this.operation.cache.queue.add(this.#wakeWaiting);
  }

  readonly #wakeWaiting = { notify: (): void => this.changed() };

  changed(wakeWaiting = true): void {
    const { queue } = this.operation.cache;
    for (const listener of this.listeners) queue.add(listener);
    if (wakeWaiting) for (const listener of this.waiting) queue.add(listener);
  }

  refreshInvalidated(): void {
    if (!this.#watchers || !this.#refetchable) return;
    // Beneath the optimistic changes, which can cover a stale field.
    if (this.operation.cache.transact(() => this.#inspect()).invalidated) this.fetch();
  }

  /** Why a fragment's fields will not come, if a response has said so since `forgivenAt`. */
  lossOf(record: Entity, fragment: Compiled, forgivenAt: number): TesseraError | undefined {
    const lost = this.#lost;
    if (!lost) return undefined;
    let found: TesseraError | undefined;
    const check = (holder: Entity, key: string): void => {
      const [error, at = 0] = lost.get(holder)?.get(key) ?? [];
      if (at > forgivenAt) found ??= error;
    };
    check(record, SPREAD + fragment.name);
    inspect(record, this.operation.plan("full", fragment), check);
    return found;
  }

  hasLost(record: Entity, key: string): boolean {
    return !!(this.#lost?.get(record)?.has(key) || this.latest?.error);
  }

  /**
   * The outlook for data that has been missing since a given time: nothing while it may still come, or else why not.
   * If no request has been tried since then and `act` is set, the query is sent once more.
   */
  outlook(since: number, act: boolean, missing: () => TesseraError | undefined): TesseraError | undefined {
    const { latest, operation } = this;
    if ((operation.document ? this.exchanges : this.engine.exchanges).size) return undefined;
    if (latest?.error && (latest.endedAt > since || !this.#refetchable)) return latest.error;
    if (!this.#refetchable || Math.max(latest?.sentAt ?? 0, this.#checkedAt) > since) return missing();
    if (act && !this.#repairing) {
      this.#repairing = true;
      queueMicrotask(this.#repair);
    }
    return undefined;
  }

  /** Sends the query once more for inline deferred fields that are absent, though no response failed to bring them. */
  completeParts(since: number): void {
    if (!this.#lost && !this.latest?.error) this.outlook(since, true, () => undefined);
  }

  readonly #repair = (): void => {
    const { cache } = this.operation;
    const { afterExchange, exchanges } = this.engine;
    if (this.exchanges.size || !this.#watchers) return void (this.#repairing = false);
    const { missing, partial, unfinished } = this.#inspect();
    // Another query's stream, or the mutation behind an incomplete optimistic change, may yet bring the rest.
    if ((unfinished && exchanges.size) || (cache.layers.size && !this.#lacksUntouchedData())) {
      return void afterExchange.add(this.#repairSoon);
    }
    this.#repairing = false;
    if (missing || partial) this.fetch(this.options, true);
    else this.#checkedAt = cache.order.tick();
    this.changed();
    cache.flush();
  };

  /** Whether data is missing beneath the optimistic changes, in a record that none of them has written. */
  #lacksUntouchedData(): boolean {
    const { cache, root } = this.operation;
    let found = false;
    const note = (record: Entity): void => {
      found ||= ![...cache.layers].some((layer) => layer.needs?.written.has(record));
    };
    return cache.transact(() => inspect(root, this.operation.plan("full"), note)).partial || found;
  }

  /** Asks the watchers again, since the response that has ended may have mended what they lacked. */
  readonly #repairSoon = (): void => {
    this.engine.afterExchange.delete(this.#repairSoon);
    this.#repairing = false;
    this.changed();
  };

  get #refetchable(): boolean {
    return this.operation.document?.kind === "query" && !this.offline && !this.#cacheOnly;
  }

  #inspect(): Inspection {
    return inspect(this.operation.root, this.operation.plan("full"), () => {});
  }
}

export function trackerOf(operation: Operation): Tracker {
  return (operation.tracker ??= new Tracker(operation)) as Tracker;
}

export function missingData(name: string | undefined, cure: string | false): TesseraError {
  return failure("MISSING_DATA", `The store lacks data for ${name ?? "the query"}.`, cure);
}
