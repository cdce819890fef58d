import type { Operation } from "../../store/operation.ts";
import type { Version } from "../../store/order/transactions.ts";
import type { Inspection } from "../../store/read/inspect.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { TesseraError } from "../../support/errors.ts";
import { dispatcherOf } from "./dispatcher.ts";
import type { SendOptions } from "./dispatcher.ts";
import type { ClientRequest } from "./request.ts";
import { outposts } from "./routes.ts";

/** What refreshes need of an operation's requests. */
export interface Refreshable {
  readonly operation: Operation;
  readonly busy: boolean;
  readonly watched: boolean;
  readonly canAsk: boolean;
  reload(reason: "invalidation", options?: SendOptions): ClientRequest;
  failureOf(request: ClientRequest): TesseraError | undefined;
}

/**
 * Reloads a query whose readers show invalidated data. Such data can come into view long after the invalidation,
 * with a slow response or another query's page. Each field is asked for once, since a reload may not renew it.
 */
export class Refreshes {
  readonly #requests: Refreshable;
  #asked = new WeakMap<StoreRecord, Set<string>>();
  #last: ClientRequest | undefined;
  /** The readers may show invalidated data that has not been asked for. */
  #due = false;
  #doubted: Version | undefined;

  constructor(requests: Refreshable) {
    this.#requests = requests;
  }

  /** Data has just been invalidated, so no request under way will do. */
  invalidated(): void {
    this.#forget();
    this.#run();
  }

  /** A response from before an invalidation has ended, and may have made any field stale again. */
  outdated(): void {
    this.#forget();
    this.#runIfIdle();
  }

  /** A reader has new data. */
  shown(version: Version): void {
    if (!version.fetched || version === this.#doubted) return;
    if (!dispatcherOf(this.#requests.operation).invalidatedAt) return;
    this.#doubted = version;
    this.#due = true;
    queueMicrotask(() => this.#runIfIdle());
  }

  /** One of the operation's requests has ended. If the program sent it and it went well, a failed reload gets another go. */
  ended({ plan, error, errors, sentAt }: ClientRequest): void {
    const last = this.#last;
    const failed = last && last.endedAt < sentAt && (this.#requests.failureOf(last) || last.errors.length);
    const automatic = plan.reason === "repair" || plan.intent.pages.kind === "reload";
    if (failed && !automatic && !error && !errors.length) this.#forget();
    if (this.#due) this.#requests.operation.store.notifier.add({ notify: () => this.#runIfIdle() });
  }

  /** Reloads for what an inspection has found. */
  send(found: Inspection, options?: SendOptions): ClientRequest {
    this.#noteAsked(found);
    this.#last = this.#requests.reload("invalidation", options);
    return this.#last;
  }

  #noteAsked({ invalidated }: Inspection): void {
    this.#asked = new WeakMap();
    for (const [record, key] of invalidated ?? NONE) ensure(this.#asked, record, () => new Set()).add(key);
  }

  #forget(): void {
    this.#asked = new WeakMap();
    this.#last = undefined;
    this.#due = true;
  }

  #runIfIdle(): void {
    if (this.#due && !this.#requests.busy) this.#run();
  }

  #run(): void {
    const { operation, watched, canAsk } = this.#requests;
    const { transactions, reader } = operation.store;
    this.#due = false;
    if (!watched || !canAsk) return;
    // Beneath the optimistic changes, which can cover a stale field.
    const found = transactions.run(() => reader.inspect(operation.root, operation.plan("full"), () => {}));
    if (this.#last?.pages === "superseded") this.#asked = new WeakMap();
    const due =
      found.invalidated?.some(([record, key]) => !this.#asked.get(record)?.has(key)) ||
      [...(outposts.get(operation)?.values() ?? NONE)].some((each) => each.isInvalidated());
    if (due) this.send(found);
    // What has left the screen was not renewed, so it is asked for again if it comes back. A null only hides it.
    else if (!found.errors) this.#noteAsked(found);
  }
}
