import { requestsOf } from "../client/requests/operation-requests.ts";
import type { OperationRequests } from "../client/requests/operation-requests.ts";
import { ClientRequest } from "../client/requests/request.ts";
import type { WatchSettings } from "../client/types.ts";
import type { QueryEntry } from "../react/query-entry.ts";
import type { Retainer } from "../store/collect/retainer.ts";
import type { Operation } from "../store/operation.ts";
import type { TesseraError } from "../support/errors.ts";
import { later } from "../support/timers.ts";
import type { Recipient } from "./delivery.ts";
import { plainPlan } from "./served-response.ts";
import type { ServedResponse } from "./served-response.ts";

/** How long a finished response waits for its first reader. */
const CLAIM_WITHIN = 30_000;

/** Keeps a response's data from collection until a render has had the time to commit. */
export function holdForReaders(
  served: ServedResponse,
  operation: Operation,
  holder: Retainer,
  release = (): void => operation.release(holder),
): void {
  operation.hold(holder);
  void served.until().then(() => later(release, CLAIM_WITHIN));
}

/** A server's response in the browser, where it stands in for its readers' first requests. */
export class Offer implements Recipient {
  readonly served: ServedResponse;
  /** It was fetched ahead of this visit, as by a build. */
  prerendered = false;
  readonly #requests: OperationRequests;
  /** The fetch policies that have taken it. Whoever comes again with one of them is retrying. */
  readonly #claims = new Set<string>();
  /** New readers follow their fetch policy, once the response has ended. */
  #withdrawn = false;
  /** What the store has may be from before it, such as the last user's, and must not be shown in its place. */
  #awaited: boolean;
  /** The request whose failure has gone to an error boundary. */
  #thrown: ClientRequest | undefined;
  #waiting: { readonly request: ClientRequest; readonly promise: Promise<void> } | undefined;

  constructor(served: ServedResponse, inHtml: boolean) {
    this.served = served;
    this.#requests = requestsOf(served.operation);
    this.#awaited = !inHtml;
    holdForReaders(served, served.operation, this, () => this.#withdraw());
  }

  retain(): void {}

  /** The request that a new reader takes for its own. */
  claim(settings: WatchSettings): ClientRequest | undefined {
    const { fetchPolicy = "cache-first" } = settings;
    const { request } = this.served;
    const requests = this.#requests;
    const { latest } = requests;
    const retrying = this.#withdrawn || this.#claims.has(fetchPolicy);
    this.#claims.add(fetchPolicy);
    if (this.#isAwaited() && fetchPolicy !== "cache-only") {
      const spent = !latest || (latest.ended && (retrying || latest === this.#thrown));
      return spent ? requests.fetch(plainPlan(settings)) : latest;
    }
    if (request !== latest || this.#isOutdated() || (request.ended && retrying)) return undefined;
    if (request.ended) queueMicrotask(() => requests.refreshes.invalidated());
    return request;
  }

  /** Throws a promise until a first payload has come, from the server or in its place. Gives the failure if none will. */
  awaitAnswer(): TesseraError | undefined {
    const { latest: request } = this.#requests;
    if (!request || !this.#isAwaited()) return undefined;
    if (request.ended) {
      this.#thrown = request;
      return request.error;
    }
    if (this.#waiting?.request !== request) {
      const promise = new Promise<void>((resolve) => request.observers.add({ progressed: () => resolve() }));
      this.#waiting = { request, promise };
    }
    throw this.#waiting.promise;
  }

  /** A reader has committed. */
  mounted({ watcher, settings: { fetchPolicy } }: QueryEntry): void {
    this.#withdraw();
    const isShown = this.#requests.latest === this.served.request;
    if (this.prerendered && isShown && fetchPolicy?.includes("network")) watcher.refresh("call");
  }

  /** If the response is not whole, the browser asks for it itself. */
  finish(): void {
    const { operation, request } = this.served;
    const requests = this.#requests;
    if (request.ended) return;
    // A reader that comes later sends its own request. For those that wait, the new one must be under way first.
    if (requests.latest === request && requests.listeners.size) {
      void requests.follow(new ClientRequest(operation, plainPlan(requests.options))).send();
    }
    request.abort();
  }

  #withdraw(): void {
    this.#withdrawn = true;
    this.served.operation.release(this);
  }

  #isOutdated(): boolean {
    const { request, operation } = this.served;
    return request.sentAt < operation.store.transactions.resetAt;
  }

  #isAwaited(): boolean {
    this.#awaited &&= !(
      this.served.request.answered ||
      this.#requests.latest?.answered ||
      this.#isOutdated()
    );
    return this.#awaited;
  }
}
