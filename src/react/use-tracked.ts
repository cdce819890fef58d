import { useMemo, useState, useSyncExternalStore } from "react";
import { selecting } from "./select.ts";
import type { Select, Selected } from "./select.ts";
import type { Source } from "./source.ts";

interface Tracking<State> {
  readonly select?: Select;
  /** Whether a change needs a render whatever the component has read. With it, so does any change of data. */
  readonly matters?: (before: State, after: State) => boolean;
}

/**
 * Subscribes to a source, and renders again only for the properties that the component has read.
 * Gives the state with `extras` added, and the plain state, whose reading is not tracked.
 */
export function useTracked<State extends object, Extras extends object | undefined>(
  source: Source<State>,
  extras: Extras,
  { select, matters }: Tracking<State> = {},
): [tracked: State & Extras, state: State] {
  const [memo] = useState((): { read: Set<keyof State>; selected?: Selected<State> } => ({
    read: new Set(),
  }));
  const getSnapshot = selecting(memo, source.getSnapshot, select, (last, state, data) =>
    matters && (matters(last.state, state) || !Object.is(last.data, data))
      ? false
      : [...memo.read].every((key) => last.state[key] === state[key]),
  );
  const selected = useSyncExternalStore(source.subscribe, getSnapshot, getSnapshot);
  const eager = !!matters;
  const tracked = useMemo(() => {
    const result = { ...extras };
    for (const key of Object.keys(selected.state) as (keyof State)[]) {
      const property = eager && key === "data" ? { value: selected.data } : { get: once(() => read(key)) };
      Object.defineProperty(result, key, { enumerable: true, ...property });
    }
    /** A property that was never read may have changed without a render, so the newest result takes it from the source. */
    function read(key: keyof State): unknown {
      const live = !memo.read.has(key) && memo.selected === selected;
      memo.read.add(key);
      return (live ? source.getSnapshot() : selected.state)[key];
    }
    return result as State & Extras;
  }, [selected, source, extras, memo, eager]);
  return [tracked, selected.state];
}

/** A result is a value: what it has once said, it says for good. */
function once(get: () => unknown): () => unknown {
  let known: { readonly value: unknown } | undefined;
  return () => {
    known ??= { value: get() };
    return known.value;
  };
}
