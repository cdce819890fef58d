"use client";

import { useCallback, useEffect, useState } from "react";
import { handled } from "../client/result.ts";
import type { DataResult, MutationOptions, Result } from "../client/types.ts";
import type {
  AnyDocument,
  ResultOf,
  VariablesArgument,
  VariablesOf,
  WithDefaults,
} from "../document/types.ts";
import { viewOf } from "../store/view.ts";
import { NONE } from "../support/collections.ts";
import type { TesseraError } from "../support/errors.ts";
import { useClient } from "./provider.ts";
import { cell } from "./source.ts";
import type { Source } from "./source.ts";
import { useLatest } from "./use-latest.ts";
import { useTracked } from "./use-tracked.ts";

/**
 * The outcome of the newest call. `fetching` is true while any call is under way.
 * @example const [save, { fetching, error }] = useMutation(Save);
 */
export type MutationState<Data> = Pick<Result<Data>, "data" | "errors" | "error" | "fetching">;

const UNSENT: MutationState<never> = { data: undefined, errors: NONE, error: undefined, fetching: false };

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
  state: MutationState<ResultOf<Doc>>,
];
/** Without `variables` in the hook's options, each call has to give those that are required. */
export function useMutation<Doc extends AnyDocument>(
  mutation: Doc,
  options?: MutationOptions<Doc>,
): [
  mutate: (...options: VariablesArgument<Doc, MutationOptions<Doc>>) => Promise<DataResult<ResultOf<Doc>>>,
  state: MutationState<ResultOf<Doc>>,
];
export function useMutation(mutation: AnyDocument, given?: object): unknown {
  const defaults = given as { readonly variables?: object } | undefined;
  const latest = useLatest({ client: useClient(), mutation, defaults });
  const [calls] = useState(trackCalls);
  useEffect(() => holdResults(calls), [calls]);
  const mutate = useCallback(
    (options?: { readonly variables?: object }) => {
      const { client, mutation: document, defaults: base } = latest.current;
      const variables = { ...base?.variables, ...options?.variables };
      return calls.add(client.mutate(document, { ...base, ...options, variables }));
    },
    [latest, calls],
  );
  return [mutate, useTracked(calls, undefined)[0]];
}

type Sent = Promise<Result>;

function trackCalls(): Source<MutationState<unknown>> & { add(call: Sent): Sent } {
  const state = cell<MutationState<unknown>>(UNSENT);
  let newest: Sent;
  let open = 0;
  return {
    ...state,
    add(call) {
      const settle = (outcome: Partial<MutationState<unknown>>): void =>
        state.set({ ...state.getSnapshot(), ...(call === newest && outcome), fetching: --open > 0 });
      newest = call;
      open++;
      state.set({ ...UNSENT, fetching: true });
      call.then(
        ({ data, errors }) => settle({ data, errors }),
        (error: TesseraError) => settle({ error, errors: error.errors ?? NONE }),
      );
      return handled(call);
    },
  };
}

/** The data's refs must stay readable for as long as the component can pass them on. */
function holdResults(state: Source<MutationState<unknown>>): () => void {
  let release: (() => void) | undefined;
  const hold = (): void => {
    release?.();
    const operation = viewOf(state.getSnapshot().data)?.plan.operation;
    const holder = {};
    operation?.cache.collector.hold(operation, holder);
    release = () => operation?.cache.collector.release(operation, holder);
  };
  const unsubscribe = state.subscribe(hold);
  hold();
  return () => (unsubscribe(), release?.());
}
