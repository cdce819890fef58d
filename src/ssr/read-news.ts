import { EVENTS } from "./wire.ts";
import type { PageNews } from "./wire.ts";

/** When some news came, on the clock of `performance.now()`. */
export interface Arrival {
  /** At the latest. A busy browser notices much later. */
  readonly by: number;
  /** For the first news of the head, when the response began. They leave together, unless a server sends its headers ahead. */
  readonly likely: number | undefined;
}

/** Takes what server rendering puts ahead of its HTML, until the document has loaded. */
export function readNews(
  document: Document,
  take: (news: PageNews, arrival: Arrival) => void,
  end: () => void,
): void {
  let count = 0;
  const scan = (): void => {
    for (const script of document.querySelectorAll(`script[${EVENTS}]`)) {
      const timing = navigationTiming();
      const opens = !count++ && script.parentNode === document.head;
      const began = timing?.finalResponseHeadersStart || timing?.responseStart || undefined;
      // React would not hydrate a container that begins with it.
      script.remove();
      take(JSON.parse(script.getAttribute(EVENTS)!) as PageNews, {
        by: timing?.responseEnd || performance.now(),
        likely: opens ? began : undefined,
      });
    }
  };
  const observer = new MutationObserver(scan);
  const check = (): void => {
    scan();
    if (document.readyState === "loading") return;
    observer.disconnect();
    document.removeEventListener("readystatechange", check);
    end();
  };
  observer.observe(document, { childList: true, subtree: true });
  document.addEventListener("readystatechange", check);
  check();
}

function navigationTiming(): Record<string, number | undefined> | undefined {
  return performance.getEntriesByType?.("navigation")[0] as never;
}
