import { isPathless } from "../../incremental/error-index.ts";
import type { Operation } from "../../store/operation.ts";
import type { Version } from "../../store/order/transactions.ts";
import type { Inspection } from "../../store/read/inspect.ts";
import { NONE } from "../../support/collections.ts";
import { failure } from "../../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";
import { equal } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { furtherOperation } from "../requests/fetch-more.ts";
import { requestsOf, sameOptions } from "../requests/operation-requests.ts";
import type { ReaderOptions } from "../requests/operation-requests.ts";
import type { ClientRequest, Reason } from "../requests/request.ts";
import { handled, IDLE, sameOrNew } from "../result.ts";
import type { FetchPolicy, RefetchOptions, Result, WatchSettings } from "../types.ts";
import { DataWatcher, missingData } from "./data-watcher.ts";
import { poll } from "./poll.ts";
import { resultAfter } from "./query-promise.ts";
import { answerOf, cachedOf, nextReaderState, UNSTARTED } from "./reader-state.ts";
import type { ReaderEvent } from "./reader-state.ts";
import { isMended, lackIn, standingErrors, withStoredErrors } from "./standing-errors.ts";
import type { Lack } from "./standing-errors.ts";

export interface QuerySettings extends WatchSettings, ReaderOptions {
  /** After a reset it sends nothing until `resume` is called, since its component may be on its way out. */
  readonly resumesOnDemand?: boolean;
}

/** Follows one query under one fetch policy. */
export class QueryWatcher extends DataWatcher<Result> {
  readonly #settings: QuerySettings;
  #result = IDLE;
  #state = UNSTARTED;
  /** Gives a response from elsewhere, even one that has ended, which stands in for the request that it begins with. */
  readonly #handOver: (() => ClientRequest | undefined) | undefined;
  /** The request that last failed, and what the store then lacked. */
  #failure: { readonly request: ClientRequest; lacked: Lack | "mended" } | undefined;
  #inspected: { readonly version: Version; readonly found: Inspection } | undefined;
  #missing: TesseraError | undefined;
  #stopPolling: (() => void) | undefined;

  constructor(operation: Operation, settings: QuerySettings, handOver?: () => ClientRequest | undefined) {
    super(requestsOf(operation), operation.document!);
    this.#settings = settings;
    this.#handOver = handOver;
    if (process.env.NODE_ENV !== "production") checkFetchPolicy(settings);
  }

  /** As an event handler it is given the event, which has no `pages`. */
  readonly refetch = (options?: RefetchOptions): Promise<Result> =>
    this.#send(() => {
      const all = options?.pages === "all";
      const request = all
        ? this.requests.reload("refetch", this.#settings)
        : this.#fetch("refetch", "restart");
      this.#on({ kind: "ask", request });
      return request;
    });

  readonly fetchMore = ({ variables }: { readonly variables?: object }): Promise<Result> =>
    this.#send(() => {
      const { headers, extensions } = this.#settings;
      const operation = furtherOperation(this.requests.operation, this.#settings.variables, { ...variables });
      const intent = { pages: { kind: "keep" }, further: true } as const;
      return this.requests.fetch({ reason: "page", options: { headers, extensions }, intent }, operation);
    });

  /** Sends the query again, and keeps the pages that are loaded. */
  refresh(reason: Reason): void {
    this.#on({ kind: "ask", request: this.#fetch(reason, "keep") });
    this.store.notifier.flush();
  }

  /** Runs it until the request that its fetch policy asks for has ended. */
  run(signal?: AbortSignal): Promise<Result> {
    return resultAfter(this, () => this.#state.request, signal);
  }

  /** Begins again after a reset. */
  resume(): void {
    this.#forgetIfReset();
    if (this.#state.kind === "interrupted" && this.active) this.#begin("reset");
  }

  get fetchPolicy(): FetchPolicy {
    return this.#settings.fetchPolicy ?? "cache-first";
  }

  get awaitsFirstPayload(): boolean {
    return this.#state.request?.state.kind === "waiting";
  }

  /** The errors behind the nulls in its own fields, and those that name no field. */
  get ownErrors(): readonly GraphQLFormattedError[] {
    const { errors } = this.compute();
    return errors.length ? [...(this.view?.errors ?? NONE), ...errors.filter(isPathless)] : NONE;
  }

  /** The result for a caller who waited for one request. The store may not hold all that it gave. */
  resultOf(request: ClientRequest | undefined): Result {
    const result = this.compute();
    const settled = { ...result, status: "complete", fetching: false, error: undefined } as const;
    if (request?.operation !== this.requests.operation) {
      // A further page that has failed whole leaves no null in the data.
      const unseen = request?.errors.filter((error) => !result.errors.some((each) => equal(each, error)));
      return sameOrNew(
        result,
        unseen?.length ? { ...settled, errors: [...result.errors, ...unseen] } : settled,
      );
    }
    const { latest } = this.requests;
    const { errors, extensions, response } = request;
    const foreignErrors = this.view?.errors?.some((error) => !response?.hasReported(error));
    const otherAnswer = latest?.answered && !sameOptions(latest.plan.options, request.plan.options);
    const differs = this.gap || this.view?.partial || foreignErrors || otherAnswer || request.partErrors.size;
    return sameOrNew(result, {
      ...settled,
      data: (differs ? request.ownData() : undefined) ?? result.data,
      errors,
      extensions,
    });
  }

  override storeEmptied(halt: TesseraError | undefined): void {
    this.#forgetIfReset();
    this.#on({ kind: "reset", at: this.store.transactions.resetAt, error: halt });
    // After the promises that the reset has ended have let go of their watchers.
    if (!this.#settings.resumesOnDemand) this.store.notifier.add({ notify: () => this.resume() });
    super.storeEmptied(halt);
  }

  protected start(): void {
    const { requests } = this;
    requests.hold(this);
    requests.listeners.add(this);
    requests.attend(this, this.#settings);
    this.#begin("call");
    this.#stopPolling = poll(this, this.#settings.pollInterval);
  }

  protected stop(): void {
    this.#stopPolling?.();
    this.detach();
    this.requests.listeners.delete(this);
    this.requests.attend(this, undefined);
    this.requests.release(this);
  }

  #on(event: ReaderEvent): void {
    this.#state = nextReaderState(this.#state, event);
  }

  #send(send: () => ClientRequest): Promise<Result> {
    let request: ClientRequest | undefined;
    return handled(resultAfter(this, () => (request ??= send()), undefined, "as it is"));
  }

  #fetch(reason: Reason, pages: "keep" | "restart"): ClientRequest {
    const intent = { pages: { kind: pages }, refetch: pages === "restart" };
    return this.requests.fetch({ reason, options: this.#settings, intent });
  }

  /** Decides by the fetch policy whether to send a request. */
  #begin(reason: Reason): void {
    const { requests } = this;
    const { order, notifier } = this.store;
    const { fetchPolicy } = this;
    const handed = this.#handOver?.();
    this.#forgetIfReset();
    this.gap &&= undefined;
    // Only a reader that may show the stored data, or has pages to reload, has to look at it.
    const looks = fetchPolicy !== "network-only" || requests.dispatcher.invalidatedAt > 0;
    const found = looks ? this.store.reader.inspect(requests.operation.root, this.plan("full")) : undefined;
    if (found?.whole) requests.operation.foundWhole();
    const enough = found && !found.missing && (!found.short || fetchPolicy === "cache-only");
    const cached = enough && fetchPolicy !== "network-only" ? found : undefined;
    const online = fetchPolicy !== "cache-only";
    this.#on({ kind: "begin", at: online && handed ? handed.sentAt : order.tick(), cached });

    if (online) {
      const request = handed ?? this.#firstRequest(reason, found);
      if (request) this.#on({ kind: "ask", request });
    } else {
      if (!enough) requests.dispatcher.report(this.#lack(), requests.operation);
      notifier.flushSoon();
    }
  }

  #firstRequest(reason: Reason, found: Inspection | undefined): ClientRequest | undefined {
    const { fetchPolicy } = this;
    if (found?.invalidated) return this.requests.refreshes.send(found, this.#settings);
    if (found?.stale) return this.requests.reload(reason, this.#settings);
    const satisfied = fetchPolicy === "cache-first" && found?.whole && !found.errors && !found.assumed;
    return satisfied ? undefined : this.#fetch(reason, "keep");
  }

  #forgetIfReset(): void {
    if (this.wasReset()) this.#on({ kind: "forget", at: this.store.transactions.resetAt });
  }

  /** Takes note of a reset and of answers. Gives the operation's newest request, unless that was before its time. */
  #catchUp(): ClientRequest | undefined {
    this.#forgetIfReset();
    const { latest } = this.requests;
    const own = latest && latest.endedAt > this.#state.since ? latest : undefined;
    for (const request of [this.#state.request, own]) {
      if (request?.answered && request !== answerOf(this.#state)) this.#on({ kind: "answer", request });
    }
    return own;
  }

  protected compute(): Result {
    if (this.postponed()) return this.#result;
    const latest = this.#catchUp();
    const state = this.#state;
    const answer = answerOf(state);
    let error = this.#failureOf(latest) ?? (state.kind === "halted" ? state.error : undefined);
    const live = this.#followStore(!!error);
    if (!live) error ??= this.#outlook();

    const { data } = this;
    const online = this.#settings.fetchPolicy !== "cache-only";
    const outcome = error && latest ? latest : answer;
    const streaming = latest && !latest.ended && (latest.answered || cachedOf(state)?.partial);
    let status: Result["status"] = streaming ? "partial" : "complete";
    if (error || !data) status = error ? "failed" : "pending";
    this.#result = sameOrNew(this.#result, {
      data,
      status,
      source: !answer && (data || !online) ? "cache" : "network",
      fetching: this.requests.open.size > 0 || (state.kind === "interrupted" && online),
      errors: this.#errorsOf(outcome, live),
      error,
      extensions: outcome?.extensions as JsonObject | undefined,
    });
    return this.#result;
  }

  /** Takes the store's data if the fetch policy lets it, and tells whether that is complete. */
  #followStore(failed: boolean): boolean {
    const { root } = this.requests.operation;
    const shown = !!(answerOf(this.#state) ?? this.data) || this.#failure?.lacked === "mended";
    const mayShow = shown || this.#settings.fetchPolicy !== "network-only";
    const live = mayShow && this.follow(root, !shown && !cachedOf(this.#state));
    if (failed && this.#failure?.lacked !== "nothing") this.followUnmasked(root);
    return live;
  }

  /** With the store's data incomplete: why there is none to show, if that is so for good. */
  #outlook(): TesseraError | undefined {
    const answer = answerOf(this.#state);
    // The write order or another selection has displaced some of the response, which is still an answer.
    if (answer && (!this.data || (this.partial && answer.ended))) {
      this.data = answer.ownData() ?? this.data;
      this.partial = !answer.ended;
    }
    if (this.#settings.fetchPolicy === "cache-only") return this.data ? undefined : this.#lack();
    const gap = answer || this.data ? this.advanceGap(0) : undefined;
    if (this.data) return undefined;
    return gap?.kind === "failed" ? gap.error : gap?.kind === "absent" ? this.#lack() : undefined;
  }

  /** A request's failure stands for what it did not bring, and goes when that has come some other way. */
  #failureOf(request: ClientRequest | undefined): TesseraError | undefined {
    const error = this.requests.failureOf(request);
    if (!error) return undefined;
    if (this.#failure?.request !== request)
      this.#failure = { request: request!, lacked: lackIn(this.#inspect()) };
    const known = this.#failure!;
    if (known.lacked !== "mended" && isMended(known.lacked, this.#inspect())) known.lacked = "mended";
    return known.lacked === "mended" ? undefined : error;
  }

  #errorsOf(outcome: ClientRequest | undefined, live: boolean): readonly GraphQLFormattedError[] {
    let errors = outcome?.errors ?? NONE;
    const later = outcome ? this.requests.laterErrorsOf(outcome) : NONE;
    const mendable = outcome
      ? errors.length + later.length > 0 && outcome.state.kind === "done"
      : !!cachedOf(this.#state)?.errors;
    if (live && mendable) {
      const found = this.#inspect();
      errors = outcome ? standingErrors(outcome, later, found) : [...(found.errors ?? NONE)];
      if (errors.length) this.followUnmasked(this.requests.operation.root);
    }
    if (live && this.view!.errors) errors = withStoredErrors(errors, this.view!.errors);
    return equal(errors, this.#result.errors, () => false) ? this.#result.errors : errors;
  }

  #inspect(): Inspection {
    const { reader, transactions } = this.store;
    const { version } = transactions;
    if (this.#inspected?.version !== version) {
      this.#inspected = {
        version,
        found: reader.inspect(this.requests.operation.root, this.plan("full"), () => {}),
      };
    }
    return this.#inspected.found;
  }

  #lack(): TesseraError {
    this.#missing ??= missingData(
      this.document.name,
      process.env.NODE_ENV !== "production" &&
        (this.#settings.fetchPolicy === "cache-only"
          ? "cache-only never fetches: fill the store first, or use another fetch policy."
          : "Another selection displaces it. Select the same identity fields wherever these objects are selected."),
    );
    return this.#missing;
  }
}

function checkFetchPolicy({ fetchPolicy = "cache-first" }: WatchSettings): void {
  const known = ["cache-first", "cache-and-network", "network-only", "cache-only"];
  if (!known.includes(fetchPolicy)) {
    throw failure("DOCUMENT", `Unknown fetch policy "${fetchPolicy}".`, `Use one of ${known.join(", ")}.`);
  }
}
