import { useEffect, useInsertionEffect, useRef, useState, useSyncExternalStore } from "react";
import type { Source } from "./source.ts";

/**
 * When the store was last emptied, and whether React has yet to render the other updates of that event.
 * React 18 renders a store's change ahead of those, while a screen that they take away is still there.
 * A state that is set beside them tells when their turn has come.
 */
export function useResets(resets: Source<number>): [resetAt: number, early: boolean] {
  const resetAt = useSyncExternalStore(resets.subscribe, resets.getSnapshot, resets.getSnapshot);
  const [rendered, setRendered] = useState(0);
  const counts = useRef({ heard: 0, committed: 0 });
  useInsertionEffect(() => void (counts.current.committed = rendered));
  useEffect(() => {
    function catchUp(): void {
      const { heard, committed } = counts.current;
      if (committed < heard) setRendered(heard);
    }
    return resets.subscribe(() => {
      counts.current.heard++;
      catchUp();
      // Once more outside any transition, which could hold the first update back for long.
      queueMicrotask(catchUp);
    });
  }, [resets]);
  // oxlint-disable-next-line react/refs -- Each change to it comes with an update.
  return [resetAt, rendered < counts.current.heard];
}
