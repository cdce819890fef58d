"use client";

import { useEffect, useMemo } from "react";
import { engineOfClient } from "../client/client.ts";
import { poll } from "../client/poll.ts";
import { IDLE } from "../client/result.ts";
import type { DataResult, QueryActions, Result, WatchOptions, WatchSettings } from "../client/types.ts";
import type {
  AnyDocument,
  NotInferred,
  ResultOf,
  VariablesArgument,
  VariablesOf,
  VariablesOption,
} from "../document/types.ts";
import { useClient } from "./provider.ts";
import { QueryEntry } from "./query-entry.ts";
import type { Select } from "./select.ts";
import { constant } from "./source.ts";
import { bindingsOf } from "./suspense.ts";
import { useTracked } from "./use-tracked.ts";

/**
 * What `useQuery` takes beside the variables.
 * @example useQuery(Search, { variables: { text }, skip: !text, suspense: false })
 */
export interface UseQueryOptions<Data, Selection = Data> extends WatchOptions {
  /** Sends nothing, and gives the status `idle`. */
  readonly skip?: boolean;
  /** `false` reports waiting and failure in the result, in place of suspending and throwing. */
  readonly suspense?: boolean;
  /** Maps the data. The component then renders again only when what this gives changes by value. */
  readonly select?: (data: Data) => Selection;
}

type Actions<Doc> = QueryActions<ResultOf<Doc>, VariablesOf<Doc>>;

const SKIPPED = /* @__PURE__ */ constant(IDLE);
const skipped = (): Promise<Result> => Promise.resolve(IDLE);

/** Without data, a new status means suspending, throwing or ceasing to. */
const matters = (before: Result, after: Result): boolean =>
  !(before.data && after.data) && before.status !== after.status;

/**
 * Fetches a query and follows its data. It suspends until the first payload, and throws a failure that leaves
 * no data. The component renders for `status`, `fetching` and the like only if it reads them.
 * @example
 * const { data } = useQuery(Shelf, { variables: { id } });
 */
export function useQuery<Doc extends AnyDocument, Selection = ResultOf<Doc>>(
  query: Doc,
  ...options: VariablesArgument<
    Doc,
    UseQueryOptions<ResultOf<Doc>, Selection> & { readonly skip?: false; readonly suspense?: true }
  >
): DataResult<NotInferred<Selection>> & Actions<Doc>;
/** With `skip` or `suspense: false`, there may be no data. */
export function useQuery<Doc extends AnyDocument, Selection = ResultOf<Doc>>(
  query: Doc,
  options: UseQueryOptions<ResultOf<Doc>, Selection> & (VariablesOption<Doc> | { readonly skip: true }),
): Result<NotInferred<Selection>> & Actions<Doc>;
export function useQuery(query: AnyDocument, given?: object): unknown {
  const {
    skip,
    suspense = true,
    select,
    pollInterval,
    ...settings
  } = (given ?? {}) as WatchSettings & UseQueryOptions<never>;
  const engine = engineOfClient(useClient());
  const operation = skip ? undefined : engine.cache.collector.query(query, settings.variables);
  const key = JSON.stringify([settings.fetchPolicy ?? "cache-first", settings.headers, settings.extensions]);
  // The operation and the key stand for all that is in the settings.
  // oxlint-disable-next-line react/exhaustive-deps
  const entry = useMemo(() => operation && QueryEntry.for(operation, key, settings), [operation, key]);
  const watcher = entry?.watcher;
  const actions = useMemo(
    () => ({ refetch: watcher?.refetch ?? skipped, fetchMore: watcher?.fetchMore ?? skipped }),
    [watcher],
  );
  const live = entry ?? SKIPPED;
  const source = bindingsOf(engine).hydration?.useQuerySource(live, operation, suspense) ?? live;
  const [result, state] = useTracked(source, actions, { select: select as Select, matters });
  useEffect(() => watcher && poll(watcher, pollInterval), [watcher, pollInterval]);

  if (entry && suspense && !state.data) {
    if (!state.error) throw entry.bindings.whenSettled(entry.watcher);
    entry.thrown();
    throw state.error;
  }
  return result;
}
