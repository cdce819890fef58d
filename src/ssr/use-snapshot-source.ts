"use client";

import { useMemo, useSyncExternalStore } from "react";
import type { Source } from "../react/source.ts";

const subscribe = (): (() => void) => () => {};
const nothing = (): void => {};

/** Whether this render makes or hydrates HTML. Both snapshots are the same, so finding out costs no second render. */
export function useRendersHtml(): boolean {
  const asked = new Set<"server">();
  // oxlint-disable-next-line react/immutability -- React calls it within this render, or never.
  useSyncExternalStore(subscribe, nothing, () => void asked.add("server"));
  return asked.size > 0;
}

/**
 * For HTML, a source that gives a fixed snapshot until its reader has committed, and the live state from then on.
 * The reader's own comparison then decides whether the difference needs a render.
 */
export function useSnapshotSource<State>(live: Source<State>, take: () => State): Source<State> {
  const taken = useRendersHtml() ? take() : undefined;
  // oxlint-disable-next-line react/exhaustive-deps -- Only the first render of a source can be for HTML.
  return useMemo(() => (taken ? startingFrom(taken, live) : live), [live]);
}

function startingFrom<State>(snapshot: State | undefined, live: Source<State>): Source<State> {
  return {
    getSnapshot: () => snapshot ?? live.getSnapshot(),
    subscribe(listener) {
      snapshot = undefined;
      return live.subscribe(listener);
    },
  };
}
