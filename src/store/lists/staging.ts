import { isListed } from "../records/annotations.ts";
import { originOf } from "./pages.ts";
import type { Page, PagedList, Run } from "./pages.ts";

/** The page that a reload needs next. */
export interface NextPage {
  readonly backward: boolean;
  /** A cursor or an offset. */
  readonly from: unknown;
  /** As many rows as are still wanted, and no more than the server has been asked for at once. */
  readonly size: number;
}

function shownRun(list: PagedList, { start }: Run): Run | undefined {
  return list.runs.find((run) => run.start === start && run.stage === undefined);
}

/** The pages on one side of a run's first page, which counts with the direction that it was asked in. */
function side(run: Run, backward: boolean): readonly Page[] {
  const split = originOf(run) + (run.start[0] === "<" ? 1 : 0);
  return backward ? run.pages.slice(0, split) : run.pages.slice(split);
}

function count(run: Run, backward: boolean, listKey: string): number {
  // The rows that the program added count too. A run that starts at an end of the list has only one side.
  const [own, other] = backward ? [run.prepended, run.appended] : [run.appended, run.prepended];
  let local = own;
  if (run.start.length === 1) local = (run.start === "<") === backward ? [...own, ...other] : [];
  const rows = [...local, ...side(run, backward).flatMap((page) => page.rows)];
  return rows.filter((row) => isListed(row, listKey)).length;
}

export function stagedRun(list: PagedList | undefined, stage: number, start: string): Run | undefined {
  return list?.runs.find((run) => run.stage === stage && run.start === start);
}

/** Nothing once the staged run has as many rows as the one on screen, or the list has no more. */
export function nextPage(
  list: PagedList,
  staged: Run,
  listKey: string,
  offset: number | undefined,
): NextPage | undefined {
  const shown = shownRun(list, staged);
  if (!shown) return undefined;
  for (const backward of [false, true]) {
    const wanted = count(shown, backward, listKey) - count(staged, backward, listKey);
    const last = staged.pages.at(backward ? 0 : -1)!;
    const { more, cursor } = backward ? last.front : last.back;
    const from = offset ?? cursor;
    const size = Math.min(wanted, Math.max(last.size, ...shown.pages.map((page) => page.size)));
    if (size > 0 && more && from != null && !last.unfinished) return { backward, from, size };
  }
  return undefined;
}

/** The list with a staged run in the place of the one on screen, unless that has been loaded afresh since. */
export function swapIn(list: PagedList, staged: Run): PagedList {
  const shown = shownRun(list, staged);
  const sentAt = (run: Run): number => run.pages[originOf(run)]!.sentAt;
  if (shown && (!shown.stale || staged.stale) && sentAt(shown) > sentAt(staged)) return discard(list, staged);
  // Offsets cannot go on from an invalidated page. The rows stay for the next reload to count.
  if (shown && staged.stale && list.by === "offset" && staged.pages.at(-1)!.back.more)
    return discard(list, staged);
  const others = list.runs.filter((run) => run !== shown && run !== staged);
  return list.with([{ ...staged, stage: undefined }, ...others]);
}

export function discard(list: PagedList, staged: Run): PagedList {
  return list.with(list.runs.filter((run) => run !== staged));
}
