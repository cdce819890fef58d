import { QueryWatcher } from "../client/query-watcher.ts";
import { trackerOf } from "../client/tracker.ts";
import type { Result, WatchSettings } from "../client/types.ts";
import type { Operation } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { later } from "../support/timers.ts";
import type { Timer } from "../support/timers.ts";
import type { Source } from "./source.ts";
import { bindingsOf } from "./suspense.ts";
import type { Bindings } from "./suspense.ts";

/** How long a settled query waits for a render to commit. React gives no sign when it abandons one. */
const COMMIT_WITHIN = 30_000;

/** Readers that mount this close together are one screen, and share one request. */
const SHARE_WITHIN = 1000;

/** Keeps a query's watcher running from the first render that asks for it until the last reader unmounts. */
export class QueryEntry implements Source<Result> {
  readonly watcher: QueryWatcher;
  readonly bindings: Bindings;
  readonly #siblings: Map<string, unknown>;
  readonly #key: string;
  #mounts = 0;
  #timer: Timer | undefined;
  #unsubscribe: (() => void) | undefined;
  #thrownAt = Infinity;
  #mountedAt = Infinity;

  /** The running entry for a query and its options, which `key` stands for. */
  static for(operation: Operation, key: string, settings: WatchSettings): QueryEntry {
    const tracker = trackerOf(operation);
    const { engine } = tracker;
    const { entries, hydration } = bindingsOf(engine);
    const siblings = ensure(entries, operation, () => new Map());
    const found = siblings.get(key) as QueryEntry | undefined;
    if (found && found.#thrownAt < engine.errorsResetAt) found.#close();
    else if (found && !found.#outlived(settings)) return found;
    // A preload has made this reader's request for it, whatever its policy.
    const preloaded =
      performance.now() - tracker.preloadedAt < COMMIT_WITHIN && settings.fetchPolicy !== "cache-only";
    tracker.preloadedAt = -Infinity;
    const watcher = new QueryWatcher(
      operation,
      preloaded && tracker.latest?.ended ? { ...settings, fetchPolicy: "cache-first" } : settings,
    );
    watcher.handed = hydration?.handOver(operation, settings);
    return new QueryEntry(watcher, siblings, key);
  }

  private constructor(watcher: QueryWatcher, siblings: Map<string, unknown>, key: string) {
    this.watcher = watcher;
    this.bindings = bindingsOf(watcher.tracker.engine);
    this.#siblings = siblings;
    this.#key = key;
    siblings.set(key, this);
    this.#open();
  }

  readonly getSnapshot = (): Result => this.watcher.getSnapshot();

  readonly subscribe = (listener: (result: Result) => void): (() => void) => {
    if (!this.#mounts++) this.#mountedAt = performance.now();
    this.#open();
    const unsubscribe = this.watcher.subscribe(listener);
    return () => {
      unsubscribe();
      this.#mounts--;
      // StrictMode, and a reader that takes over in the same commit, subscribe again before this runs.
      queueMicrotask(() => this.#mounts || this.bindings.promises.has(this.watcher) || this.#close());
    };
  };

  /** Its failure went to an error boundary. It stays failed until errors are reset, so that React does not loop. */
  thrown(): void {
    this.#thrownAt = this.watcher.tracker.operation.cache.order.tick();
    this.bindings.forgiveLater(this, () => this.#close());
  }

  /** A reader that comes long after the first has its own policy, or `maxAge`, to answer to. */
  #outlived({ fetchPolicy = "cache-first" }: WatchSettings): boolean {
    const refetches =
      fetchPolicy.includes("network") || this.watcher.tracker.operation.cache.options.maxAge !== undefined;
    return refetches && performance.now() - this.#mountedAt > SHARE_WITHIN && !this.getSnapshot().fetching;
  }

  #open(): void {
    ensure(this.#siblings, this.#key, () => this);
    this.#unsubscribe ??= this.watcher.subscribe(this.#awaitCommit);
    this.#awaitCommit();
  }

  /** The wait starts when the request ends: counted from its start, a slow request would be sent for ever. */
  readonly #awaitCommit = (): void => {
    // On a server nothing commits, and a timer would only keep the request's client alive.
    if (typeof window === "undefined") return;
    clearTimeout(this.#timer);
    if (!this.#mounts && !this.getSnapshot().fetching)
      this.#timer = later(() => this.#close(), COMMIT_WITHIN);
  };

  #close(): void {
    clearTimeout(this.#timer);
    if (this.#siblings.get(this.#key) === this) this.#siblings.delete(this.#key);
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
  }
}
