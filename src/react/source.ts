import type { Watcher } from "../client/types.ts";

/** What a hook reads and subscribes to. */
export type Source<State> = Pick<Watcher<State>, "subscribe" | "getSnapshot">;

export function constant<State>(state: State): Source<State> {
  return { subscribe: () => () => {}, getSnapshot: () => state };
}

/** State that belongs to one hook. Unlike React's own, it is not held back by a transition. */
export function cell<State>(state: State): Source<State> & { set(state: State): void } {
  const listeners = new Set<(state: State) => void>();
  return {
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    getSnapshot: () => state,
    set(next) {
      state = next;
      for (const listener of listeners) listener(state);
    },
  };
}
