import type { Dispatcher, SendOptions, Tap } from "../client/requests/dispatcher.ts";
import { requestsOf } from "../client/requests/operation-requests.ts";
import { ClientRequest } from "../client/requests/request.ts";
import type { FragmentState } from "../client/types.ts";
import type { FragmentWatcher } from "../client/watchers/fragment-watcher.ts";
import type { PayloadDecoder } from "../incremental/decoder.ts";
import type { ResponseEvent } from "../incremental/events.ts";
import type { Operation } from "../store/operation.ts";
import type { Listener } from "../store/records/notifier.ts";
import { ensure } from "../support/collections.ts";
import { networkFailure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { guarded } from "../support/guarded.ts";
import type { Payload } from "../transport/types.ts";
import { causeOf, UNKNOWN_CAUSE } from "./causes.ts";
import { Trace } from "./trace.ts";
import type { ClientEvent, RequestCause } from "./types.ts";
import { Writes } from "./writes.ts";

/** One listener. The panel has the other members too, which `observe` does not offer. */
export interface Audience {
  readonly wantsWrites?: boolean;
  hear(event: ClientEvent): void;
  opened?(request: ClientRequest, trace: Trace): void;
  /** Gives the events to write now. */
  sift?(request: ClientRequest, events: ResponseEvent[]): ResponseEvent[];
  withholds?(request: ClientRequest): boolean;
  shown?(watcher: FragmentWatcher, before: FragmentState, state: FragmentState): void;
}

/** Stands on a client's seams while anything listens, and turns what passes there into events. */
class Hub implements Tap, Listener {
  readonly #dispatcher: Dispatcher;
  readonly #audiences = new Set<Audience>();
  /** The requests under way, by their place in the write order. */
  readonly #open = new Map<number, ClientRequest>();
  readonly #traces = new WeakMap<ClientRequest, Trace>();
  readonly #subscriptions = new WeakMap<Operation, Trace>();
  readonly #queue: { readonly make: () => ClientEvent | undefined; readonly to: readonly Audience[] }[] = [];
  #writes: Writes | undefined;
  #count = 0;
  #resetAt = 0;

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
    // A subscription's connection is no `ClientRequest`: only each of its events is.
    dispatcher.intercept((send) => (operation, options, signal) => {
      const payloads = send(operation, options, signal);
      const follows = dispatcher.tap && operation.document!.kind === "subscription";
      return follows ? this.#followSubscription(operation, options, signal, payloads) : payloads;
    });
  }

  /** The audience first hears of the requests that are under way. Gives the function that removes it. */
  add(audience: Audience): () => void {
    if (!this.#audiences.size) this.#attach();
    for (const request of this.#dispatcher.open) {
      if (!(request instanceof ClientRequest) || request.operation.document!.kind === "subscription")
        continue;
      const trace = this.#traces.get(request) ?? this.#follow(request);
      audience.opened?.(request, trace);
      this.#announce(() => trace.opening, [audience]);
    }
    this.#audiences.add(audience);
    this.#adjustWrites();
    return () => {
      if (this.#audiences.delete(audience) && !this.#audiences.size) this.#detach();
      this.#adjustWrites();
    };
  }

  opened(request: ClientRequest): void {
    const trace = this.#follow(request);
    for (const audience of this.#audiences) audience.opened?.(request, trace);
  }

  decode(request: ClientRequest, decoder: PayloadDecoder, payloads: readonly unknown[]): ResponseEvent[] {
    const trace = this.#traces.get(request) ?? this.#follow(request);
    for (const payload of payloads) trace.payload(payload);
    let events = decoder.decodeAll(payloads);
    for (const audience of this.#audiences) events = audience.sift?.(request, events) ?? events;
    for (const event of events) guarded(() => trace.delivery(request, event));
    return events;
  }

  withholds(request: ClientRequest): boolean {
    return [...this.#audiences].some((audience) => audience.withholds?.(request));
  }

  shown(watcher: FragmentWatcher, before: FragmentState, state: FragmentState): void {
    for (const audience of this.#audiences) audience.shown?.(watcher, before, state);
  }

  /** Delivers what has happened, outside every transaction and render, so that a listener may do as it likes. */
  notify(): void {
    // All are made before any listener runs, since a listener's write would join a batch that is still open.
    const news = this.#queue.splice(0).map(({ make, to }) => ({ event: make(), to }));
    for (const { event, to } of news) {
      if (!event) continue;
      for (const audience of to) if (this.#audiences.has(audience)) guarded(() => audience.hear(event));
    }
  }

  #attach(): void {
    const { operations, afterReset } = this.#dispatcher;
    this.#resetAt = operations.store.transactions.resetAt;
    this.#dispatcher.tap = this;
    afterReset.add(this.#afterReset);
  }

  #detach(): void {
    this.#dispatcher.afterReset.delete(this.#afterReset);
    this.#dispatcher.tap = undefined;
  }

  /** Describing writes costs as much as making them, so it is done only for an audience that wants it. */
  #adjustWrites(): void {
    if ([...this.#audiences].some(({ wantsWrites }) => wantsWrites)) {
      this.#writes ??= new Writes(
        this.#dispatcher.operations.store,
        (sentAt) => this.#traceAt(sentAt)?.id,
        (event) => this.#announce(event),
      );
    } else {
      this.#writes?.stop();
      this.#writes = undefined;
    }
  }

  readonly #afterReset: Listener = { notify: () => this.#noteReset() };

  /** The requests that a reset starts again can come ahead of its notification, so they look for it too. */
  #noteReset(): void {
    const { resetAt } = this.#dispatcher.operations.store.transactions;
    if (resetAt === this.#resetAt) return;
    this.#resetAt = resetAt;
    this.#emit({ type: "reset", time: performance.now() });
  }

  readonly #emit = (event: ClientEvent): void => this.#announce(() => event);

  #announce(make: () => ClientEvent | undefined, to = [...this.#audiences]): void {
    if (this.#queue.push({ make, to }) > 1) return;
    this.#dispatcher.operations.store.notifier.add(this);
    queueMicrotask(() => this.notify());
  }

  #trace(operation: Operation, options: SendOptions, cause: RequestCause): Trace {
    this.#noteReset();
    return new Trace(++this.#count, operation, options, cause, this.#emit);
  }

  /** A mutation that was held back writes from a later place than the one that it began in. */
  #traceAt(sentAt: number): Trace | undefined {
    const request = this.#open.get(sentAt) ?? [...this.#open.values()].find((each) => each.sentAt === sentAt);
    return request && this.#traces.get(request);
  }

  #follow(request: ClientRequest): Trace {
    const { operation, plan, sentAt } = request;
    const isEvent = operation.document!.kind === "subscription";
    const trace = isEvent
      ? ensure(this.#subscriptions, operation, () => this.#trace(operation, plan.options, UNKNOWN_CAUSE))
      : this.#trace(operation, plan.options, guarded(() => causeOf(request)) ?? UNKNOWN_CAUSE);
    this.#traces.set(request, trace);
    this.#open.set(sentAt, request);
    request.observers.add({
      progressed: ({ state, error, errors, answered }) => {
        if (!("at" in state)) return;
        // A mutation's `update` has yet to write under its name, so the end comes after that.
        operation.store.transactions.afterCommit(() => {
          this.#open.delete(sentAt);
          this.#writes?.settled(sentAt, trace.id, answered);
          if (!isEvent) trace.end(state.kind, error, errors);
        });
      },
    });
    return trace;
  }

  #followSubscription(
    operation: Operation,
    options: SendOptions,
    signal: AbortSignal,
    payloads: AsyncGenerator<Payload>,
  ): AsyncGenerator<Payload> {
    const trace = this.#trace(operation, options, { kind: "call", message: "The app subscribed" });
    let ended = false;
    const end = (outcome: "done" | "failed" | "cancelled", error?: TesseraError): void => {
      if (!ended) trace.end(outcome, error, error?.errors);
      ended = true;
    };
    // Errors and then the end is how a server rejects a subscription.
    const finish = (): void => {
      const { error } = requestsOf(operation).latest ?? {};
      if (error && !signal.aborted) end("failed", error);
      else end(signal.aborted ? "cancelled" : "done");
    };
    this.#subscriptions.set(operation, trace);
    signal.addEventListener("abort", finish);
    return (async function* () {
      try {
        yield* payloads;
      } catch (error) {
        end("failed", networkFailure(error));
        throw error;
      } finally {
        finish();
      }
    })();
  }
}

const hubs = /* @__PURE__ */ new WeakMap<Dispatcher, Hub>();

export function hubOf(dispatcher: Dispatcher): Hub {
  return ensure(hubs, dispatcher, () => new Hub(dispatcher));
}
