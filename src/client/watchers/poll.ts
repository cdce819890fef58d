import { isHidden, listen } from "../page-events.ts";

interface Pollable {
  getSnapshot(): { readonly fetching: boolean };
  refresh(reason: "poll"): void;
}

/** A timer that is set for longer fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Refetches on an interval while the page shows, and makes up for a missed turn when it shows again. */
export function poll(watcher: Pollable, interval = 0): (() => void) | undefined {
  if (!(interval > 0)) return undefined;
  let due = false;

  function takeTurn(): void {
    if (!due || isHidden()) return;
    due = false;
    if (!watcher.getSnapshot().fetching) watcher.refresh("poll");
  }

  function onInterval(): void {
    due = true;
    takeTurn();
  }

  const timer = setInterval(onInterval, Math.min(interval, LONGEST_DELAY));
  const stopListening = listen(globalThis.document, "visibilitychange", takeTurn);
  return () => {
    clearInterval(timer);
    stopListening();
  };
}
