"use client";

import { useContext, useRef, useSyncExternalStore } from "react";
import type { FragmentState } from "../client/types.ts";
import type { AnyDocument, Checked, NotInferred, Nullish, ReadThrough, ResultOf } from "../document/types.ts";
import { rejection } from "../support/errors.ts";
import { bindingsOf } from "./bindings.ts";
import { blocker, fragmentSource } from "./fragment-source.ts";
import type { FragmentSource } from "./fragment-source.ts";
import { SessionContext } from "./provider.ts";
import { selecting } from "./select.ts";
import type { Select, Selected } from "./select.ts";

/**
 * The options of `useFragment`.
 * @example useFragment(Reviews, book, { select: ({ reviews }) => reviews.length })
 */
export interface UseFragmentOptions<Data, Selection = Data> {
  /** Maps the data. The component then renders again only when what this gives changes by value. */
  readonly select?: (data: Data) => Selection;
  /** Throws to the error boundary when one of the fragment's own fields is null because of an error. */
  readonly throwOnFieldError?: boolean;
}

type State = FragmentState<unknown>;
type Memo = { source: FragmentSource | undefined; selected?: Selected<State> };

const same = ({ state: last, data: lastData }: Selected<State>, state: State, data: unknown): boolean =>
  Object.is(lastData, data) &&
  last.status === state.status &&
  last.error === state.error &&
  last.errors === state.errors;

/** A page has thousands of these hooks, so this uses as few of React's own as it can. */
function useSource(
  fragment: AnyDocument,
  given: unknown,
  select?: Select,
  suspends?: boolean,
): [FragmentSource, State, data: unknown] {
  // The ref is only a cache: whichever render last wrote it, reading through it gives the same values.
  // oxlint-disable-next-line react/refs
  const memo = (useRef<Memo>(undefined).current ??= { source: undefined });
  const bindings = useContext(SessionContext)?.bindings;
  const ref = bindings?.hydration?.useRefs(given) ?? given;
  const live = fragmentSource(fragment, ref, bindings?.dispatcher.operations, memo.source);
  memo.source = live;
  const source = bindings?.hydration?.useFragmentSource(live, fragment, ref, suspends) ?? live;
  const getSnapshot: () => State | Selected<State> = select
    ? selecting(memo, source.getSnapshot, select, same)
    : source.getSnapshot;
  const snapshot = useSyncExternalStore(source.subscribe, getSnapshot, getSnapshot);
  return [live, "state" in snapshot ? snapshot.state : snapshot, snapshot.data];
}

/**
 * Reads a fragment from a ref, a list of refs or null, and renders again only when those fields change.
 * It suspends while they are deferred, and throws when their part fails. It needs no provider.
 * @example
 * function Row({ book }) {
 *   const { title } = useFragment(BookRow, book);
 *   return <li>{title}</li>;
 * }
 */
export function useFragment<
  Doc extends AnyDocument,
  Ref,
  Selection = ReadThrough<NonNullable<Ref>, ResultOf<Doc>>,
>(
  fragment: Doc,
  ref: Checked<Ref, Doc>,
  options?: UseFragmentOptions<ReadThrough<NonNullable<Ref>, ResultOf<Doc>>, Selection>,
): NotInferred<Selection> | Nullish<Ref>;
export function useFragment(
  fragment: AnyDocument,
  ref: unknown,
  options?: UseFragmentOptions<never, unknown>,
): unknown {
  const [source, { status, errors, error }, data] = useSource(fragment, ref, options?.select, true);
  const strict = status === "ready" && options?.throwOnFieldError && errors.length > 0;
  if (status === "ready" && !strict) return data;
  const failure = strict ? rejection(errors) : error;
  const watcher = blocker(source, (state) => state.status === status && (!strict || state.errors.length > 0));
  if (!watcher) throw failure;
  const { failures, suspensions } = bindingsOf(watcher.requests.dispatcher);
  throw failure
    ? failures.throwable(watcher, failure)
    : suspensions.suspend(watcher, () => watcher.whenSettled());
}

/**
 * A fragment's state, for drawing its waiting and failure in place. It never suspends or throws.
 * @example
 * const { status, data } = useFragmentState(Reviews, book);
 * return status === "ready" ? <Stars reviews={data.reviews} /> : <Skeleton />;
 */
export function useFragmentState<Doc extends AnyDocument, Ref>(
  fragment: Doc,
  ref: Checked<Ref, Doc>,
): FragmentState<ReadThrough<Ref, ResultOf<Doc>>> {
  return useSource(fragment, ref)[1] as never;
}
