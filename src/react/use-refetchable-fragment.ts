"use client";

import { useCallback, useContext, useRef, useState, useEffect, useSyncExternalStore } from "react";
import { FragmentRefetch } from "../client/requests/fragment-refetch.ts";
import { handled } from "../client/result.ts";
import { definitionOf } from "../document/compile.ts";
import type {
  AnyDocument,
  Checked,
  FragmentVariables,
  NotInferred,
  Nullish,
  ResultOf,
} from "../document/types.ts";
import { viewOf } from "../store/read/result.ts";
import { sameRefs } from "../store/results/same-refs.ts";
import { equal, isPlain } from "../support/json.ts";
import { SessionContext } from "./provider.ts";
import { useFragment } from "./use-fragment.ts";
import type { UseFragmentOptions } from "./use-fragment.ts";
import { useLatest } from "./use-latest.ts";

/** A refetch, and the ref from the parent that it stands in for. */
interface Override {
  readonly parent: unknown;
  readonly fragment: unknown;
  readonly refetch: FragmentRefetch;
}

/**
 * Reads a fragment as `useFragment` does, and gives a function that fetches it again with other arguments, for this
 * component alone. The component suspends until their data is there, unless that is called in a transition.
 * The changes add up, and last until the parent gives another object or other arguments.
 * @example
 * const [{ comments }, refetch] = useRefetchableFragment(Comments, post);
 * <button onClick={() => startTransition(() => void refetch({ sort: "TOP" }))} />
 */
export function useRefetchableFragment<
  Doc extends AnyDocument,
  Ref extends object | null | undefined,
  Selection = ResultOf<Doc>,
>(
  fragment: Doc,
  ref: Checked<Ref, Doc>,
  options?: UseFragmentOptions<ResultOf<Doc>, Selection>,
): [
  data: NotInferred<Selection> | Nullish<Ref>,
  refetch: (variables?: FragmentVariables<Doc>) => Promise<void>,
];
export function useRefetchableFragment(fragment: AnyDocument, given: unknown, options?: object): unknown {
  const bindings = useContext(SessionContext)?.bindings;
  const operations = bindings?.dispatcher.operations;
  const ref = bindings?.hydration?.useRefs(given) ?? given;
  const [override, setOverride] = useState<Override>();
  const current = standsFor(override, fragment, ref) ? override.refetch : undefined;
  if (override && !current) setOverride(undefined);

  const latest = useLatest({ fragment, ref, operations });
  /** Unlike the state, it does not wait for a transition to end. */
  const newest = useRef<Override>(undefined);
  useEffect(() => {
    if (!standsFor(newest.current, fragment, ref)) newest.current = undefined;
  }, [fragment, ref]);

  const refetch = useCallback(
    (variables?: object) => {
      const start = async (): Promise<void> => {
        const { fragment: document, ref: parent, operations: fallback } = latest.current;
        if (parent == null) return;
        const from = standsFor(newest.current, document, parent) ? newest.current.refetch.ref : parent;
        // As an event handler, it is given the event.
        const started = new FragmentRefetch(document, from, fallback, {
          variables: isPlain(variables) ? variables : undefined,
        });
        newest.current = { parent, fragment: definitionOf(document), refetch: started };
        setOverride(newest.current);
        await started.answered;
      };
      return handled(start());
    },
    [latest],
  );

  return [useFragment(fragment, (useRefOf(current) ?? ref) as never, options), refetch];
}

function standsFor(
  override: Override | undefined,
  fragment: AnyDocument,
  ref: unknown,
): override is Override {
  if (!override || override.fragment !== definitionOf(fragment)) return false;
  return viewOf(ref) ? sameRefs({ ref: override.parent }, { ref }) : equal(override.parent, ref);
}

function useRefOf(refetch: FragmentRefetch | undefined): object | undefined {
  const subscribe = useCallback(
    (listener: () => void) => {
      refetch?.onReplaced.add(listener);
      return () => refetch?.onReplaced.delete(listener);
    },
    [refetch],
  );
  const getSnapshot = (): object | undefined => refetch?.ref;
  return useSyncExternalStore(subscribe, getSnapshot, getSnapshot);
}
