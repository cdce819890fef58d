import type { FragmentWatcher } from "../client/watchers/fragment-watcher.ts";
import { RETHROW } from "./suspensions.ts";
import type { Suspensions } from "./suspensions.ts";

interface Thrown {
  /** The watcher's error, or its field errors. Others are a new failure. */
  readonly cause: object;
  /** On the store's clock, and by `performance.now()`. */
  readonly at: number;
  readonly seenAt: number;
}

/**
 * The failures that fragments have thrown to error boundaries. One is tried again after `resetErrors`, and also when
 * a boundary renders its children anew without that. Doing so at once would loop: React renders a failing component
 * several times, and again when a suspended sibling resolves.
 */
export class FragmentFailures {
  readonly #thrown = new WeakMap<FragmentWatcher, Thrown>();
  readonly #suspensions: Suspensions;

  constructor(suspensions: Suspensions) {
    this.#suspensions = suspensions;
  }

  /** What to throw for a fragment that has failed: its error, or a promise when its boundary is trying again. */
  throwable(watcher: FragmentWatcher, error: Error): unknown {
    const suspensions = this.#suspensions;
    const { requests } = watcher;
    const state = watcher.getSnapshot();
    const cause = state.error ?? state.errors;
    const thrown = this.#thrown.get(watcher);
    const retrying =
      thrown?.cause === cause &&
      (thrown.at < requests.dispatcher.errorsResetAt || !suspensions.isSameRender(thrown.seenAt, RETHROW));
    if (retrying && requests.canAsk) {
      // A failed part is fetched again because it is missing. A field error is stored, so it takes a request.
      if (state.data) {
        return suspensions.suspend(watcher, () =>
          watcher.refetch().finally(() => this.#thrown.delete(watcher)),
        );
      }
      this.#thrown.delete(watcher);
      watcher.forgive();
      if (watcher.getSnapshot().status === "pending")
        return suspensions.suspend(watcher, () => watcher.whenSettled());
    }
    this.#thrown.set(watcher, {
      cause,
      at: requests.operation.store.order.tick(),
      seenAt: performance.now(),
    });
    return error;
  }
}
