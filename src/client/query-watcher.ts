import { bindVariables } from "../document/variables.ts";
import { NONE } from "../support/collections.ts";
import { aborted, failure } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import { inspect } from "../store/inspect.ts";
import { Operation } from "../store/operation.ts";
import { DataWatcher } from "./data-watcher.ts";
import type { Exchange } from "./exchange.ts";
import { poll } from "./poll.ts";
import { handled, IDLE, sameOrNew } from "./result.ts";
import { missingData, trackerOf } from "./tracker.ts";
import type { Result, WatchSettings } from "./types.ts";

/** Follows one query under one fetch policy. */
export class QueryWatcher extends DataWatcher<Result> {
  readonly #settings: WatchSettings;
  #result = IDLE;
  /** Requests that ended before this time are not this watcher's. */
  #startedAt = Infinity;
  /** The request that it sent or joined when it started. */
  #first: Exchange | undefined;
  /** The newest request that has answered it. */
  #answer: Exchange | undefined;
  #cached: { readonly partial: boolean; readonly errors: readonly GraphQLFormattedError[] } | undefined;
  #missing: TesseraError | undefined;
  #stopPolling: (() => void) | undefined;
  /** A response from elsewhere, even one that has ended, which stands in for its first request. */
  declare handed?: Exchange;

  constructor(operation: Operation, settings: WatchSettings) {
    super(trackerOf(operation), operation.document!);
    this.#settings = settings;
    if (process.env.NODE_ENV !== "production") checkFetchPolicy(settings);
  }

  readonly refetch = (): Promise<Result> =>
    this.run(() => (this.#first = this.tracker.fetch(this.#settings)));

  readonly fetchMore = ({ variables }: { readonly variables?: object }): Promise<Result> =>
    this.run(() => {
      const { cache, document, tracker } = this;
      const bound = bindVariables(document, { ...this.#settings.variables, ...variables }, cache.options);
      return tracker.fetch(this.#settings, false, new Operation(cache, document, bound));
    });

  /** Settles when a request has ended: the one that `send` gives, or else the one that starting the watcher sends. */
  run(send?: () => Exchange, signal?: AbortSignal): Promise<Result> {
    const { tracker } = this;
    const promise = new Promise<Result>((resolve, reject) => {
      if (signal?.aborted) throw aborted(signal.reason);
      // A watcher that has subscribers stops with the last of them, and takes this request with it.
      const unsubscribe = this.active ? undefined : this.subscribe(() => {});
      const finish = (error: unknown, result?: Result): void => {
        tracker.listeners.delete(listener);
        signal?.removeEventListener("abort", onAbort);
        unsubscribe?.();
        if (result) resolve(result);
        else reject(error);
      };
      const onAbort = (): void => finish(aborted(signal!.reason));
      let exchange = this.#first;
      const listener = {
        notify: (): void => {
          if (!tracker.listeners.has(listener) || (exchange && !exchange.ended)) return;
          const result = this.compute();
          if (exchange?.error || !result.data) {
            const error = exchange?.error ?? result.error ?? (this.active ? undefined : aborted());
            return error && finish(error);
          }
          // The store may not hold all that the response gave.
          const { partial, errors } = this.view ?? {};
          const displaced =
            this.missingSince !== undefined ||
            partial ||
            errors?.some((error) => !exchange?.response?.reported(error));
          const own = exchange?.operation === tracker.operation && {
            data:
              ((displaced || exchange.response?.contradictory) && exchange.response?.ownData()) ||
              result.data,
            errors: exchange.errors,
            extensions: exchange.extensions,
          };
          finish(
            undefined,
            sameOrNew(result, { ...result, ...own, status: "complete", fetching: false, error: undefined }),
          );
        },
      };
      try {
        if (send) exchange = send();
      } catch (error) {
        return finish(error);
      }
      signal?.addEventListener("abort", onAbort);
      tracker.listeners.add(listener);
      if (this.cache.origin) this.cache.queue.add(listener);
      else if (send) this.cache.flush();
      else listener.notify();
    });
    return send ? handled(promise) : promise;
  }

  protected start(): void {
    const { tracker } = this;
    tracker.hold(this);
    tracker.listeners.add(this);
    tracker.attend(this, this.#settings);
    this.#begin();
    this.#stopPolling = poll(this, this.#settings.pollInterval);
  }

  protected stop(): void {
    this.#stopPolling?.();
    this.detach();
    this.tracker.listeners.delete(this);
    this.tracker.attend(this, undefined);
    this.tracker.release(this);
  }

  override restart(): void {
    super.restart();
    // After the promises that the reset has ended have let go of their watchers.
    this.cache.queue.add({ notify: () => this.active && this.#begin() });
  }

  #begin(): void {
    const { tracker, cache } = this;
    const { operation } = tracker;
    const { fetchPolicy = "cache-first" } = this.#settings;
    const found =
      fetchPolicy === "network-only" ? undefined : inspect(operation.root, operation.plan("full"));
    this.#forgetIfReset();
    if (found && !found.missing && !found.partial && !cache.origin) tracker.wholeAsOf = cache.lastWrite;
    this.#startedAt = cache.order.tick();
    this.#first = this.missingSince = undefined;
    this.#cached =
      found && !found.missing
        ? { partial: found.partial, errors: found.errors ? [...found.errors] : NONE }
        : undefined;
    if (fetchPolicy === "cache-only") {
      if (this.#cached) return;
      tracker.engine.report(this.#lack(), operation);
      return queueMicrotask(() => cache.flush());
    }
    const answered = found && !found.missing && !found.partial && !found.stale && !found.errors;
    if (this.handed) this.#startedAt = (this.#first = this.handed).sentAt;
    else if (!answered || fetchPolicy === "cache-and-network") this.#first = tracker.fetch(this.#settings);
    this.handed = undefined;
  }

  #forgetIfReset(): void {
    if (!this.wasReset()) return;
    this.#answer = this.#first = this.#cached = undefined;
    this.#startedAt = this.cache.resetAt;
  }

  protected compute(): Result {
    const { tracker } = this;
    if (this.postponed()) return this.#result;
    this.#forgetIfReset();
    const { fetchPolicy } = this.#settings;
    const latest = tracker.latest && tracker.latest.endedAt > this.#startedAt ? tracker.latest : undefined;
    for (const each of [this.#first, latest]) {
      if (each?.started && each.sentAt >= (this.#answer?.sentAt ?? 0)) this.#answer = each;
    }
    const answer = this.#answer;
    const shown = !!(answer ?? this.data);
    const live =
      (shown || fetchPolicy !== "network-only") &&
      this.follow(tracker.operation.root, !shown && !this.#cached);
    let error = latest?.error;
    if (!live) {
      // The write order or another selection has displaced some of the response, which is still an answer.
      if (!this.data || (this.partial && answer?.ended)) {
        this.data = answer?.response?.ownData() ?? this.data;
        this.partial = !answer?.ended;
      }
      const problem =
        fetchPolicy === "cache-only" ? this.#lack() : shown ? this.outlook(0, this.#lack) : undefined;
      if (!this.data) error ??= problem;
    }

    const { data } = this;
    const fetching = tracker.exchanges.size > 0;
    const partial = latest && !latest.ended && (latest.started || (!answer && this.#cached?.partial));
    const errors = (error && latest ? latest : (answer ?? this.#cached))?.errors ?? NONE;
    return (this.#result = sameOrNew(this.#result, {
      data,
      status: error ? "failed" : !data ? "pending" : partial ? "partial" : "complete",
      source: !answer && (data ?? fetchPolicy === "cache-only") ? "cache" : "network",
      fetching,
      errors: errors.length || !live ? errors : (this.view!.errors ?? NONE),
      error,
      extensions: (error && latest ? latest : answer)?.extensions as JsonObject | undefined,
    }));
  }

  readonly #lack = (): TesseraError =>
    (this.#missing ??= missingData(
      this.document.name,
      process.env.NODE_ENV !== "production" &&
        (this.#settings.fetchPolicy === "cache-only"
          ? "cache-only never fetches: fill the store first, or use another fetch policy."
          : "Another selection displaces it. Select the same identity fields wherever these objects are selected."),
    ));
}

function checkFetchPolicy({ fetchPolicy = "cache-first" }: WatchSettings): void {
  const known = ["cache-first", "cache-and-network", "network-only", "cache-only"];
  if (!known.includes(fetchPolicy))
    throw failure("DOCUMENT", `Unknown fetch policy "${fetchPolicy}".`, `Use one of ${known.join(", ")}.`);
}
