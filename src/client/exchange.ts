import { NONE } from "../support/collections.ts";
import { aborted, messageOf, networkFailure, TesseraError } from "../support/errors.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import type { Keep, Retainer } from "../store/collector.ts";
import type { Entity } from "../store/entity.ts";
import type { Operation } from "../store/operation.ts";
import { engineOf } from "./engine.ts";
import { malformed } from "./payload.ts";
import { Response } from "./response.ts";
import type { RequestOptions } from "./types.ts";

/** Hears of an exchange inside its transactions, so that its own changes share their notification. */
export interface ExchangeObserver {
  /** A payload was written, or the exchange has ended. */
  progressed(exchange: Exchange): void;
  lost?(exchange: Exchange, record: Entity, key: string, error: TesseraError): void;
}

/** One request and its response, from its place in the write order to its end. */
export class Exchange implements Retainer {
  readonly operation: Operation;
  readonly options: RequestOptions;
  readonly sentAt: number;
  /** The client sent it by itself, to make up for lost data. */
  readonly automatic: boolean;
  readonly observers = new Set<ExchangeObserver>();
  /** Dropped after the end, since it can hold a copy of the whole result. */
  response: Response | undefined;
  /** The first payload has been written. */
  started = false;
  endedAt = Infinity;
  error: TesseraError | undefined;
  errors: readonly GraphQLFormattedError[] = NONE;
  extensions: JsonObject | undefined;
  /** Nobody wanted it any more: that is no failure. */
  cancelled = false;
  #controller: AbortController | undefined;

  /** `sentAt` places a response that was asked for elsewhere, such as on the server. */
  constructor(operation: Operation, options: RequestOptions, automatic = false, sentAt?: number) {
    const { cache } = operation;
    const engine = engineOf(cache);
    this.operation = operation;
    this.options = options;
    this.automatic = automatic;
    this.sentAt = sentAt ?? cache.order.tick();
    this.response = new Response(operation, {
      lost: (...loss) => this.observers.forEach((observer) => observer.lost?.(this, ...loss)),
      partFailed: (error) => engine.report(error, operation),
    });
    cache.order.depart(this.sentAt);
    cache.collector.hold(operation, this);
    engine.exchanges.add(this);
  }

  get ended(): boolean {
    return this.endedAt < Infinity;
  }

  /** Later parts go to the records of this response, even those that have left their lists. */
  retain(keep: Keep): void {
    for (const [record, nodes] of this.response?.writer.placement.nodes ?? NONE) {
      for (const node of nodes) keep(record, node.via!.plan);
    }
  }

  /** Sends the request, and takes its payloads until the last. Never rejects. */
  async send(): Promise<void> {
    const { signal } = (this.#controller = new AbortController());
    try {
      for await (const payload of engineOf(this.operation.cache).send(this.operation, this.options, signal)) {
        this.receive(payload);
        if (this.ended) return;
      }
      this.breakOff();
    } catch (error) {
      this.fail(networkFailure(error));
    }
  }

  receive(payload: unknown): void {
    const { response, operation, sentAt, automatic } = this;
    if (this.ended || !response) return;
    const { kind } = operation.document!;
    const origin = {
      kind: kind === "query" || kind === "mutation" ? kind : ("local" as const),
      sentAt,
      automatic,
    };
    try {
      operation.cache.transact(() => {
        response.receive(payload);
        this.started = true;
        this.errors = response.errors;
        this.extensions = response.extensions;
        this.#progress(response.finished);
      }, origin);
    } catch (error) {
      this.extensions = response.extensions;
      this.fail(
        error instanceof TesseraError ? error : malformed(`could not be stored: ${messageOf(error)}`, error),
      );
    }
  }

  /** The payloads have stopped coming. */
  breakOff(): void {
    if (!this.ended) this.fail(malformed(this.started ? "ended before its last part" : "was empty"));
  }

  fail(error: TesseraError): void {
    if (this.ended) return;
    const { cache } = this.operation;
    this.error = error;
    if (!this.started) this.errors = error.errors ?? NONE;
    if (!this.cancelled) engineOf(cache).report(error, this.operation);
    this.#progress(true);
    cache.flush();
    this.#controller?.abort();
  }

  abort(reason?: unknown): void {
    if (this.ended) return;
    this.cancelled = true;
    this.fail(aborted(reason));
  }

  #progress(last: boolean): void {
    const { cache } = this.operation;
    const engine = engineOf(cache);
    if (last) {
      this.endedAt = cache.order.tick();
      engine.exchanges.delete(this);
    }
    for (const observer of this.observers) observer.progressed(this);
    if (!last) return;
    cache.order.land(this.sentAt);
    cache.collector.release(this.operation, this);
    for (const callback of engine.afterExchange) callback();
    queueMicrotask(() => (this.response = undefined));
  }
}
