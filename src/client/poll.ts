interface Pollable {
  getSnapshot(): { readonly fetching: boolean };
  refetch(): unknown;
}

/** A timer that is set for longer fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Refetches on an interval while the page shows, and makes up for a missed turn when it shows again. */
export function poll(watcher: Pollable, interval: number | undefined): (() => void) | undefined {
  if (!(interval! > 0)) return undefined;
  const page = globalThis.document as Document | undefined;
  let due = false;
  const turn = (): void => {
    if (!due || page?.hidden || page?.visibilityState === "hidden") return;
    due = false;
    if (!watcher.getSnapshot().fetching) watcher.refetch();
  };
  const timer = setInterval(() => ((due = true), turn()), Math.min(interval!, LONGEST_DELAY));
  page?.addEventListener("visibilitychange", turn);
  return () => {
    clearInterval(timer);
    page?.removeEventListener("visibilitychange", turn);
  };
}
