import { useEffect } from "react";
import { ClientRequest } from "../client/requests/request.ts";
import { requestsOf } from "../client/requests/operation-requests.ts";
import type { Client, Result, WatchSettings } from "../client/types.ts";
import type { Source } from "../react/source.ts";
import type { Operation } from "../store/operation.ts";
import { later } from "../support/timers.ts";
import { Page } from "./page.ts";
import { plainPlan, ServedResponse } from "./served-response.ts";
import { EVENTS, operationNamed } from "./wire.ts";
import type { Handle, PageEvent, QueryName } from "./wire.ts";
import { WriteClock } from "./write-clock.ts";

/** How long a finished response waits for its first reader. */
const CLAIM_WITHIN = 30_000;

/** A response that stands in for its readers' first requests. */
interface Offer {
  readonly request: ClientRequest;
  /** The fetch policies that have taken it. Whoever comes again with one of them is retrying. */
  readonly claims: Set<string>;
  /** From then on, new readers follow their fetch policy, once the response has ended. */
  withdraw(): void;
  withdrawn?: boolean;
}

/** The browser's one client, and the responses that reach it in the HTML or through `Preload`. */
export class BrowserPage extends Page {
  readonly onServer = false;
  readonly #clock: WriteClock;
  readonly #offers = new WeakMap<Operation, Offer>();

  constructor(client: Client, document: Document) {
    super(client);
    this.#clock = new WriteClock(this.dispatcher.operations.store);
    this.#listen(document);
  }

  handOver(operation: Operation, { fetchPolicy = "cache-first" }: WatchSettings): ClientRequest | undefined {
    const offer = this.#offers.get(operation);
    const requests = requestsOf(operation);
    if (!offer || offer.request !== requests.latest) return undefined;
    const { request, claims, withdrawn } = offer;
    const outdated =
      request.sentAt < operation.store.transactions.resetAt || request.state.kind === "cancelled";
    if (outdated || (request.ended && (withdrawn || claims.has(fetchPolicy)))) return undefined;
    claims.add(fetchPolicy);
    if (request.ended) queueMicrotask(() => requests.refreshes.invalidated());
    return request;
  }

  override useQuerySource(
    live: Source<Result>,
    operation: Operation | undefined,
    suspends: boolean,
  ): Source<Result> {
    const offer = operation && this.#offers.get(operation);
    // oxlint-disable-next-line react/rules-of-hooks -- `useQuery` calls this as a hook.
    useEffect(() => offer?.withdraw(), [offer]);
    return super.useQuerySource(live, operation, suspends);
  }

  protected take({ query, chain, sentAt }: Handle, inHtml: boolean): void {
    const served = this.#open(query, inHtml, this.#clock.place(inHtml ? undefined : sentAt));
    if (!served) return;
    if (inHtml && !this.shown.has(served.operation)) this.shown.set(served.operation, served);
    void served.consume(chain).then(() => finish(served));
  }

  #open(query: QueryName, inHtml: boolean, sentAt: number): ServedResponse | undefined {
    const { operations } = this.dispatcher;
    // It was asked for before a logout.
    if (sentAt < operations.store.transactions.resetAt) return undefined;
    const operation = operationNamed(operations, query);
    const served = new ServedResponse(operation, inHtml, sentAt);
    const offer: Offer = {
      request: served.request,
      claims: new Set(),
      withdraw() {
        offer.withdrawn = true;
        operation.release(holder);
      },
    };
    const holder = {};
    operation.hold(holder);
    this.#offers.set(operation, offer);
    void served.until().then(() => later(() => offer.withdraw(), CLAIM_WITHIN));
    return served;
  }

  /** Reads the events that server rendering puts ahead of its HTML, until the document has loaded. */
  #listen(document: Document): void {
    const seen = new WeakSet<Element>();
    const requests = new Map<number, ServedResponse | undefined>();
    const take = ({ request: number, query, cached, payload }: PageEvent): void => {
      const known = requests.get(number);
      if (payload) return cached ? known?.receiveCopy(payload) : known?.request.receive(payload);
      // Also at a start: a prerendered shell and the render that resumes it each count their requests from one.
      if (known) finish(known);
      if (!query) return;
      const served = this.#open(query, true, cached ? this.#clock.first() : this.#clock.place());
      requests.set(number, served);
      if (served) this.shown.set(served.operation, served);
    };
    const scan = (): void => {
      for (const script of document.querySelectorAll(`script[${EVENTS}]`)) {
        if (seen.has(script)) continue;
        seen.add(script);
        for (const event of JSON.parse(script.getAttribute(EVENTS)!) as PageEvent[]) take(event);
      }
    };
    const observer = new MutationObserver(scan);
    const check = (): void => {
      scan();
      if (document.readyState === "loading") return;
      observer.disconnect();
      document.removeEventListener("readystatechange", check);
      for (const served of requests.values()) if (served) finish(served);
    };
    observer.observe(document, { childList: true, subtree: true });
    document.addEventListener("readystatechange", check);
    check();
  }
}

/** No more will come from the server. If the response is not whole, the browser asks for it itself. */
function finish({ operation, request }: ServedResponse): void {
  if (request.ended) return;
  const requests = requestsOf(operation);
  // A reader that comes later sends its own request. For those that wait, the new one must be under way first.
  if (requests.latest === request && requests.listeners.size) {
    void requests.follow(new ClientRequest(operation, plainPlan(requests.options))).send();
  }
  request.abort();
}
