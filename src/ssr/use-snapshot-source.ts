"use client";

import { useContext, useMemo, useSyncExternalStore } from "react";
import type { Source } from "../react/source.ts";
import { ScopeContext } from "./contexts.ts";
import type { Meeting } from "./contexts.ts";

const subscribe = (): (() => void) => () => {};
const nothing = (): void => {};

/** Whether this render makes or hydrates HTML. Both snapshots are the same, so finding out costs no second render. */
function useRendersHtml(): boolean {
  const asked = new Set<"server">();
  // oxlint-disable-next-line react/immutability -- React calls it within this render, or never.
  useSyncExternalStore(subscribe, nothing, () => void asked.add("server"));
  return asked.size > 0;
}

/** What this render is to anything from the server that it meets for the first time. */
export function useMeeting(): Meeting {
  return { inHtml: useRendersHtml(), scope: useContext(ScopeContext) };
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
