import { dispatcherOfClient, prepareQuery } from "../client/client.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { handled } from "../client/result.ts";
import type { Client, Result, WatchSettings } from "../client/types.ts";
import { fragmentWatcher } from "../client/watchers/fragment-watcher.ts";
import { QueryWatcher } from "../client/watchers/query-watcher.ts";
import type { AnyDocument } from "../document/types.ts";
import { Recorder } from "../ssr/recorder.ts";
import { markerOf } from "../ssr/share/marker.ts";
import type { Share } from "../ssr/share/marker.ts";
import { SharedObject } from "../ssr/share/shared-object.ts";
import { ROOT } from "../store/read/refs.ts";
import { viewOf } from "../store/read/result.ts";
import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { isList, isObject } from "../support/json.ts";
import { NEXT } from "./host.ts";

const COPY =
  'A result is no longer a ref once it is copied, as by "use cache". Return `share(object)` from the cached function.';

/** The client of one Server Component render, or of one call elsewhere on the server. */
export class ServerScope {
  readonly client: Client;
  readonly recorder: Recorder;
  readonly dispatcher: Dispatcher;
  readonly #shared = new WeakMap<Share, SharedObject>();

  constructor(client: Client) {
    this.client = client;
    this.dispatcher = dispatcherOfClient(client);
    this.recorder = new Recorder(this.dispatcher, NEXT);
    const { query, mutate } = client as unknown as Record<
      "query" | "mutate",
      (...args: unknown[]) => Promise<unknown>
    >;
    const readFragment = client.store.readFragment.bind(client.store) as (...args: unknown[]) => unknown;
    Object.assign(client, {
      query: (...args: unknown[]) => query(...args).catch(steer),
      mutate: (...args: unknown[]) => handled(mutate(...args).catch(steer)),
    });
    Object.assign(client.store, {
      readFragment: (fragment: unknown, given: unknown, options: unknown) => {
        const ref = this.#refOf(given);
        const data = readFragment(fragment, ref, options);
        if (process.env.NODE_ENV !== "production" && !data && isCopy(ref))
          this.dispatcher.operations.store.warnings.warn(
            `readFragment found no data for a plain object. ${COPY}`,
          );
        return data;
      },
    });
  }

  /** Resolves with the first payload. The request runs on to its end. */
  async query(query: AnyDocument, given: WatchSettings & { signal?: AbortSignal } = {}): Promise<Result> {
    const { operation, settings } = prepareQuery(this.dispatcher.operations, query, given);
    const watcher = new QueryWatcher(operation, settings);
    const { requests } = watcher;
    // Its refs must stay readable for the whole render.
    operation.hold({});
    const whole = handled(watcher.run(given.signal).catch(steer));
    const begun = new Promise<Result>((resolve) => {
      const listener = {
        notify(): void {
          const result = watcher.getSnapshot();
          if (requests.busy && (watcher.awaitsFirstPayload || !result.data)) return;
          requests.listeners.delete(listener);
          if (requests.busy) resolve(result);
        },
      };
      requests.listeners.add(listener);
      listener.notify();
    });
    return Promise.race([whole, begun]);
  }

  /** Resolves when one fragment's fields are there. */
  async readFragment(fragment: AnyDocument, given: unknown): Promise<unknown> {
    if (isList(given)) return Promise.all(given.map((item) => this.readFragment(fragment, item)));
    if (given == null) return given;
    const { operations } = this.dispatcher;
    const ref = this.#refOf(given);
    const fromCopy = (): Error => {
      const { name } = operations.compile(fragment, "fragment");
      return failure(
        "MISSING_DATA",
        `Fragment ${name} was given a plain object, whose data this render lacks.`,
        COPY,
      );
    };
    if (isCopy(ref) && !operations.store.refs.find(ref)) throw fromCopy();
    const watcher = fragmentWatcher(fragment, ref, operations, "own");
    while (watcher.getSnapshot().status === "pending") await watcher.whenSettled();
    const { data, error } = watcher.getSnapshot();
    if (error) steer(error.code === "MISSING_DATA" && isCopy(ref) ? fromCopy() : error);
    return data;
  }

  /** A share that has come through a cache brings its data along. */
  #refOf(given: unknown): unknown {
    const marker = viewOf(given) ? undefined : markerOf(given);
    if (!marker) return given;
    const object = ensure(this.#shared, marker.share, () => {
      const opened = new SharedObject(this.dispatcher.operations, marker.share, NEXT);
      opened.storeOnServer({}, false);
      // What is shared from this store may now be as old as the cache.
      this.recorder.since = undefined;
      return opened;
    });
    return object.refAt(marker.path);
  }
}

function isCopy(ref: unknown): boolean {
  return isObject(ref) && ref !== ROOT && !viewOf(ref);
}

/** Throws Next's own error, such as a redirect, if that is behind a failure; otherwise the failure. */
function steer(error: unknown): never {
  throw NEXT.steeringIn(error) ?? error;
}
