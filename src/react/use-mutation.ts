"use client";

import { useCallback, useEffect, useMemo } from "react";
import type { DataResult, MutationOptions, Result } from "../client/types.ts";
import type {
  AnyDocument,
  ResultOf,
  VariablesArgument,
  VariablesOf,
  WithDefaults,
} from "../document/types.ts";
import { MutationCalls } from "./mutation-calls.ts";
import { useAccount } from "./provider.ts";
import { useLatest } from "./use-latest.ts";
import { useTracked } from "./use-tracked.ts";

/**
 * The outcome of the newest call. `fetching` is true while any call is under way.
 * @example const [save, { fetching, error }] = useMutation(Save);
 */
export type MutationState<Data> = Pick<Result<Data>, "data" | "errors" | "error" | "fetching">;

// An alias, which a library's declarations can spell out. They could not name an interface that is not exported.
type MutationActions = {
  /** Forgets the outcome of the calls so far. Those that are under way go on. */
  readonly reset: () => void;
};

/**
 * Gives a function that sends the mutation, and its state. The function keeps its identity, takes and returns
 * what `client.mutate` does, and its promise may be ignored. Its options and variables override the hook's.
 * @example
 * const [star, { error }] = useMutation(Star);
 * <button onClick={() => star({ variables: { id } })} />
 */
export function useMutation<Doc extends AnyDocument, Names extends keyof VariablesOf<Doc>>(
  mutation: Doc,
  options: MutationOptions<Doc> & { readonly variables: Pick<VariablesOf<Doc>, Names> },
): [
  mutate: (
    ...options: VariablesArgument<WithDefaults<Doc, Names>, MutationOptions<Doc>>
  ) => Promise<DataResult<ResultOf<Doc>>>,
  state: MutationState<ResultOf<Doc>> & MutationActions,
];
/** Without `variables` in the hook's options, each call has to give those that are required. */
export function useMutation<Doc extends AnyDocument>(
  mutation: Doc,
  options?: MutationOptions<Doc>,
): [
  mutate: (...options: VariablesArgument<Doc, MutationOptions<Doc>>) => Promise<DataResult<ResultOf<Doc>>>,
  state: MutationState<ResultOf<Doc>> & MutationActions,
];
export function useMutation(mutation: AnyDocument, given?: object): unknown {
  const { client, scope } = useAccount();
  // The calls of another client or scope were another user's.
  // oxlint-disable-next-line react/exhaustive-deps
  const calls = useMemo(() => new MutationCalls(), [client, scope]);
  const latest = useLatest({ client, mutation, calls, defaults: given as CallOptions | undefined });
  useEffect(() => calls.holdResults(), [calls]);
  const mutate = useCallback(
    (options?: CallOptions) => {
      const now = latest.current;
      return now.calls.add(now.client.mutate(now.mutation, overlay(now.defaults, options)));
    },
    [latest],
  );
  const actions = useMemo(() => ({ reset: () => latest.current.calls.reset() }), [latest]);
  return [mutate, useTracked(calls.state, actions)[0]];
}

interface CallOptions {
  readonly variables?: object;
}

/** A call's options over the hook's. One that is given as `undefined` is not given. */
function overlay(
  defaults: CallOptions | undefined,
  options: CallOptions | undefined,
): CallOptions & { variables: object } {
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined);
  return {
    ...defaults,
    ...Object.fromEntries(given),
    variables: { ...defaults?.variables, ...options?.variables },
  };
}
