import type { AnyDocument } from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import { NONE } from "../support/collections.ts";
import { networkFailure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import { Operation } from "../store/operation.ts";
import type { Store } from "../store/store.ts";
import { guarded } from "./engine.ts";
import type { Engine } from "./engine.ts";
import { Exchange } from "./exchange.ts";
import { IDLE } from "./result.ts";
import { trackerOf } from "./tracker.ts";
import type { Tracker } from "./tracker.ts";
import type { RequestOptions, Result } from "./types.ts";
import { BaseWatcher } from "./watcher.ts";

export interface SubscriptionSettings extends RequestOptions {
  readonly variables?: JsonObject;
  readonly update?: (store: Store, data: never) => void;
}

const CONNECTING: Result = Object.freeze({
  ...IDLE,
  status: "pending",
  source: "network",
  fetching: true,
});

/** Holds a subscription open while it has subscribers. Each event is a response of its own. */
export class SubscriptionWatcher extends BaseWatcher<Result> {
  readonly #tracker: Tracker;
  readonly #settings: SubscriptionSettings;
  #result: Result = { ...CONNECTING, fetching: false };
  #controller: AbortController | undefined;
  #event: Exchange | undefined;

  constructor({ cache }: Engine, subscription: AnyDocument, settings: SubscriptionSettings = {}) {
    super(cache);
    const document = cache.compile(subscription, "subscription");
    const operation = new Operation(
      cache,
      document,
      bindVariables(document, settings.variables, cache.options),
    );
    operation.renewRoot();
    this.#tracker = trackerOf(operation);
    this.#settings = settings;
  }

  protected compute(): Result {
    return this.#result;
  }

  protected override isLast(result: Result): boolean {
    return !result.fetching;
  }

  protected start(): void {
    this.#tracker.hold(this as object);
    this.#result = CONNECTING;
    void this.#listen((this.#controller = new AbortController()).signal);
  }

  protected stop(): void {
    this.#controller!.abort();
    this.#event?.abort();
    this.#result = { ...this.#result, fetching: false };
    this.#tracker.release(this as object);
  }

  override restart(): void {
    this.stop();
    this.start();
    super.restart();
  }

  async #listen(signal: AbortSignal): Promise<void> {
    const { engine, operation } = this.#tracker;
    let error: TesseraError | undefined;
    try {
      for await (const payload of engine.send(operation, this.#settings, signal)) {
        if (signal.aborted) return;
        if (!this.#event || this.#event.ended) this.#event = this.#newEvent();
        const event = this.#event;
        event.receive(payload);
        // The server may refuse one event and go on; a payload that cannot be read ends it all.
        if (event.error && event.error.code !== "GRAPHQL") break;
      }
    } catch (thrown) {
      error = networkFailure(thrown);
    }
    if (signal.aborted) return;
    if (error && (!this.#event || this.#event.ended)) engine.report(error, operation);
    if (error) this.#event?.fail(error);
    this.#event?.breakOff();
    this.#controller!.abort();
    // Errors and then the end: that is how a server reports a rejected subscription, or a source that failed.
    error ??= this.#result.error;
    this.#publish({
      status: error ? "failed" : "complete",
      fetching: false,
      error,
      errors: error ? (error.errors ?? NONE) : this.#result.errors,
    });
    this.cache.flush();
  }

  #newEvent(): Exchange {
    const { engine, operation } = this.#tracker;
    const { update } = this.#settings;
    // The last event's records lose their root.
    this.cache.collector.dropped();
    operation.renewRoot();
    const event = this.#tracker.follow(new Exchange(operation, this.#settings));
    event.observers.add({
      progressed: ({ error, errors, extensions, ended, cancelled, response }) => {
        if (error) return cancelled || this.#publish({ error, errors, extensions });
        const data = response!.ownData();
        if (ended && update) guarded(() => this.cache.transact(() => update(engine.store, data as never)));
        return this.#publish({ data, status: ended ? "complete" : "partial", error, errors, extensions });
      },
    });
    return event;
  }

  #publish(changes: Partial<Result>): void {
    this.#result = { ...this.#result, ...changes };
    this.cache.queue.add(this);
  }
}
