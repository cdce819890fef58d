import { dispatcherOfClient } from "../client/client.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import type { Client, Result, WatchSettings } from "../client/types.ts";
import type { AnyDocument } from "../document/types.ts";
import type { Operation } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { FragmentFailures } from "./fragment-failures.ts";
import { QueryEntries } from "./query-entries.ts";
import type { QueryEntry } from "./query-entry.ts";
import type { Source } from "./source.ts";
import { Suspensions } from "./suspensions.ts";

/** One `useQuery`, as server rendering needs to know it. */
export interface QueryReader {
  /** Absent if the query is skipped. */
  readonly entry: QueryEntry | undefined;
  readonly suspends: boolean;
  /** The server may send the query. */
  readonly ssr: boolean;
}

/** How a framework takes part in server rendering and hydration. A client has one from its start, or never. */
export interface Hydration {
  readonly onServer: boolean;
  /** The response that stands in for a new reader's first request. */
  handOver(operation: Operation, settings: WatchSettings): ClientRequest | undefined;
  /** A hook that puts refs in the place of what a server has shared. Anything else comes back as it is. */
  useRefs(given: unknown): unknown;
  /** Hooks that give the source to render from. They may suspend, if `suspends` is set. */
  useQuerySource(live: Source<Result>, reader: QueryReader): Source<Result>;
  useFragmentSource<State>(
    live: Source<State>,
    fragment: AnyDocument,
    ref: unknown,
    suspends?: boolean,
  ): Source<State>;
}

/** What React's discarded renders need to find again. It belongs to one client, so a server's requests share none of it. */
export class Bindings {
  readonly dispatcher: Dispatcher;
  readonly suspensions = new Suspensions();
  readonly queries: QueryEntries;
  readonly failures = new FragmentFailures(this.suspensions);
  /** When the store was last emptied. */
  readonly resets: Source<number>;
  hydration: Hydration | undefined;

  constructor(dispatcher: Dispatcher) {
    this.dispatcher = dispatcher;
    this.queries = new QueryEntries(this.suspensions, (operation, settings) =>
      this.hydration?.handOver(operation, settings),
    );
    const getSnapshot = (): number => dispatcher.operations.store.transactions.resetAt;
    this.resets = {
      getSnapshot,
      subscribe(onChange) {
        const listener = { notify: () => onChange(getSnapshot()) };
        dispatcher.afterReset.add(listener);
        return () => void dispatcher.afterReset.delete(listener);
      },
    };
  }

  /** Puts the store in a scope, unless it is in that one already. */
  enter(scope: unknown, how: "as it is" | "emptied"): void {
    const { dispatcher } = this;
    const { notifier, transactions } = dispatcher.operations.store;
    if (dispatcher.scope && Object.is(dispatcher.scope.value, scope)) return;
    notifier.hold(() => {
      if (how === "emptied") dispatcher.store.reset();
      dispatcher.scope = { value: scope, resetAt: how === "emptied" ? transactions.resetAt : undefined };
      for (const listener of dispatcher.afterScope) notifier.add(listener);
    });
    if (how === "emptied") notifier.flush();
    else notifier.flushSoon();
  }
}

const bindings = new WeakMap<Dispatcher, Bindings>();

export function bindingsOf(dispatcher: Dispatcher): Bindings {
  return ensure(bindings, dispatcher, () => new Bindings(dispatcher));
}

export function bindingsOfClient(client: Client): Bindings {
  return bindingsOf(dispatcherOfClient(client));
}
