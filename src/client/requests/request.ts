import { PayloadDecoder } from "../../incremental/decoder.ts";
import type { DataEvent } from "../../incremental/events.ts";
import { malformed } from "../../incremental/payload.ts";
import type { Keep, Retainer } from "../../store/collect/retainer.ts";
import type { Operation } from "../../store/operation.ts";
import type { Origin } from "../../store/order/write-order.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { OwnDataReader } from "../../store/write/own-data.ts";
import type { WriteIntent } from "../../store/write/parts.ts";
import type { Slot } from "../../store/write/response-tree.ts";
import { ResponseWriter } from "../../store/write/response-writer.ts";
import { NONE } from "../../support/collections.ts";
import { aborted, messageOf, networkFailure, TesseraError } from "../../support/errors.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Payload } from "../../transport/types.ts";
import { ONE_BY_ONE, takeInBursts } from "./bursts.ts";
import { dispatcherOf } from "./dispatcher.ts";
import type { Dispatcher, OpenRequest, SendOptions } from "./dispatcher.ts";

/**
 * ```
 * waiting ──▶ streaming ──▶ done
 *    └────────────┴──────▶ failed, cancelled
 * ```
 * A response of one payload goes straight to `done`. `cancelled` means that nobody wanted it any more.
 */
export type RequestState =
  | { readonly kind: "waiting" | "streaming" }
  | { readonly kind: "done"; readonly at: number }
  | { readonly kind: "failed" | "cancelled"; readonly at: number; readonly error: TesseraError };

/** Why a request is sent. */
export type Reason =
  /** A reader's fetch policy, a preload, a mutation or an event. */
  | "call"
  | "refetch"
  | "poll"
  /** The user or the network has come back. */
  | "return"
  | "invalidation"
  /** Data that a reader shows has gone missing. */
  | "repair"
  | "reset"
  | "page";

export interface RequestPlan {
  readonly reason: Reason;
  readonly options: SendOptions;
  readonly intent: WriteIntent;
  /** The place in the write order of a response that was asked for elsewhere, such as on the server. */
  readonly sentAt?: number;
  /** Which round of repairs it belongs to. */
  readonly round?: number;
  /** May refuse the first data by throwing. */
  accept?(event: DataEvent): void;
  /** Whether a failure has another way to go, and so is not worth reporting. */
  excuses?(error: TesseraError): boolean;
}

/** Hears of a request inside its transactions, so that its own changes share their notification. */
export interface RequestObserver {
  /** A payload was written, or the request has ended. */
  progressed(request: ClientRequest): void;
  lost?(request: ClientRequest, record: StoreRecord, key: string, error: TesseraError): void;
}

/** One request and its response, from its place in the write order to its end. */
export class ClientRequest implements Retainer, OpenRequest {
  readonly operation: Operation;
  readonly plan: RequestPlan;
  /** Its place in the write order. */
  sentAt: number;
  readonly observers = new Set<RequestObserver>();
  state: RequestState = { kind: "waiting" };
  /** The first payload has been written, whatever became of the rest. */
  answered = false;
  /** What became of its paged lists. Only `renewed` means that it has asked for every row which they show. */
  pages: "renewed" | "kept" | "superseded" = "renewed";
  errors: readonly GraphQLFormattedError[] = NONE;
  /** For each error that caused a null, where that null is stored. */
  readonly nulls: ReadonlyMap<GraphQLFormattedError, Slot>;
  /** The errors with which the server gave up a part. */
  readonly partErrors: ReadonlySet<GraphQLFormattedError>;
  /** Dropped just after the end, since it holds the whole result. */
  response: ResponseWriter | undefined;
  readonly #decoder = new PayloadDecoder();
  readonly #dispatcher: Dispatcher;
  #controller: AbortController | undefined;

  constructor(operation: Operation, plan: RequestPlan) {
    const { store, root, document } = operation;
    this.operation = operation;
    this.plan = plan;
    this.sentAt = plan.sentAt ?? store.order.tick();
    this.#dispatcher = dispatcherOf(operation);
    this.response = new ResponseWriter(store, {
      root,
      plan: operation.plan("full"),
      intent: document!.way ? { ...plan.intent, way: plan.intent.way ?? document!.way } : plan.intent,
      incremental: document!.incremental,
      onLoss: (...loss) => this.observers.forEach((observer) => observer.lost?.(this, ...loss)),
      onPartFailure: (error) => this.#dispatcher.report(error, operation),
    });
    this.nulls = this.response.tree.nulls;
    this.partErrors = this.response.partErrors;
    store.order.depart(this.sentAt);
    operation.hold(this);
    this.#dispatcher.open.add(this);
    this.#dispatcher.tap?.opened(this);
  }

  get ended(): boolean {
    return "at" in this.state;
  }

  get endedAt(): number {
    return "at" in this.state ? this.state.at : Infinity;
  }

  get error(): TesseraError | undefined {
    return "error" in this.state ? this.state.error : undefined;
  }

  get extensions(): JsonObject | undefined {
    return this.#decoder.extensions;
  }

  /** The masked data of this response alone, while it is kept. */
  ownData(response = this.response): JsonObject | undefined {
    const { operation } = this;
    const root = this.answered ? response?.tree.root : undefined;
    return root && new OwnDataReader(operation.store.reader).read(root, operation.plan("masked"));
  }

  /** Later parts go to the records of this response, even those that have left their lists. */
  retain(keep: Keep): void {
    for (const { record, via } of this.response?.tree.objects ?? NONE) keep(record, via!.plan);
  }

  /** Sends the request, and takes its payloads until the last. Never rejects. */
  async send(): Promise<void> {
    this.#controller = new AbortController();
    try {
      const payloads = this.#dispatcher.send(this.operation, this.plan.options, this.#controller.signal);
      let count = 0;
      for await (const payload of payloads) {
        this.receive(payload);
        // A mutation that was dropped has now reached the server, and the rest of its answer is not needed.
        if (this.state.kind === "cancelled") this.#controller.abort();
        if (++count === ONE_BY_ONE && !this.ended) await this.#takeInBursts(payloads);
        if (this.ended) return;
      }
      if (!this.#dispatcher.tap?.withholds(this)) this.breakOff();
    } catch (error) {
      this.fail(networkFailure(error));
    }
  }

  #takeInBursts(payloads: AsyncIterator<Payload>): Promise<void> {
    return takeInBursts(payloads, (burst) => {
      this.receive(...burst);
      return !this.ended;
    });
  }

  /** Moves it to the end of the write order, for a request that has been held back until now. */
  departAgain(): void {
    if (this.ended) return;
    const { order } = this.operation.store;
    order.land(this.sentAt);
    this.sentAt = order.tick();
    order.depart(this.sentAt);
  }

  /** Writes payloads together: all of them, or none. */
  receive(...payloads: readonly unknown[]): void {
    if (this.ended) return;
    try {
      const { transactions } = this.operation.store;
      // Within another transaction, later writes could undo what it has brought.
      const mayVouch = !transactions.origin && !this.answered && this.operation.document!.kind === "query";
      transactions.run(() => {
        if (mayVouch) transactions.afterCommit(() => this.#vouch());
        this.#write(payloads);
      }, this.#origin());
    } catch (error) {
      this.fail(
        error instanceof TesseraError ? error : malformed(`could not be stored: ${messageOf(error)}`, error),
      );
    }
  }

  /** The payloads have stopped coming. */
  breakOff(): void {
    if (!this.ended) this.fail(malformed(this.answered ? "ended before its last part" : "was empty"));
  }

  fail(error: TesseraError): void {
    if (this.ended) return;
    if (!this.answered) this.errors = error.errors ?? NONE;
    if (!this.plan.excuses?.(error))
      this.#dispatcher.report(error, this.operation, this.plan.reason === "reset");
    this.#stop("failed", error);
    this.#controller?.abort();
  }

  abort(reason?: unknown): void {
    if (this.ended) return;
    this.#stop("cancelled", aborted(reason));
    this.#controller?.abort();
  }

  /** A mutation that was called is still owed to the server, even if nobody takes its answer. */
  drop(): void {
    if (this.operation.document!.kind !== "mutation" || this.answered) this.abort();
    else if (!this.ended) this.#stop("cancelled", aborted());
  }

  #origin(): Origin {
    const { kind } = this.operation.document!;
    const { sentAt, plan } = this;
    return {
      kind: kind === "query" || kind === "mutation" ? kind : "local",
      sentAt,
      round: plan.round,
    };
  }

  #write(payloads: readonly unknown[]): void {
    const response = this.response!;
    const decoder = this.#decoder;
    const events = this.#dispatcher.tap?.decode(this, decoder, payloads) ?? decoder.decodeAll(payloads);
    if (events[0]?.kind === "data") this.plan.accept?.(events[0]);
    response.write(events);
    this.answered = true;
    if (response.tree.superseded) this.pages = "superseded";
    else if (this.plan.intent.pages.kind === "keep" && response.tree.pagesSentAt) this.pages = "kept";
    if (response.errors.length > this.errors.length) this.errors = response.errors.slice();
    const last = events.at(-1)?.kind === "end";

    this.#enter(last ? { kind: "done", at: this.operation.store.order.tick() } : { kind: "streaming" });
  }

  /** Spares each fragment its own look for missing fields, where a query's only payload has plainly left none. */
  #vouch(): void {
    const { operation, state, errors, response } = this;
    if (state.kind !== "done" || errors.length) return;
    if (response!.isStoredWhole && !operation.store.transactions.layers.size) operation.foundWhole();
  }

  #stop(kind: "failed" | "cancelled", error: TesseraError): void {
    const { notifier, order } = this.operation.store;
    notifier.hold(() => this.#enter({ kind, error, at: order.tick() }));
    notifier.flush();
  }

  /** Every change of state passes here. */
  #enter(state: RequestState): void {
    const { operation } = this;
    const { order, notifier } = operation.store;
    this.state = state;
    if (this.ended) this.#dispatcher.open.delete(this);
    for (const observer of this.observers) observer.progressed(this);
    if (!this.ended) return;
    order.land(this.sentAt);
    operation.release(this);
    for (const listener of this.#dispatcher.afterRequest) notifier.add(listener);
    queueMicrotask(() => (this.response = undefined));
  }
}
