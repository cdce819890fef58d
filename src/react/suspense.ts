import type { Engine } from "../client/engine.ts";
import type { Exchange } from "../client/exchange.ts";
import type { FragmentWatcher } from "../client/fragment-watcher.ts";
import { QueryWatcher } from "../client/query-watcher.ts";
import type { Result, WatchSettings } from "../client/types.ts";
import type { AnyDocument } from "../document/types.ts";
import type { Operation } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { later } from "../support/timers.ts";
import type { Timer } from "../support/timers.ts";
import type { Source } from "./source.ts";

/** Longer than React takes between throwing an error and committing its boundary. */
const FORGIVE_AFTER = 500;

/** How a framework takes part in server rendering and hydration. A client has one from its start, or never. */
export interface Hydration {
  /** The response that stands in for a new reader's first request. */
  handOver(operation: Operation, settings: WatchSettings): Exchange | undefined;
  /** Hooks that give the source to render from. They may suspend, if `suspends` is set. */
  useQuerySource(live: Source<Result>, operation: Operation | undefined, suspends: boolean): Source<Result>;
  useFragmentSource<State>(
    live: Source<State>,
    fragment: AnyDocument,
    ref: unknown,
    suspends?: boolean,
  ): Source<State>;
}

/** What React's discarded renders need to find again. It belongs to one client, so requests share none of it. */
export class Bindings {
  /** By operation, its `QueryEntry` for each set of options. */
  readonly entries = new WeakMap<object, Map<string, unknown>>();
  readonly promises = new Map<object, Promise<void>>();
  declare hydration?: Hydration;
  readonly #thrown = new Map<object, () => void>();
  #timer: Timer | undefined;

  /** The promise to throw while a source is pending. It keeps the source running, as nothing is mounted to. */
  whenSettled(source: Source<{ readonly status: string }>): Promise<void> {
    return this.#suspend(
      source,
      () =>
        new Promise<void>((resolve) => {
          const check = (): void => {
            if (source.getSnapshot().status === "pending") return;
            unsubscribe();
            resolve();
          };
          const unsubscribe = source.subscribe(check);
          check();
        }),
    );
  }

  /** What to throw for a fragment that has failed: its error, or a promise when a boundary is trying again. */
  failing(watcher: FragmentWatcher, error: Error): unknown {
    const { operation, options, engine } = watcher.tracker;
    const { order } = operation.cache;
    // A failed part is fetched again because it is missing. A field error is stored, so it takes a request.
    const retrying = watcher.getSnapshot().data && operation.document?.kind === "query";
    if (
      retrying &&
      (watcher.thrownAt ?? Infinity) < Math.max(watcher.forgivenAt ?? 0, engine.errorsResetAt)
    ) {
      const refetch = (): Promise<unknown> => new QueryWatcher(operation, options).refetch();
      return this.#suspend(watcher, () => refetch().finally(() => (watcher.thrownAt = undefined)));
    }
    watcher.thrownAt = order.tick();
    this.forgiveLater(watcher, () => (watcher.forgivenAt = order.tick()));
    return error;
  }

  #suspend(key: object, wait: () => Promise<unknown>): Promise<void> {
    const done = (): void => void this.promises.delete(key);
    return ensure(this.promises, key, () => wait().then(done, done));
  }

  /**
   * Lets a boundary that does not call `resetErrors` retry all the same. Forgetting a failure at once would loop:
   * React renders a failing component several times, and again when a suspended sibling resolves.
   */
  forgiveLater(failed: object, forgive: () => void): void {
    const sweep = (): void => {
      if (this.promises.size) return void (this.#timer = later(sweep, FORGIVE_AFTER));
      for (const each of this.#thrown.values()) each();
      this.#thrown.clear();
    };
    this.#thrown.set(failed, forgive);
    clearTimeout(this.#timer);
    this.#timer = later(sweep, FORGIVE_AFTER);
  }
}

export function bindingsOf(engine: Engine): Bindings {
  return (engine.bindings ??= new Bindings()) as Bindings;
}
