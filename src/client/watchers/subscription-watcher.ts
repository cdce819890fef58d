import type { Operation } from "../../store/operation.ts";
import type { Store } from "../../store/types.ts";
import { NONE } from "../../support/collections.ts";
import { networkFailure } from "../../support/errors.ts";
import type { TesseraError } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import type { JsonObject } from "../../support/json.ts";
import { requestsOf } from "../requests/operation-requests.ts";
import type { OperationRequests } from "../requests/operation-requests.ts";
import { ClientRequest } from "../requests/request.ts";
import { IDLE } from "../result.ts";
import type { RequestOptions, SubscriptionResult } from "../types.ts";
import { BaseWatcher } from "./base-watcher.ts";

export interface SubscriptionSettings extends RequestOptions {
  readonly variables?: JsonObject;
  readonly update?: (store: Store, data: never) => void;
  /** A reset closes it for good, since its component either is on its way out or will make a new one. */
  readonly endsWithReset?: boolean;
}

export const CONNECTING: SubscriptionResult = Object.freeze({
  ...IDLE,
  status: "pending",
  source: "network",
  fetching: true,
  reconnecting: false,
});

/** Holds a subscription open while it has subscribers. Each event is a response of its own. */
export class SubscriptionWatcher extends BaseWatcher<SubscriptionResult> {
  readonly #requests: OperationRequests;
  readonly #settings: SubscriptionSettings;
  #result: SubscriptionResult = { ...CONNECTING, fetching: false };
  /** Closes the connection that is open. */
  #controller: AbortController | undefined;
  #event: ClientRequest | undefined;

  constructor(operation: Operation, settings: SubscriptionSettings = {}) {
    super(operation.store);
    this.#requests = requestsOf(operation);
    this.#settings = settings;
  }

  /** Opens it again, whether it is open, has ended or has failed. The last event's data stays. */
  readonly restart = (): void => {
    if (!this.active) return;
    this.#open({ ...CONNECTING, data: this.#result.data });
    this.#publish({});
    this.store.notifier.flush();
  };

  override storeEmptied(halt: TesseraError | undefined): void {
    this.#close();
    if (halt) this.#result = { ...CONNECTING, status: "failed", fetching: false, error: halt };
    else if (this.#settings.endsWithReset) this.#result = CONNECTING;
    else this.#open(CONNECTING, "after a reset");
    super.storeEmptied(halt);
  }

  protected compute(): SubscriptionResult {
    return this.#result;
  }

  protected override isLast(result: SubscriptionResult): boolean {
    return !result.fetching;
  }

  protected start(): void {
    this.#requests.hold(this);
    this.#open(
      CONNECTING,
      this.#settings.endsWithReset && this.store.transactions.resetAt ? "after a reset" : undefined,
    );
  }

  protected stop(): void {
    this.#close();
    this.#result = { ...this.#result, fetching: false, reconnecting: false };
    this.#requests.release(this);
  }

  /** Its events' records are kept through its operation. */
  retain(): void {}

  #open(result: SubscriptionResult, occasion?: "after a reset"): void {
    this.#close();
    this.#result = result;
    this.#controller = new AbortController();
    void this.#listen(this.#controller, !!occasion);
  }

  #close(): void {
    this.#controller?.abort();
    this.#event?.abort();
  }

  async #listen(controller: AbortController, afterReset: boolean): Promise<void> {
    const { signal } = controller;
    const { dispatcher, operation } = this.#requests;
    const { headers, extensions } = this.#settings;
    const onReconnecting = (error: TesseraError | undefined): void => {
      if (signal.aborted || this.#result.reconnecting === !!error) return;
      // The rest of an event that was cut off will not come on the new connection.
      if (error) this.#event?.abort();
      this.#publish({ reconnecting: !!error });
      this.store.notifier.flushSoon();
    };
    let error: TesseraError | undefined;
    try {
      for await (const payload of dispatcher.send(
        operation,
        { headers, extensions, onReconnecting },
        signal,
      )) {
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
    this.store.notifier.hold(() => this.#finish(error, afterReset));
    controller.abort();
    this.store.notifier.flush();
  }

  #finish(thrown: TesseraError | undefined, afterReset: boolean): void {
    const { dispatcher, operation } = this.#requests;
    if (thrown && (!this.#event || this.#event.ended)) dispatcher.report(thrown, operation, afterReset);
    if (thrown) this.#event?.fail(thrown);
    this.#event?.breakOff();
    // Errors and then the end: that is how a server reports a rejected subscription, or a source that failed.
    const error = thrown ?? this.#result.error;
    const errors = error ? (error.errors ?? NONE) : this.#result.errors;
    this.#publish({
      status: error ? "failed" : "complete",
      fetching: false,
      reconnecting: false,
      error,
      errors,
    });
  }

  #newEvent(): ClientRequest {
    const { operation } = this.#requests;
    // The last event's records lose their root.
    this.store.collector.dropped();
    operation.renewRoot();
    const event = new ClientRequest(operation, {
      reason: "call",
      options: this.#settings,
      intent: { pages: { kind: "restart" } },
    });
    this.#requests.follow(event).observers.add({ progressed: () => this.#eventProgressed(event) });
    return event;
  }

  #eventProgressed(event: ClientRequest): void {
    const { state, error, errors, extensions, ended } = event;
    if (state.kind === "cancelled") return;
    if (error) return this.#publish({ error, errors, extensions, reconnecting: false });
    const { update } = this.#settings;
    const data = event.ownData();
    if (ended && update)
      guarded(() =>
        this.store.transactions.run(() => update(this.#requests.dispatcher.store, data as never)),
      );
    this.#publish({
      data,
      status: ended ? "complete" : "partial",
      error,
      errors,
      extensions,
      reconnecting: false,
    });
  }

  #publish(changes: Partial<SubscriptionResult>): void {
    this.#result = { ...this.#result, ...changes };
    this.store.notifier.add(this);
  }
}
