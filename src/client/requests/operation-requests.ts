import type { Retainer } from "../../store/collect/retainer.ts";
import { Operation } from "../../store/operation.ts";
import type { Listener } from "../../store/records/notifier.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";
import { equal } from "../../support/json.ts";
import { privateSlot } from "../../support/private-slot.ts";
import type { FetchPolicy } from "../types.ts";
import { dispatcherOf } from "./dispatcher.ts";
import type { Dispatcher, SendOptions } from "./dispatcher.ts";
import { Losses } from "./losses.ts";
import type { FragmentPlace } from "./losses.ts";
import { Refreshes } from "./refreshes.ts";
import type { Refreshable } from "./refreshes.ts";
import { Reload } from "./reload.ts";
import { Repairs } from "./repairs.ts";
import type { Repairable } from "./repairs.ts";
import { ClientRequest } from "./request.ts";
import type { Reason, RequestObserver, RequestPlan } from "./request.ts";

export interface ReaderOptions extends SendOptions {
  readonly fetchPolicy?: FetchPolicy;
}

/** A watcher that a suspended render is waiting for. */
export interface Awaited {
  /** No mounted reader has it too. */
  readonly onlyAwaited: boolean;
  /** The requests that it waited for were stopped, so the render should look again, if it is still wanted. */
  dismiss(): void;
}

/** The requests of one operation: which are under way, who is waiting for them, and when they are stopped. */
export class OperationRequests implements RequestObserver, Repairable, Refreshable {
  readonly operation: Operation;
  readonly dispatcher: Dispatcher;
  readonly losses = new Losses();
  readonly refreshes = new Refreshes(this);
  /** Its own requests under way, and those that were cut from it. */
  readonly open = new Set<ClientRequest>();
  /** Its newest own request. */
  latest: ClientRequest | undefined;
  /** Told of every payload. */
  readonly listeners = new Set<Listener>();
  /** Fragments that lack data. Records tell them of arrivals and losses, so they hear only of starts and ends. */
  readonly waiting = new Set<Listener>();
  readonly awaited = new Set<Awaited>();
  options: SendOptions = {};
  /** It may never be refetched: it is a fixture, or is being rendered on a server. */
  offline = false;
  /** When a preload that no component has taken up was sent, by `performance.now()`. */
  preloadedAt = -Infinity;
  /** When a request of its own last ended with an answer, in epoch milliseconds. */
  answeredAt = 0;

  /** Its running query watchers, oldest first. */
  readonly #readers = new Map<object, ReaderOptions>();
  #policy: "unread" | "online" | "cache-only" = "unread";
  #everOnline = false;
  #watchers = 0;
  /** The requests that end with the last watcher. */
  readonly #tied = new Set<ClientRequest>();
  /** A refetch that was sent in this tick, which another call shares. */
  #justRefetched: ClientRequest | undefined;
  #reloads: WeakMap<ClientRequest, Reload> | undefined;
  #repairs: Repairs | undefined;

  constructor(operation: Operation) {
    this.operation = operation;
    this.dispatcher = dispatcherOf(operation);
    // A ref written by hand has no request of its own, so any request may be the one that it waits for.
    if (operation.permanent) this.dispatcher.afterRequest.add({ notify: () => this.changed() });
    requestsSlot.set(operation, this);
  }

  get repairs(): Repairs {
    this.#repairs ??= new Repairs(this);
    return this.#repairs;
  }

  /** Some request under way may bring its data. */
  get busy(): boolean {
    return (this.operation.document ? this.open : this.dispatcher.open).size > 0;
  }

  get watched(): boolean {
    return this.#watchers > 0;
  }

  /** Whether the client may send it by itself. */
  get canAsk(): boolean {
    return this.operation.document?.kind === "query" && !this.offline && this.#policy !== "cache-only";
  }

  hold(watcher: Retainer): void {
    this.#watchers++;
    this.operation.hold(watcher);
  }

  /** A watcher that was only `awaited` lets go because its data has come, which is no reason to stop the rest. */
  release(watcher: Retainer, role: "reader" | "awaited" = "reader"): void {
    this.operation.release(watcher);
    this.#watchers--;
    if (role === "awaited" || !this.#tied.size || this.#watchers > this.awaited.size) return;
    const awaited = [...this.awaited].filter((each) => each.onlyAwaited);
    if (this.#watchers > awaited.length) return;
    for (const each of awaited) each.dismiss();
    for (const request of [...this.#tied]) request.abort();
  }

  /** Notes that a query watcher has started, or without `options` that it has stopped. */
  attend(reader: object, options: ReaderOptions | undefined): void {
    const readers = this.#readers;
    if (options) readers.set(reader, options);
    else readers.delete(reader);
    let online: ReaderOptions | undefined;
    for (const each of readers.values()) {
      online = each.fetchPolicy === "cache-only" ? undefined : each;
      if (online) break;
    }
    this.options = online ?? this.options;
    this.#everOnline ||= !!online;
    this.#policy = online || (!readers.size && this.#everOnline) ? "online" : "cache-only";
  }

  fetch(plan: RequestPlan, operation = this.operation): ClientRequest {
    const joined = [...this.open].findLast((each) => this.#willDo(each, plan, operation));
    if (joined) return joined;
    const request = this.follow(new ClientRequest(operation, plan));
    if (plan.reason === "refetch") {
      this.#justRefetched = request;
      queueMicrotask(() => (this.#justRefetched = undefined));
    }
    void request.send();
    return request;
  }

  /** Sends the query, and after it as many pages as its lists have. */
  reload(reason: Reason, options = this.options, round?: number): ClientRequest {
    const stage = this.operation.store.order.tick();
    const refetch = reason === "refetch" || reason === "invalidation";
    const request = this.fetch({
      reason,
      options,
      round,
      intent: { pages: { kind: "reload", stage }, refetch },
    });
    this.#reloads ??= new WeakMap();
    if (!this.#reloads.has(request)) this.#reloads.set(request, new Reload(this, request, stage));
    return request;
  }

  /** Whether a request has ended, along with the pages that follow it. */
  isSettled(request: ClientRequest): boolean {
    return request.ended && this.#reloads?.get(request)?.ended !== false;
  }

  failureOf(request: ClientRequest | undefined): TesseraError | undefined {
    const error = request && (request.error ?? this.#reloads?.get(request)?.error);
    return error?.code === "ABORTED" && !request!.error ? undefined : error;
  }

  /** The errors of the pages that followed a request. */
  laterErrorsOf(request: ClientRequest): readonly GraphQLFormattedError[] {
    return this.#reloads?.get(request)?.laterErrors ?? NONE;
  }

  /** Takes on a request, whether it is sent from here or its payloads come from elsewhere. */
  follow(request: ClientRequest): ClientRequest {
    if (request.operation === this.operation) {
      this.latest = request;
      this.losses.clear();
    }
    // Someone asked for a refetch in so many words, so it finishes even if its reader leaves.
    if (this.#watchers && request.plan.reason !== "refetch") this.#tied.add(request);
    this.open.add(request);
    request.observers.add(this);
    this.changed();
    this.operation.store.notifier.flushSoon();
    return request;
  }

  progressed(request: ClientRequest): void {
    if (!request.ended) return this.#tell(this.listeners);
    this.open.delete(request);
    this.#tied.delete(request);
    if (request.answered && request === this.latest) this.answeredAt = Date.now();
    if (request.state.kind === "cancelled" && request === this.latest) {
      this.latest = [...this.open].findLast((each) => each.operation === this.operation);
    }
    if (request.answered && this.#mayLeaveInvalidated(request)) {
      this.operation.store.notifier.add({
        notify: () => heldRequests(this.dispatcher).forEach(({ refreshes }) => refreshes.outdated()),
      });
    }
    this.refreshes.ended(request);
    this.changed();
  }

  lost(request: ClientRequest, record: StoreRecord, key: string, error: TesseraError): void {
    const { operation, sentAt } = request;
    if (operation === this.operation && request !== this.latest) return;
    this.losses.add(record, key, { error, operation, sentAt, at: operation.store.order.tick() });
  }

  /** Why a fragment's fields will not come, if a response has said so since `forgivenAt`. */
  lossOf(place: FragmentPlace, forgivenAt: number): TesseraError | undefined {
    return this.losses.of(place, this.operation, forgivenAt)?.error;
  }

  changed(): void {
    this.#tell(this.listeners);
    this.#tell(this.waiting);
  }

  #mayLeaveInvalidated({ sentAt, response }: ClientRequest): boolean {
    const overtaken = this.operation.store.order.hasOvertaken({ kind: "query", sentAt });
    return overtaken || this.dispatcher.invalidatedAt > sentAt || !!response?.tree.discredits;
  }

  #tell(listeners: Iterable<Listener>): void {
    for (const listener of listeners) this.operation.store.notifier.add(listener);
  }

  /** Whether a request under way answers as well as a new one would. */
  #willDo(open: ClientRequest, plan: RequestPlan, operation: Operation): boolean {
    const wanted = plan.intent.pages;
    const has = open.plan.intent.pages;
    if (
      open.operation.document !== operation.document ||
      open.operation.variables.key !== operation.variables.key
    )
      return false;
    if (!sameOptions(open.plan.options, plan.options)) return false;
    // The edits since are made again on a page, so one that is on its way is as good as a new one.
    if (wanted.kind === "extend") return has.kind === "extend";
    if (open.sentAt < this.dispatcher.changedAt) return false;
    if (plan.reason === "refetch" && open !== this.#justRefetched) return false;
    if (wanted.kind !== "keep" && open.plan.intent.subject !== plan.intent.subject) return false;
    if (plan.reason === "page") return wanted.kind === "keep" && has.kind === "keep";
    return wanted.kind === "keep" || wanted.kind === has.kind;
  }
}

export function sameOptions(a: SendOptions, b: SendOptions): boolean {
  return equal([a.headers, a.extensions], [b.headers, b.extensions]);
}

const requestsSlot = /* @__PURE__ */ privateSlot<OperationRequests>();

/** Those of every operation that is in use. */
export function heldRequests({ operations }: Dispatcher): OperationRequests[] {
  return [...operations.store.collector.held.keys()]
    .filter((each) => each instanceof Operation)
    .map(requestsOf);
}

export function requestsOf(operation: Operation): OperationRequests {
  return requestsSlot.get(operation) ?? new OperationRequests(operation);
}
