import { dispatcherOfClient } from "./client.ts";
import { onFocus, onReconnect } from "./page-events.ts";
import type { EventSubscriber } from "./page-events.ts";
import { servesRefetch } from "./requests/fragment-refetch.ts";
import { heldRequests } from "./requests/operation-requests.ts";
import type { OperationRequests } from "./requests/operation-requests.ts";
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
 * Refetches the mounted queries, and the fragments that were refetched, when the user or the network comes back.
 * As with a poll, their data and their loaded pages stay on screen.
 * @returns A function that stops it.
 * @example const stop = refetchOn(client, { focus: true, reconnect: true, olderThan: 5000 });
 */
export function refetchOn(client: Client, options: RefetchOnOptions = {}): () => void {
  const { focus = !options.reconnect, reconnect = !options.focus, olderThan = 0 } = options;
  const dispatcher = dispatcherOfClient(client);
  const { collector, notifier } = dispatcher.operations.store;

  function isDue({ canAsk, busy, answeredAt }: OperationRequests, error: unknown): boolean {
    // The clock may have been set back.
    return canAsk && !busy && (!!error || Math.abs(Date.now() - answeredAt) >= olderThan);
  }

  function isQueryDue(watcher: QueryWatcher): boolean {
    const { fetching, error } = watcher.getSnapshot();
    return watcher.fetchPolicy !== "cache-only" && !fetching && isDue(watcher.requests, error);
  }

  /** A refetched fragment reads by a query of its own, which no query watcher sends. */
  function refreshFragments(requests: OperationRequests): void {
    const { watched, operation, latest } = requests;
    if (watched && servesRefetch(operation) && isDue(requests, latest?.error))
      requests.fetch({ reason: "return", options: requests.options, intent: { pages: { kind: "keep" } } });
  }

  function refetch(): void {
    const { holders } = collector;
    const due = holders.filter((each) => each instanceof QueryWatcher).filter(isQueryDue);
    // No listener runs in between, so none of them can have left by its turn.
    notifier.hold(() => {
      for (const watcher of due) watcher.refresh("return");
      for (const requests of heldRequests(dispatcher)) refreshFragments(requests);
    });
    notifier.flush();
  }

  const stops = [focus === true ? onFocus : focus, reconnect === true ? onReconnect : reconnect].map(
    (subscribe) => subscribe && subscribe(refetch),
  );
  return () => {
    for (const stop of stops.splice(0)) if (stop) stop();
  };
}
