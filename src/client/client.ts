import type { AnyDocument } from "../document/types.ts";
import { failure } from "../support/errors.ts";
import { Cache } from "../store/cache.ts";
import { createStore } from "../store/store.ts";
import { viewOf } from "../store/view.ts";
import { http } from "../transport/http.ts";
import { Engine } from "./engine.ts";
import { fragmentWatcher } from "./fragment-watcher.ts";
import { mutate } from "./mutation.ts";
import type { MutationSettings } from "./mutation.ts";
import { loadPage } from "./pagination.ts";
import { QueryWatcher } from "./query-watcher.ts";
import { handled } from "./result.ts";
import { SubscriptionWatcher } from "./subscription.ts";
import type { SubscriptionSettings } from "./subscription.ts";
import { trackerOf } from "./tracker.ts";
import type { Client, ClientOptions, Result, WatchSettings } from "./types.ts";
import { BaseWatcher } from "./watcher.ts";

/** The key under which a client carries its engine, for the bindings. */
const ENGINE = Symbol();

export function engineOfClient(client: Client): Engine {
  return (client as unknown as { [ENGINE]: Engine })[ENGINE];
}

/**
 * Makes a client with a store of its own. On a server, make one for each request.
 * @example
 * const client = createClient({ url: "/graphql", identity: { Book: ["isbn"] } });
 * const { data } = await client.query(Shelf, { variables: { id: "1" } });
 */
export function createClient(options: ClientOptions): Client {
  checkOptions(options);
  const cache = new Cache(options);
  const engine = new Engine(cache, options.transport ?? http(options), options.onError);
  const trackers = (): ReturnType<typeof trackerOf>[] => [...cache.collector.held].map(trackerOf);
  const refresh = { notify: (): void => trackers().forEach((tracker) => tracker.refreshInvalidated()) };

  engine.store = createStore(cache, {
    invalidated() {
      engine.changedAt = engine.invalidatedAt = cache.order.tick();
      cache.queue.add(refresh);
    },
    wiped() {
      engine.errorsResetAt = cache.resetAt;
      for (const exchange of [...engine.exchanges]) if (exchange.sentAt < cache.resetAt) exchange.abort();
      const holders = [...cache.collector.held].flatMap((operation) => [...operation.holders]);
      for (const holder of holders) if (holder instanceof BaseWatcher) holder.restart();
    },
  });

  const watch = (query: AnyDocument, settings: WatchSettings = {}): QueryWatcher =>
    new QueryWatcher(cache.collector.query(query, settings.variables), settings);

  const client = {
    [ENGINE]: engine,
    store: engine.store,
    watch,
    query: async (query: AnyDocument, settings?: WatchSettings & { signal?: AbortSignal }): Promise<Result> =>
      watch(query, settings).run(undefined, settings?.signal),
    preload(query: AnyDocument, settings?: WatchSettings) {
      const watcher = watch(query, settings);
      void handled(watcher.run());
      if (watcher.tracker.exchanges.size) watcher.tracker.preloadedAt = performance.now();
    },
    watchFragment: (fragment: AnyDocument, ref: unknown) => fragmentWatcher(fragment, ref, cache, false),
    mutate: (mutation: AnyDocument, settings?: MutationSettings) => mutate(engine, mutation, settings),
    subscribe: (subscription: AnyDocument, settings?: SubscriptionSettings) =>
      new SubscriptionWatcher(engine, subscription, settings),
    loadNext: (connection: unknown, count?: number) => loadPage(viewOf(connection), false, count),
    loadPrevious: (connection: unknown, count?: number) => loadPage(viewOf(connection), true, count),
    resetErrors() {
      engine.errorsResetAt = cache.order.tick();
      for (const tracker of trackers()) tracker.changed();
      cache.flush();
    },
  };
  return client as unknown as Client;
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
