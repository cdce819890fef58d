import type { PageWindow } from "../../plan/types.ts";
import { startOf } from "../../plan/window.ts";
import { NONE } from "../../support/collections.ts";
import { isListed } from "../records/annotations.ts";
import { mirrored, mirroredPage, originOf, PagedList, runFrom } from "./pages.ts";
import type { Page, Run } from "./pages.ts";
import { countKnown, renew, seamAfter, seamAtCursor, splice } from "./splice.ts";
import type { Seam } from "./splice.ts";

/** What a response is meant to do to the pages that are loaded. */
export type PageIntent =
  /** Later rows stay if they still follow. */
  | { readonly kind: "keep" }
  | { readonly kind: "restart" }
  /** Builds a new run out of sight, to take the old one's place when it is as long. */
  | { readonly kind: "reload"; readonly stage: number }
  /** Adds to the rows of a reader with that `start`. None starts at this page, so it is dropped if it fits nowhere. */
  | { readonly kind: "extend"; readonly start: string };

/** One page on its way into a list. */
export interface Arrival {
  readonly page: Page;
  readonly window: PageWindow;
  readonly listKey: string;
  readonly intent: PageIntent;
  /** An invalidation came after it was asked for. */
  readonly stale: boolean;
  /**
   * Set if the list was edited while the page was on its way, or may be yet. It is the number of rows
   * by which the edits that the server had not seen have moved the list's end.
   */
  readonly shift: number | undefined;
  /** How many optimistic changes are pending, each of which the server may have made. */
  readonly pending: number;
  /** The program wrote it, and so vouches that it follows the rows which are there. */
  readonly authored: boolean | undefined;
}

/** How many runs that start in the middle of a list are kept. */
const MAX_DETACHED = 32;

/** The list with a page in it. */
export function placePage(list: PagedList | undefined, arrival: Arrival): PagedList {
  const { window, page, intent } = arrival;
  let runs = list?.runs ?? NONE;
  if (intent.kind === "extend") runs = withOwnRun(runs, intent.start);
  const beginsReload = intent.kind === "reload" && !runs.some(({ stage }) => stage === intent.stage);
  if (beginsReload) runs = withOwnRun(runs, startOf(window));
  if (!window.backward) return new PagedList(window.by, placeForward(runs, arrival));
  const placed = placeForward(runs.map(mirrored), { ...arrival, page: mirroredPage(page) });
  return new PagedList(window.by, placed.map(mirrored));
}

/** A reader that has started inside another's run gets a copy, in which it can page past the other's first page. */
function withOwnRun(runs: readonly Run[], start: string): readonly Run[] {
  const run = runFrom(runs, start);
  return run && run.start !== start ? withinLimit([...runs, { ...run, start }]) : runs;
}

function placeForward(runs: readonly Run[], arrival: Arrival): readonly Run[] {
  const { window, intent } = arrival;
  const start = startOf(window);
  const stage = intent.kind === "reload" ? intent.stage : undefined;
  // A reader that starts at this page and asks to start again gets a run of its own.
  const joins = (run: Run): boolean =>
    run.stage === stage && run.start !== start && (intent.kind !== "restart" || !!arrival.authored);
  let joined = false;
  const extended = runs.map((run) => {
    const next = window.from !== undefined && joins(run) ? attach(run, arrival) : undefined;
    joined ||= !!next;
    return next ?? run;
  });
  const hasOwnRun = runs.some((run) => run.start === start);
  if (window.from !== undefined && (intent.kind === "extend" || (joined && (!hasOwnRun || stage))))
    return extended;
  return placeFirst(extended, start, arrival);
}

/** Places a page as the first of its own run. */
function placeFirst(runs: readonly Run[], start: string, arrival: Arrival): readonly Run[] {
  const { page, intent, listKey, stale } = arrival;
  const shown = runs.find((run) => run.start === start && run.stage === undefined);
  const fresh: Run = { start, pages: [page], prepended: NONE, appended: NONE, stale };
  if (!shown) return withinLimit([...runs, fresh]);
  const longer = countKnown(shown, listKey) > page.rows.length;
  const hasMore = page.back.more !== false || originOf(shown) > 0 || page.unfinished;

  if (intent.kind === "reload") {
    const { stage } = intent;
    const staged = runs.find((run) => run.start === start && run.stage === stage);
    if (staged) {
      const renewed = renew(staged, originOf(staged), page, listKey);
      return replace(
        runs,
        staged,
        renewed ? { ...renewed, stale: renewed.stale || stale } : { ...fresh, stage },
      );
    }
    if (longer && hasMore) return [...runs, { ...fresh, stage }];
  }
  const origin = originOf(shown);
  if (shown.pages[origin]!.sentAt > page.sentAt) return runs;
  // The rows on screen stay until a stream has caught up with them.
  if (page.unfinished === true && shown.pages[origin]!.sentAt < page.sentAt && longer) return runs;
  // Pages that were asked for since are not what a refetch was meant to drop, unless they follow stale ones.
  const grown = !shown.stale && shown.pages.some(({ sentAt }) => sentAt >= page.sentAt);
  const keeps = intent.kind === "keep" || grown;
  const renewed = keeps ? renew(shown, origin, page, listKey) : undefined;
  return replace(runs, shown, renewed ? { ...renewed, stale: renewed.stale || stale } : fresh);
}

/** The run with a further page; nothing if the page does not follow any of its rows. */
function attach(run: Run, arrival: Arrival): Run | undefined {
  const { page, window, listKey, stale } = arrival;
  // A stream gives its page again with each item.
  const again = run.pages.findIndex(({ asked, sentAt }) => asked === page.asked && sentAt === page.sentAt);
  let seam: Seam | undefined;
  if (again > 0) seam = { before: run.pages.slice(0, again), after: run.pages.slice(again) };
  else if (window.by === "cursor") seam = seamAtCursor(run, window.from, page.asked);
  else seam = seamAtOffset(run, arrival);
  if (!seam && arrival.authored && window.by === "cursor") seam = { before: run.pages, after: NONE };
  if (!seam || !leavesStart(run, seam, arrival)) return undefined;
  // The offsets so far have counted a row that is in truth further down, and so have skipped one.
  if (window.by === "offset" && hasMisplacedRow(run, arrival)) return { ...run, stale: true };
  const replaced = seam.after[0];
  if (page.unfinished === true && again < 0 && replaced && replaced.rows.length > page.rows.length)
    return run;
  // An empty page has no cursors, and the list still ends where it did. A failed one has to be asked for again.
  const cursor = page.unfinished === "failed" ? window.from : (page.back.cursor ?? window.from);
  const back = window.by === "cursor" ? { ...page.back, cursor } : page.back;
  return { ...splice(run, seam, { ...page, back }, listKey), stale: run.stale || stale };
}

/** Whether a page has a row that the program put first, further down than any of those can be. */
function hasMisplacedRow(run: Run, { page, window, authored }: Arrival): boolean {
  const position = Number(window.from) - offsetOf(run);
  const { prepended } = run;
  return (
    !authored &&
    page.rows.some((row, index) => position + index >= prepended.length && prepended.includes(row))
  );
}

/** Only a page that was asked from a run's start can tell what is there. */
function leavesStart(run: Run, { before, after }: Seam, { page, intent }: Arrival): boolean {
  if (run.start[0] === page.asked[0]) return !after.some(({ asked }) => asked === run.start);
  // This page goes the other way. Beyond an end of the whole list, only the run's own reader can look.
  const own = intent.kind !== "extend" || intent.start === run.start;
  return before.includes(run.pages[originOf(run)]!) && (own || run.start.length > 1);
}

/** The offset of a run's first row. */
export function offsetOf({ start }: Run): number {
  return Number(start.slice(1));
}

function seamAtOffset(
  run: Run,
  { page, window, listKey, shift, pending, stale, authored }: Arrival,
): Seam | undefined {
  // Offsets from the two sides of an invalidation count different lists.
  if ((run.stale || stale) && !authored) return undefined;
  // So may those of an older page and a newer one, with an edit between them.
  if (shift !== undefined && run.pages.some(({ sentAt }) => sentAt > page.sentAt)) return undefined;
  // The rows that were put in front may reach as far as this page, which then does not follow the known ones.
  if (shift !== undefined && Number(window.from) - offsetOf(run) < run.prepended.length + pending)
    return undefined;
  const position = Number(window.from) - offsetOf(run) + (shift ?? 0);
  const known = countKnown(run, listKey);
  if (position > known || Number(window.from) < offsetOf(run)) return undefined;
  // While edits race with pages, counting proves only that there is no gap. Repeats are dropped by identity.
  if (shift !== undefined || position === known) return { before: run.pages, after: NONE };
  const pages = run.pages.map((each) => ({
    ...each,
    rows: each.rows.filter((row) => isListed(row, listKey)),
  }));
  const count = position - countKnown(run, listKey, NONE);
  return count > 0 ? seamAfter(pages, count) : undefined;
}

function replace(runs: readonly Run[], old: Run, next: Run): Run[] {
  return runs.map((run) => (run === old ? next : run));
}

function withinLimit(runs: readonly Run[]): readonly Run[] {
  const detached = runs.filter((run) => run.start.length > 1);
  return detached.length > MAX_DETACHED ? runs.filter((run) => run !== detached[0]) : runs;
}

/** The list without the pages that were placed at an offset which their run has turned out not to reach. */
export function withoutGapAt(list: PagedList, listKey: string, sentAt: number, offset: number): PagedList {
  return list.with(
    list.runs.map((run) => {
      const index = run.pages.findIndex((page) => page.sentAt === sentAt);
      const before = run.pages.slice(0, index);
      const gap = index > 0 && offset - offsetOf(run) > countKnown(run, listKey, before);
      return gap ? { ...run, pages: before } : run;
    }),
  );
}
