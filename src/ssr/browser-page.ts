import { useContext, useEffect } from "react";
import { heldRequests, requestsOf } from "../client/requests/operation-requests.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import { IDLE } from "../client/result.ts";
import type { Client, Result, WatchSettings } from "../client/types.ts";
import { bindingsOf } from "../react/bindings.ts";
import type { QueryReader } from "../react/bindings.ts";
import { constant } from "../react/source.ts";
import type { Source } from "../react/source.ts";
import { markInvalid } from "../store/edits/removal.ts";
import type { Operation } from "../store/operation.ts";
import { isAnnotation } from "../store/records/annotations.ts";
import { NONE } from "../support/collections.ts";
import { settleConflicts } from "./conflicts.ts";
import { PreloadsContext } from "./contexts.ts";
import type { Meeting, Scope } from "./contexts.ts";
import { Delivery } from "./delivery.ts";
import type { Host } from "./host.ts";
import { holdForReaders, Offer } from "./offer.ts";
import { Page } from "./page.ts";
import { readNews } from "./read-news.ts";
import { ServedResponse } from "./served-response.ts";
import type { SharedObject } from "./share/shared-object.ts";
import { operationNamed } from "./wire.ts";
import type { PageEvent, PreloadHandle } from "./wire.ts";
import type { Placement } from "./write-clock.ts";

/** A handle or a share, with the query that it is for. */
interface Arrival {
  readonly operation: Operation;
  readonly serverTime: number | undefined;
  readonly delivery: Delivery;
}

/** The browser's one client, and the responses that reach it in the HTML or through `Preloaded`. */
export class BrowserPage extends Page {
  readonly onServer = false;
  readonly #offers = new WeakMap<Operation, Offer>();
  /** The scope that was last committed. */
  #entered: { readonly scope: Scope } | undefined;
  /** What came with a scope that has not been committed, and must be stored again after its reset. */
  #ahead: { readonly scope: Scope; again(): void }[] = [];
  /** The reset after which all that the server sends is the new user's, even if it was asked for a moment before. */
  #trustedReset: number | undefined;
  /** While the server's new render is being shown, the queries that it has brought data for. */
  #refresh: Set<Operation> | undefined;

  constructor(client: Client, host: Host, document: Document) {
    super(client, host);
    this.clock.start();
    this.#listen(document);
  }

  handOver(operation: Operation, settings: WatchSettings): ClientRequest | undefined {
    return this.#offers.get(operation)?.claim(settings);
  }

  // oxlint-disable react/rules-of-hooks -- `useQuery` calls this as a hook.
  override useQuerySource(live: Source<Result>, reader: QueryReader): Source<Result> {
    const { entry, suspends } = reader;
    const operation = entry?.watcher.requests.operation;
    const offer = operation && this.#offers.get(operation);
    useEffect(() => entry && offer?.mounted(entry), [offer, entry]);
    // By context, so that only the render which has the new handle waits, and the screen stays alive.
    const own = (useContext(PreloadsContext) as readonly Delivery<Offer>[]).findLast(
      ({ recipient }) => recipient?.served.operation === operation,
    );
    const source = super.useQuerySource(live, reader);
    const waits = suspends && entry?.settings.fetchPolicy !== "cache-only";
    const error = waits ? own?.recipient?.awaitAnswer() : undefined;
    this.steer(error);
    return error ? constant({ ...IDLE, status: "failed", error }) : source;
  }
  // oxlint-enable react/rules-of-hooks

  /** Resets the store for a new scope. What came with that scope is back before any reader hears of it. */
  override enter(scope: Scope): void {
    const changed = this.#isNew(scope);
    const ahead = this.#ahead;
    this.#entered = { scope };
    this.#ahead = [];
    if (!changed) return;
    const { notifier, transactions } = this.dispatcher.operations.store;
    notifier.hold(() => {
      bindingsOf(this.dispatcher).enter(scope, "emptied");
      for (const each of ahead) if (Object.is(each.scope, scope)) each.again();
    });
    this.#trustedReset = transactions.resetAt;
    // Without a new render from the server, only what the provider's new children bring is known to be new.
    if (!this.#refresh) queueMicrotask(() => (this.#trustedReset = undefined));
    notifier.flush();
  }

  /** The server has rendered the whole page anew, so all that the store has is stale. It may be called in a render. */
  beginRefresh(): void {
    const { store } = this.dispatcher.operations;
    const mark = (): void => markInvalid(store, store.records.all(), (_, key) => !isAnnotation(key));
    this.#refresh = new Set();
    this.dispatcher.changedAt = store.order.tick();
    store.notifier.postpone(() => store.transactions.run(mark));
  }

  /** That render has committed. The queries on screen that it brought nothing for are sent again. */
  endRefresh(): void {
    const brought = this.#refresh;
    this.#refresh = undefined;
    for (const { operation, refreshes } of brought ? heldRequests(this.dispatcher) : NONE) {
      if (!brought!.has(operation)) refreshes.invalidated();
    }
    this.dispatcher.operations.store.notifier.flush();
  }

  protected take({ query, chain, sentAt }: PreloadHandle, meeting: Meeting): Delivery {
    const operation = operationNamed(this.dispatcher.operations, query);
    const delivery = new Delivery<Offer>(chain, this.host);
    this.#arrive({ operation, serverTime: sentAt, delivery }, meeting, (placement, inHtml) => {
      const offer = placement && this.#offer(operation, inHtml, placement);
      if (offer) offer.prerendered = sentAt === undefined;
      if (offer && inHtml && !this.shown.has(operation)) this.shown.set(operation, offer.served);
      delivery.to(offer);
    });
    return delivery;
  }

  protected takeShared(object: SharedObject, meeting: Meeting): void {
    const { home, share, delivery } = object;
    this.#arrive({ operation: home, serverTime: share.sentAt, delivery }, meeting, (placement, inHtml) => {
      if (!placement) return object.identify();
      const served = object.serve(this.planAt(placement.sentAt), inHtml);
      if (placement.unsure) settleConflicts(served.request, requestsOf(home));
      // Readers that then lack a part ask for it themselves.
      object.store({ served, finish: () => served.request.abort() });
      holdForReaders(served, home, object);
    });
  }

  /** Has `store` put a response in its place, or in none if it was asked for before a sign-out. */
  #arrive(
    { operation, serverTime, delivery }: Arrival,
    { inHtml, scope }: Meeting,
    store: (placement: Placement | undefined, inHtml: boolean) => void,
  ): void {
    const { clock } = this;
    const { transactions } = this.dispatcher.operations.store;
    const afterReset = (): Placement => ({ sentAt: clock.after(transactions.resetAt) });
    const early = serverTime === undefined ? "anonymous" : "preload";
    const placement = inHtml ? clock.early(early) : clock.place(serverTime);
    const recent = !inHtml && clock.isRecent(serverTime);
    this.#refresh?.add(operation);
    if (!inHtml && requestsOf(operation).watched) delivery.withhold();
    if (placement.sentAt > transactions.resetAt) store(placement, inHtml);
    else store(recent && this.#trustedReset === transactions.resetAt ? afterReset() : undefined, inHtml);
    if (!recent || !this.#isNew(scope)) return;
    const again = (): void => {
      // News of the reset must not be withheld with it.
      delivery.reveal();
      store(afterReset(), false);
    };
    this.#ahead.push({ scope, again });
  }

  #isNew(scope: Scope): boolean {
    return !!this.#entered && !Object.is(this.#entered.scope, scope);
  }

  #offer(operation: Operation, inHtml: boolean, { sentAt, unsure }: Placement): Offer {
    const offer = new Offer(new ServedResponse(operation, inHtml, this.planAt(sentAt)), inHtml);
    if (unsure) settleConflicts(offer.served.request, requestsOf(operation));
    this.#offers.set(operation, offer);
    return offer;
  }

  /** Stores what the hooks fetched during server rendering. */
  #listen(document: Document): void {
    const { operations } = this.dispatcher;
    const offers = new Map<number, Offer | undefined>();
    const take = ({ request: number, query, cached, prerendered = false, payload }: PageEvent): void => {
      const known = offers.get(number);
      if (payload) {
        if (known) known.prerendered = prerendered;
        return cached ? known?.served.receiveCopy(payload) : known?.served.request.receive(payload);
      }
      // Also at a start: a prerendered shell and the render that resumes it each count their requests from one.
      known?.finish();
      if (!query) return;
      const placement = this.clock.early(cached ? "copy" : "anonymous");
      const outdated = placement.sentAt < operations.store.transactions.resetAt;
      const offer = outdated ? undefined : this.#offer(operationNamed(operations, query), true, placement);
      offers.set(number, offer);
      if (offer) this.shown.set(offer.served.operation, offer.served);
    };
    readNews(
      document,
      ({ time, events }, { by, likely }) => {
        this.clock.observe(time, by, likely);
        events.forEach(take);
      },
      () => offers.forEach((offer) => offer?.finish()),
    );
  }
}
