import type { AnyDocument } from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import { Operation, operationOfRef, Operations } from "../store/operation.ts";
import { viewOf } from "../store/read/result.ts";
import { createStore } from "../store/store.ts";
import { failure, TesseraError } from "../support/errors.ts";
import { http } from "../transport/http.ts";
import { Dispatcher } from "./requests/dispatcher.ts";
import { FragmentRefetch, type RefetchSettings } from "./requests/fragment-refetch.ts";
import { mutate } from "./requests/mutation.ts";
import type { MutationSettings } from "./requests/mutation.ts";
import { heldRequests, requestsOf } from "./requests/operation-requests.ts";
import { loadPage } from "./requests/pages.ts";
import { checkRow } from "./requests/row-checks.ts";
import { handled } from "./result.ts";
import type { Client, ClientOptions, Result, WatchSettings } from "./types.ts";
import { BaseWatcher } from "./watchers/base-watcher.ts";
import { fragmentWatcher } from "./watchers/fragment-watcher.ts";
import { QueryWatcher } from "./watchers/query-watcher.ts";
import type { QuerySettings } from "./watchers/query-watcher.ts";
import { SubscriptionWatcher } from "./watchers/subscription-watcher.ts";
import type { SubscriptionSettings } from "./watchers/subscription-watcher.ts";

/** The key under which a client carries its dispatcher. A copy made by spreading a client keeps it. */
const DISPATCHER = Symbol();

/** Nothing for a value that is no client, whatever its type says. */
export function dispatcherOfClient(client: Client): Dispatcher {
  return (client as unknown as { [DISPATCHER]: Dispatcher })[DISPATCHER];
}

/** A query's operation, and the settings for its watcher. */
export function prepareQuery<Settings extends WatchSettings>(
  operations: Operations,
  query: AnyDocument,
  settings: Settings,
): { operation: Operation; settings: Settings & QuerySettings } {
  const document = operations.compile(query, "query");
  const variables = bindVariables(document, settings.variables, operations.store.options);
  return {
    operation: operations.boundQuery(document, variables),
    settings: { ...settings, given: variables.given },
  };
}

/**
 * Makes a client with a store of its own. On a server, make one for each request.
 * @example
 * const client = createClient({ url: "/graphql", identity: { Book: ["isbn"] } });
 * const { data } = await client.query(Shelf, { variables: { id: "1" } });
 */
export function createClient(options: ClientOptions): Client {
  checkOptions(options);
  const operations = new Operations(options);
  const store = createStore(operations, {
    invalidated: () => refreshInvalidated(dispatcher),
    emptied: () => startAfresh(dispatcher),
    rowAdded(row) {
      if (process.env.NODE_ENV !== "production") checkRow(dispatcher, row);
    },
  });
  const dispatcher: Dispatcher = new Dispatcher(
    operations,
    store,
    options.transport ?? http(options),
    options.onError,
  );

  function watch(query: AnyDocument, given: WatchSettings = {}): QueryWatcher {
    const { operation, settings } = prepareQuery(operations, query, given);
    return new QueryWatcher(operation, settings);
  }

  function load(connection: unknown, backward: boolean, count: number | undefined): Promise<void> {
    const operation = operationOfRef(connection);
    return loadPage(operation && requestsOf(operation), viewOf(connection), backward, count);
  }

  const client = {
    [DISPATCHER]: dispatcher,
    store,
    watch,
    query: async (query: AnyDocument, settings?: WatchSettings & { signal?: AbortSignal }): Promise<Result> =>
      watch(query, settings).run(settings?.signal),
    preload: (query: AnyDocument, settings?: WatchSettings & { wait?: boolean }) =>
      settings?.wait
        ? preloadAndWait(dispatcher, () => watch(query, settings))
        : preload(watch(query, settings)),
    watchFragment: (fragment: AnyDocument, ref: unknown) => fragmentWatcher(fragment, ref, operations, "own"),
    refetchFragment: async (fragment: AnyDocument, ref: unknown, settings?: RefetchSettings) =>
      new FragmentRefetch(fragment, ref, operations, settings).answered,
    mutate: (mutation: AnyDocument, settings?: MutationSettings) => mutate(dispatcher, mutation, settings),
    subscribe: (subscription: AnyDocument, settings?: SubscriptionSettings) =>
      new SubscriptionWatcher(operations.single(subscription, "subscription", settings?.variables), settings),
    loadNext: (connection: unknown, count?: number) => load(connection, false, count),
    loadPrevious: (connection: unknown, count?: number) => load(connection, true, count),
    resetErrors: () => resetErrors(dispatcher),
  };
  return client as unknown as Client;
}

function preload(watcher: QueryWatcher): void {
  void handled(watcher.run());
  if (watcher.requests.busy) watcher.requests.preloadedAt = performance.now();
}

/** Resolves with the first payload, or a failure. Whoever reads the query meets that failure again. */
function preloadAndWait(dispatcher: Dispatcher, watch: () => QueryWatcher): Promise<void> {
  return new Promise((resolve) => {
    let watcher: QueryWatcher;
    try {
      watcher = watch();
    } catch (error) {
      if (!(error instanceof TesseraError)) throw error;
      dispatcher.report(error, dispatcher.operations.plain);
      dispatcher.operations.store.notifier.flushSoon();
      return resolve();
    }
    preload(watcher);
    const { listeners } = watcher.requests;
    const listener = {
      notify(): void {
        if (watcher.awaitsFirstPayload) return;
        listeners.delete(listener);
        resolve();
      },
    };
    listeners.add(listener);
    listener.notify();
  });
}

export function refreshInvalidated(dispatcher: Dispatcher): void {
  const { order, notifier } = dispatcher.operations.store;
  dispatcher.invalidatedAt = order.tick();
  dispatcher.changedAt = dispatcher.invalidatedAt;
  notifier.add({
    notify: () => heldRequests(dispatcher).forEach((requests) => requests.refreshes.invalidated()),
  });
}

/** The store has been emptied: no response from before may be written, and every watcher begins again. */
function startAfresh(dispatcher: Dispatcher): void {
  const { transactions, collector, notifier } = dispatcher.operations.store;
  const halt = dispatcher.failureAfterReset;
  if (!halt) dispatcher.errorsResetAt = transactions.resetAt;
  for (const request of [...dispatcher.open]) if (request.sentAt < transactions.resetAt) request.drop();
  for (const holder of collector.holders) if (holder instanceof BaseWatcher) holder.storeEmptied(halt);
  for (const listener of dispatcher.afterReset) notifier.add(listener);
}

function resetErrors(dispatcher: Dispatcher): void {
  const { order, notifier } = dispatcher.operations.store;
  dispatcher.errorsResetAt = order.tick();
  for (const requests of heldRequests(dispatcher)) requests.changed();
  for (const listener of dispatcher.afterErrorsReset) notifier.add(listener);
  notifier.flush();
}

function checkOptions({ schema, scalars }: ClientOptions): void {
  if (schema && schema.version !== 1) {
    throw failure(
      "DOCUMENT",
      `The schema module has version ${String(schema.version)}, and this release reads 1.`,
      process.env.NODE_ENV !== "production" &&
        "Pass the default export of the file that `tessera-graphql generate` writes.",
    );
  }
  if (process.env.NODE_ENV !== "production" && scalars && !schema) {
    throw failure(
      "DOCUMENT",
      "`scalars` needs `schema`, which tells the client the type of each field.",
      "Write it with `tessera-graphql generate`.",
    );
  }
}
