import { dispatcherOfClient } from "./client.ts";
import { onFocus, onReconnect } from "./page-events.ts";
import type { EventSubscriber } from "./page-events.ts";
import type { Client } from "./types.ts";
import { QueryWatcher } from "./watchers/query-watcher.ts";

/**
 * The options of {@link refetchOn}. Both events count unless you ask for just one.
 * @example refetchOn(client, { reconnect: true, olderThan: 60_000 })
 */
export interface RefetchOnOptions {
  /** When the user comes back to the page. A function takes the place of the browser's events. */
  readonly focus?: boolean | EventSubscriber;
  /** When the network comes back. A function takes the place of the browser's event. */
  readonly reconnect?: boolean | EventSubscriber;
  /** Leaves a query alone for so many milliseconds after its last answer. 0 by default. */
  readonly olderThan?: number;
}

/**
 * Refetches the mounted queries when the user or the network comes back. As with a poll, their data and their
 * loaded pages stay on screen.
 * @returns A function that stops it.
 * @example const stop = refetchOn(client, { focus: true, reconnect: true, olderThan: 5000 });
 */
export function refetchOn(client: Client, options: RefetchOnOptions = {}): () => void {
  const { focus = !options.reconnect, reconnect = !options.focus, olderThan = 0 } = options;
  const { collector, notifier } = dispatcherOfClient(client).operations.store;

  function isDue(watcher: QueryWatcher): boolean {
    const { canAsk, answeredAt } = watcher.requests;
    if (!canAsk || watcher.fetchPolicy === "cache-only") return false;
    const { fetching, error } = watcher.getSnapshot();
    // The clock may have been set back.
    return !fetching && (!!error || Math.abs(Date.now() - answeredAt) >= olderThan);
  }

  function refetch(): void {
    const holders = [...collector.held.values()].flatMap((each) => [...each]);
    const due = holders.filter((each) => each instanceof QueryWatcher).filter(isDue);
    // No listener runs in between, so none of them can have left by its turn.
    notifier.hold(() => due.forEach((watcher) => watcher.refresh("return")));
    notifier.flush();
  }

  const stops = [focus === true ? onFocus : focus, reconnect === true ? onReconnect : reconnect].map(
    (subscribe) => subscribe && subscribe(refetch),
  );
  return () => {
    for (const stop of stops.splice(0)) if (stop) stop();
  };
}
