import type { Result } from "../client/types.ts";
import type { QuerySettings, QueryWatcher } from "../client/watchers/query-watcher.ts";
import { later } from "../support/timers.ts";
import type { Timer } from "../support/timers.ts";
import type { Source } from "./source.ts";
import { AWAIT_RENDER, RETHROW } from "./suspensions.ts";
import type { Suspensions } from "./suspensions.ts";

/** How long a settled query keeps its data for a render to commit. React gives no sign when it abandons one. */
export const COMMIT_WITHIN = 30_000;

/** Readers that mount this close together are one screen, and share one request. */
const SHARE_WITHIN = 1000;

/**
 * ```
 * rendering ──▶ mounted ──▶ closed, when its last reader unmounts
 *     └───────▶ thrown      (either is also closed when a later visit replaces it, or nothing commits)
 * ```
 * `seenAt` is when a render last took it, or its request ended; by `performance.now()`.
 */
type EntryState =
  | { readonly kind: "rendering"; readonly seenAt: number; readonly awaitsRender?: boolean }
  | { readonly kind: "mounted"; readonly since: number }
  | { readonly kind: "thrown"; readonly seenAt: number; readonly at: number };

/** Where entries are found. */
export interface Registry {
  add(entry: QueryEntry): void;
  remove(entry: QueryEntry): void;
}

/** Keeps a query's watcher running from the first render that asks for it until the last reader unmounts. */
export class QueryEntry implements Source<Result> {
  readonly watcher: QueryWatcher;
  readonly settings: QuerySettings;
  state: EntryState = { kind: "rendering", seenAt: performance.now() };
  readonly #suspensions: Suspensions;
  readonly #registry: Registry;
  #mounts = 0;
  #suspended = false;
  #timer: Timer | undefined;
  #unsubscribe: (() => void) | undefined;

  constructor(watcher: QueryWatcher, settings: QuerySettings, suspensions: Suspensions, registry: Registry) {
    this.watcher = watcher;
    this.settings = settings;
    this.#suspensions = suspensions;
    this.#registry = registry;
    this.#open();
  }

  /** It has only been read by renders that suspended or threw. */
  get interruptedRender(): boolean {
    return this.state.kind === "thrown" || (this.state.kind === "rendering" && this.#suspended);
  }

  readonly getSnapshot = (): Result => this.watcher.getSnapshot();

  readonly subscribe = (listener: (result: Result) => void): (() => void) => {
    if (!this.#mounts++) this.state = { kind: "mounted", since: performance.now() };
    this.#open();
    const unsubscribe = this.watcher.subscribe(listener);
    this.watcher.requests.dispatcher.afterErrorsReset.add(this);
    return () => {
      unsubscribe();
      this.#mounts--;
      // StrictMode, and a reader that takes over in the same commit, subscribe again before this runs.
      queueMicrotask(() => this.#mounts || this.#leave());
    };
  };

  /** Errors were reset. A mounted reader that shows its failure in place has no boundary to render it anew. */
  notify(): void {
    const { error, data, fetching } = this.getSnapshot();
    if (this.#mounts && error && !data && !fetching && this.watcher.requests.canAsk)
      this.watcher.refresh("call");
  }

  /** A render is reading it. */
  rendered(): void {
    if (this.state.kind === "rendering") this.state = { kind: "rendering", seenAt: performance.now() };
    this.watcher.resume();
  }

  /** The promise to throw until `ready` holds. A reset ends it too, since only a render can start the query again. */
  until(ready: (result: Result) => boolean): Promise<void> {
    const { watcher } = this;
    this.#suspended = true;
    const { afterReset } = watcher.requests.dispatcher;
    const wait = (resolve: () => void): void => {
      const listener = {
        notify(): void {
          unsubscribe();
          afterReset.delete(listener);
          resolve();
        },
      };
      const unsubscribe = watcher.subscribe((result) => ready(result) && listener.notify());
      afterReset.add(listener);
      if (ready(watcher.getSnapshot())) listener.notify();
    };
    return this.#suspensions.suspend(watcher, () => new Promise<void>(wait));
  }

  /** Its failure went to an error boundary. */
  thrown(): void {
    this.state = {
      kind: "thrown",
      seenAt: performance.now(),
      at: this.watcher.requests.operation.store.order.tick(),
    };
  }

  /** Whether a reader that comes now shares what this has fetched, or has its own policy, or `maxAge`, to answer to. */
  serves(): boolean {
    const { state, watcher } = this;
    const { dispatcher, latest, operation } = watcher.requests;
    if (state.kind === "thrown")
      return state.at > dispatcher.errorsResetAt && this.#suspensions.isSameRender(state.seenAt, RETHROW);
    const { fetching, error, errors, data } = this.getSnapshot();
    const failed = !!error && !data;
    if (fetching) return true;
    if (failed && latest && latest.endedAt < dispatcher.errorsResetAt) return false;
    const { fetchPolicy = "cache-first" } = this.settings;
    const perishable = failed || fetchPolicy.includes("network") || operation.options.maxAge !== undefined;
    if (state.kind === "mounted") return !perishable || performance.now() - state.since <= SHARE_WITHIN;
    return !(perishable || errors.length) || this.#suspensions.isSameRender(state.seenAt, AWAIT_RENDER);
  }

  /** Those that are mounted keep its watcher running. */
  close(): void {
    clearTimeout(this.#timer);
    this.#registry.remove(this);
    if (!this.#mounts) this.watcher.requests.dispatcher.afterErrorsReset.delete(this);
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
  }

  #open(): void {
    this.#registry.add(this);
    this.#unsubscribe ??= this.watcher.subscribe(() => this.#progressed());
    this.#awaitCommit();
  }

  #leave(): void {
    // Another render is waiting for it, and has yet to commit.
    if (!this.#suspensions.has(this.watcher)) return this.close();
    this.state = { kind: "rendering", seenAt: performance.now() };
    this.watcher.requests.dispatcher.afterErrorsReset.delete(this);
  }

  #progressed(): void {
    const waitedFor = this.state.kind === "rendering" && !this.#timer;
    if (waitedFor) this.state = { kind: "rendering", seenAt: performance.now(), awaitsRender: true };
    this.#awaitCommit();
  }

  /** The wait starts when the request ends: counted from its start, a slow request would be sent for ever. */
  #awaitCommit(): void {
    // On a server nothing commits, and a timer would only keep the request's client alive.
    if (typeof window === "undefined") return;
    clearTimeout(this.#timer);
    const idle = !this.#mounts && !this.watcher.requests.busy;
    this.#timer = idle ? later(() => this.close(), COMMIT_WITHIN) : undefined;
  }
}
