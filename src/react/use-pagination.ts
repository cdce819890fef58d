"use client";

import { useContext, useMemo } from "react";
import { NO_PAGES, PaginationWatcher } from "../client/watchers/pagination-watcher.ts";
import type { PaginationState } from "../client/watchers/pagination-watcher.ts";
import { notARef } from "../store/read/refs.ts";
import { viewOf } from "../store/read/result.ts";
import { SessionContext } from "./provider.ts";
import { constant } from "./source.ts";
import { useTracked } from "./use-tracked.ts";

/**
 * A connection's state, and the functions that load its pages. Their promises may be ignored.
 * @example const { hasNext, loadNext }: Pagination = usePagination(data.books);
 */
export interface Pagination extends PaginationState {
  readonly loadNext: (count?: number) => Promise<void>;
  readonly loadPrevious: (count?: number) => Promise<void>;
}

const nothing = (): Promise<void> => Promise.resolve();

/**
 * Pages through the result object of a `@connection` field. Loading never suspends: the list grows when the page arrives.
 * @example
 * const { hasNext, loadNext, loadingNext } = usePagination(data.books);
 * return hasNext && <button disabled={loadingNext} onClick={() => loadNext(20)}>More</button>;
 */
export function usePagination(connection: object | null | undefined): Pagination {
  const view = viewOf(useContext(SessionContext)?.bindings.hydration?.useRefs(connection) ?? connection);
  const [source, actions] = useMemo(() => {
    const watcher = view && new PaginationWatcher(view);
    const { loadNext = nothing, loadPrevious = nothing } = watcher ?? {};
    return [watcher ?? constant(NO_PAGES), { loadNext, loadPrevious }] as const;
  }, [view]);
  const [pagination] = useTracked(source, actions);
  if (connection && !view) throw notARef(connection);
  return pagination;
}
