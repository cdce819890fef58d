"use client";

import { useEffect, useMemo } from "react";
import { IDLE } from "../client/result.ts";
import type { DataResult, QueryActions, Result, WatchOptions, WatchSettings } from "../client/types.ts";
import { poll } from "../client/watchers/poll.ts";
import type {
  AnyDocument,
  NoQuery,
  NotInferred,
  ResultOf,
  VariablesArgument,
  VariablesOf,
  VariablesOption,
} from "../document/types.ts";
import { rejection } from "../support/errors.ts";
import { leftToBrowser, WAITING } from "./browser-only.ts";
import { useSession } from "./provider.ts";
import type { QueryEntry } from "./query-entry.ts";
import type { Select } from "./select.ts";
import { skipToken } from "./skip-token.ts";
import type { SkipToken } from "./skip-token.ts";
import { useRemember, useWithPrevious } from "./use-previous-data.ts";
import { useQueryEntry } from "./use-query-entry.ts";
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
  /** For new variables or headers, gives the old data with `fetching` until the new is there, in place of suspending. */
  readonly keepPreviousData?: boolean;
  /** Throws to the error boundary when one of the query's own fields is null because of an error. */
  readonly throwOnFieldError?: boolean;
  /** `false` sends nothing during server rendering: the HTML has the fallback, and the browser asks. */
  readonly ssr?: boolean;
}

type Actions<Doc> = QueryActions<ResultOf<Doc>, VariablesOf<Doc>>;

const skipped = (): Promise<Result> => Promise.resolve(IDLE);

/** Without data, a new status means suspending, throwing or ceasing to. */
const matters = (before: Result, after: Result): boolean =>
  !(before.data && after.data) && before.status !== after.status;

const errorsMatter = (before: Result, after: Result): boolean =>
  matters(before, after) || before.errors !== after.errors;

// A condition on the other forms would refuse every generic wrapper, so the mistake has a form of its own.
/**
 * Fetches a query and follows its data. A mutation or a subscription gives no result to read.
 * @example const { data } = useQuery(Shelf, { variables: { id } });
 */
export function useQuery<Doc extends AnyDocument>(
  query: NoQuery<Doc>,
  options?: object,
): "This document is not a query. Use useMutation or useSubscription.";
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
/** With `skip`, `skipToken` or `suspense: false`, there may be no data. */
export function useQuery<Doc extends AnyDocument, Selection = ResultOf<Doc>>(
  query: Doc,
  options: UseQueryOptions<ResultOf<Doc>, Selection> &
    (VariablesOption<Doc> | { readonly skip: true } | { readonly variables: VariablesOf<Doc> | SkipToken }),
): Result<NotInferred<Selection>> & Actions<Doc>;
export function useQuery(query: AnyDocument, given?: object): unknown {
  const options = (given ?? {}) as WatchSettings & UseQueryOptions<never>;
  const {
    skip,
    suspense = true,
    select,
    pollInterval,
    keepPreviousData,
    throwOnFieldError,
    ssr = true,
    ...settings
  } = options;
  const session = useSession();
  const { bindings } = session;
  const wanted = !skip && (settings.variables as unknown) !== skipToken;
  const forBrowser = wanted && !ssr && (bindings.hydration?.onServer ?? typeof window === "undefined");
  if (forBrowser && suspense) throw leftToBrowser();
  const [entry, own] = useQueryEntry(session, query, wanted && !forBrowser ? settings : undefined);
  const live = forBrowser ? WAITING : own;
  const watcher = entry?.watcher;
  const actions = useMemo(
    () => ({ refetch: watcher?.refetch ?? skipped, fetchMore: watcher?.fetchMore ?? skipped }),
    [watcher],
  );
  // A new session is a new user, who must not see the last one's data.
  const previous = useMemo(
    () => (keepPreviousData ? {} : undefined),
    // oxlint-disable-next-line react/exhaustive-deps
    [keepPreviousData, session],
  );
  const served = bindings.hydration?.useQuerySource(live, { entry, suspends: suspense, ssr }) ?? live;
  const tracking = { select: select as Select, matters: throwOnFieldError ? errorsMatter : matters };
  const [result, state] = useTracked(useWithPrevious(served, previous), actions, tracking);
  useRemember(previous, state);
  useEffect(() => watcher && poll(watcher, pollInterval), [watcher, pollInterval]);

  if (suspense && !state.data) interrupt(entry, state, session.paused);
  if (entry && throwOnFieldError && state.errors.length) throwFieldErrors(entry, state, suspense);
  return result;
}

/** Suspends until there is data, or throws the reason why there will be none. */
function interrupt(entry: QueryEntry | undefined, { error }: Result, paused: boolean): void {
  if (error) {
    entry?.thrown();
    throw error;
  }
  // Nothing has been sent to wait for. React tries again after the update that ends the pause.
  if (entry && paused) throw Promise.resolve();
  if (entry) throw entry.until(({ status }) => status !== "pending");
}

function throwFieldErrors(entry: QueryEntry, state: Result, suspense: boolean): void {
  const errors = entry.watcher.ownErrors;
  // Errors that came from the cache are being fetched again, as when a boundary retries.
  const isRetrying = ({ source, fetching }: Result): boolean => source === "cache" && fetching;
  if (!errors.length || (isRetrying(state) && !suspense)) return;
  if (isRetrying(state)) throw entry.until((result) => !isRetrying(result));
  entry.thrown();
  throw rejection(errors);
}
