import type { Result } from "../client/types.ts";
import type { QuerySettings, QueryWatcher } from "../client/watchers/query-watcher.ts";
import type { Listener } from "../store/records/notifier.ts";
import { later } from "../support/timers.ts";
import type { Timer } from "../support/timers.ts";
import { firstEntryState, nextEntryState } from "./entry-state.ts";
import type { EntryEvent } from "./entry-state.ts";
import type { Source } from "./source.ts";
import { AWAIT_RENDER, RETHROW } from "./suspensions.ts";
import type { Suspensions } from "./suspensions.ts";

/** How long a settled query keeps its data for a render to commit. */
export const COMMIT_WITHIN = 30_000;

/** Readers that mount this close together are one screen, and share one request. */
const SHARE_WITHIN = 1000;

/** Where entries are found. */
export interface Registry {
  add(entry: QueryEntry): void;
  remove(entry: QueryEntry): void;
}

/** Keeps a query's watcher running from the first render that asks for it until the last reader unmounts. */
export class QueryEntry implements Source<Result> {
  readonly watcher: QueryWatcher;
  readonly settings: QuerySettings;
  state = firstEntryState(performance.now());
  readonly #suspensions: Suspensions;
  readonly #registry: Registry;
  #mounts = 0;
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
    return this.state.kind === "thrown" || (this.state.kind === "rendering" && this.state.suspended);
  }

  readonly getSnapshot = (): Result => this.watcher.getSnapshot();

  readonly subscribe = (listener: (result: Result) => void): (() => void) => {
    if (!this.#mounts++) this.#on({ kind: "mount" });
    this.#open();
    const unsubscribe = this.watcher.subscribe(listener);
    this.watcher.requests.dispatcher.afterErrorsReset.add(this.#errorsReset);
    return () => {
      unsubscribe();
      this.#mounts--;
      // StrictMode, and a reader that takes over in the same commit, subscribe again before this runs.
      queueMicrotask(() => this.#mounts || this.#leave());
    };
  };

  /** A render is reading it. */
  rendered(): void {
    this.#on({ kind: "render" });
    if (this.state.kind === "rendering") this.#awaitCommit();
  }

  /** The promise to throw until `ready` holds. A reset ends it too, since only a render can start the query again. */
  until(ready: (result: Result) => boolean): Promise<void> {
    const { watcher } = this;
    this.#on({ kind: "suspend" });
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
    this.#on({ kind: "throw", at: this.watcher.requests.operation.store.order.tick() });
  }

  /** Whether a reader that comes now shares what this has fetched, or has its own policy, or `maxAge`, to answer to. */
  serves(): boolean {
    const { state, watcher } = this;
    const { dispatcher, latest, operation } = watcher.requests;
    if (state.kind === "closed") return false;
    if (state.kind === "thrown")
      return state.at > dispatcher.errorsResetAt && this.#suspensions.isSameRender(state.seenAt, RETHROW);
    const { fetching, error, errors } = this.getSnapshot();
    if (fetching) return true;
    const failed = !!error || errors.length > 0;
    if (failed && (latest?.endedAt ?? 0) < dispatcher.errorsResetAt) return false;
    const { fetchPolicy = "cache-first" } = this.settings;
    const perishable = failed || fetchPolicy.includes("network") || operation.options.maxAge !== undefined;
    if (!perishable) return true;
    if (state.kind === "mounted") return performance.now() - state.since <= SHARE_WITHIN;
    return this.#suspensions.isSameRender(state.seenAt, AWAIT_RENDER);
  }

  /** No new reader finds it from now on. Those that are mounted keep its watcher running. */
  close(): void {
    this.#on({ kind: "close" });
    clearTimeout(this.#timer);
    this.#registry.remove(this);
    this.watcher.requests.listeners.delete(this.#progress);
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
  }

  #on(event: EntryEvent): void {
    this.state = nextEntryState(this.state, event, performance.now());
  }

  #open(): void {
    this.#registry.add(this);
    this.#unsubscribe ??= this.watcher.subscribe(() => {});
    this.watcher.requests.listeners.add(this.#progress);
    this.#awaitCommit();
  }

  #leave(): void {
    this.watcher.requests.dispatcher.afterErrorsReset.delete(this.#errorsReset);
    if (!this.#suspensions.has(this.watcher)) return this.close();
    this.#on({ kind: "hand over" });
    this.#open();
  }

  /** A mounted reader that shows its failure in place has no boundary to render it anew. */
  readonly #errorsReset: Listener = {
    notify: () => {
      const { error, data, fetching } = this.getSnapshot();
      if (this.#mounts && error && !data && !fetching && this.watcher.requests.canAsk)
        this.watcher.refresh("call");
    },
  };

  /** It follows the requests, not the result, which says nothing new when a reset stops the first one. */
  readonly #progress: Listener = {
    notify: () => {
      if (this.#mounts || this.state.kind === "closed") return;
      // Requests that no render waits for must not keep an abandoned entry alive.
      if (this.#timer && !this.#suspensions.has(this.watcher)) return;
      if (this.getSnapshot().status !== "pending") this.#on({ kind: "news" });
      this.#awaitCommit();
    },
  };

  /**
   * The hooks' only timer, since React gives no sign when it abandons a render. It starts when the request
   * ends: counted from its start, a slow request would be sent for ever.
   */
  #awaitCommit(): void {
    // On a server nothing commits, and a timer would only keep the request's client alive.
    if (typeof window === "undefined") return;
    clearTimeout(this.#timer);
    const idle = !this.#mounts && !this.watcher.requests.busy;
    this.#timer = idle ? later(() => this.close(), COMMIT_WITHIN) : undefined;
  }
}
