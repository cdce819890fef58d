interface Pollable {
  getSnapshot(): { readonly fetching: boolean };
  refetch(): unknown;
}

/** Refetches on an interval while the page shows, and makes up for a missed turn when it shows again. */
export function poll(watcher: Pollable, interval: number | undefined): (() => void) | undefined {
  if (!interval) return undefined;
  const page = globalThis.document as Document | undefined;
  let due = false;
  const turn = (): void => {
    if (!due || page?.hidden || page?.visibilityState === "hidden") return;
    due = false;
    if (!watcher.getSnapshot().fetching) watcher.refetch();
  };
  const timer = setInterval(() => ((due = true), turn()), interval);
  page?.addEventListener("visibilitychange", turn);
  return () => {
    clearInterval(timer);
    page?.removeEventListener("visibilitychange", turn);
  };
}
