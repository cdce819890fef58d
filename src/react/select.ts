import { viewOf } from "../store/read/result.ts";
import { equal, isPlain } from "../support/json.ts";

/** A state with its data mapped. It stays the same object for as long as a component has no reason to render. */
export interface Selected<State> {
  readonly data: unknown;
  state: State;
}

export type Select = (data: never) => unknown;

/** Results count by identity: an equal one of another entity is a different ref. */
const comparedByValue = (value: unknown): boolean => isPlain(value) && !viewOf(value);

/**
 * Makes the `getSnapshot` of one render. `memo` carries the last answer over from the render before,
 * and `same` tells whether a new state and its data can go without a render.
 */
export function selecting<State extends object>(
  memo: { selected?: Selected<State> },
  getState: () => State,
  select: Select | undefined,
  same: (last: Selected<State>, state: State, data: unknown) => boolean,
): () => Selected<State> {
  let input: (State & { readonly data?: unknown }) | undefined;
  let output = memo.selected;
  return () => {
    const state: NonNullable<typeof input> = getState();
    if (state !== input) {
      let { data } = state;
      if (select && data) {
        data = data === input?.data ? output!.data : select(data as never);
        if (output && equal(data, output.data, comparedByValue)) data = output.data;
      }
      if (output && same(output, state, data)) output.state = state;
      else output = { data, state };
      input = state;
      memo.selected = output;
    }
    return output!;
  };
}
