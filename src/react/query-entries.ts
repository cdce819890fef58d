import { requestsOf } from "../client/requests/operation-requests.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import type { WatchSettings } from "../client/types.ts";
import { QueryWatcher } from "../client/watchers/query-watcher.ts";
import type { QuerySettings } from "../client/watchers/query-watcher.ts";
import type { Operation } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { COMMIT_WITHIN, QueryEntry } from "./query-entry.ts";
import { warnOfRestlessVariables } from "./restless-variables.ts";
import type { Suspensions } from "./suspensions.ts";

type HandOver = (operation: Operation, settings: WatchSettings) => ClientRequest | undefined;

/** Stands for the settings that keep two readers of one query apart. */
export function keyOfSettings({ fetchPolicy = "cache-first", headers, extensions }: WatchSettings): string {
  return JSON.stringify([fetchPolicy, headers, extensions]);
}

/** The running queries of one client's components. */
export class QueryEntries {
  readonly #byOperation = new WeakMap<Operation, Map<string, QueryEntry>>();
  readonly #suspensions: Suspensions;
  readonly #handOver: HandOver;

  constructor(suspensions: Suspensions, handOver: HandOver) {
    this.#suspensions = suspensions;
    this.#handOver = handOver;
  }

  /** The entry for a reader that is new, or has new variables or settings. */
  for(operation: Operation, settings: QuerySettings): QueryEntry {
    const siblings = ensure(this.#byOperation, operation, () => new Map());
    const key = keyOfSettings(settings);
    const found: QueryEntry | undefined =
      siblings.get(key) ?? this.#earlierAttempt(siblings.values(), settings);
    if (found?.serves()) return found;
    found?.close();
    const entry = new QueryEntry(this.#watcherFor(operation, settings), settings, this.#suspensions, {
      add: (each) => void ensure(siblings, key, () => each),
      remove(each) {
        if (siblings.get(key) === each) siblings.delete(key);
      },
    });
    if (process.env.NODE_ENV !== "production") warnOfRestlessVariables(entry);
    return entry;
  }

  /** A render that suspended or threw starts from nothing, so a request id in its headers differs on each attempt. */
  #earlierAttempt(entries: Iterable<QueryEntry>, settings: QuerySettings): QueryEntry | undefined {
    const withoutHeaders = (each: QuerySettings): string => keyOfSettings({ ...each, headers: undefined });
    return [...entries].find(
      (entry) => entry.interruptedRender && withoutHeaders(entry.settings) === withoutHeaders(settings),
    );
  }

  #watcherFor(operation: Operation, settings: QuerySettings): QueryWatcher {
    const requests = requestsOf(operation);
    const { latest, preloadedAt } = requests;
    // A preload that has succeeded has made this reader's request for it, whatever its policy.
    const preloaded = performance.now() - preloadedAt < COMMIT_WITHIN && latest?.state.kind === "done";
    requests.preloadedAt = -Infinity;
    const fetchPolicy =
      preloaded && settings.fetchPolicy !== "cache-only" ? "cache-first" : settings.fetchPolicy;
    return new QueryWatcher(operation, { ...settings, fetchPolicy, resumesOnDemand: true }, () =>
      this.#handOver(operation, settings),
    );
  }
}
