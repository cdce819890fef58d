import type { GraphQLFormattedError } from "../../support/errors.ts";
import { PAGES } from "../records/annotations.ts";
import { isEmbedded, LinkHolder, StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";

/** One end of a page. */
export interface PageEnd {
  /** Where the page beyond it is asked from. Offset pages have none. */
  readonly cursor?: unknown;
  /** There are rows beyond it; undefined if the response did not say. */
  readonly more?: boolean;
}

/** Rows that one response gave, in the server's order. */
export interface Page {
  /** The same for a page and for whatever takes its place, so that a reader who showed the one shows the other. */
  readonly place: object;
  /** Where it was asked from, as `startOf` names it. */
  readonly asked: string;
  /** How many rows were asked for. */
  readonly size: number;
  /** It was asked for with no limit, so `size` is what the server chose to give. */
  readonly limitless?: boolean;
  readonly sentAt: number;
  readonly rows: readonly unknown[];
  readonly front: PageEnd;
  readonly back: PageEnd;
  /** The errors that caused the nulls among its rows, or that ended its stream. */
  readonly errors?: readonly GraphQLFormattedError[];
  readonly unfinished?: true | "failed";
}

/** Pages that follow each other with no gap. It grows at both ends from the page that was asked from `start`. */
export interface Run {
  readonly start: string;
  readonly pages: readonly Page[];
  /** Rows that the program added, and that no page has had yet. */
  readonly prepended: readonly unknown[];
  readonly appended: readonly unknown[];
  /** It was invalidated, and has not been loaded again. */
  readonly stale?: boolean;
  /** The reload that is building it. No reader sees it until it takes the place of the run with its `start`. */
  readonly stage?: number;
}

/** All that is loaded of one paged list. Like any stored value it is never changed, only replaced. */
export class PagedList extends LinkHolder {
  readonly by: "cursor" | "offset";
  readonly runs: readonly Run[];

  constructor(by: PagedList["by"], runs: readonly Run[]) {
    super();
    this.by = by;
    this.runs = runs;
  }

  override links(): readonly unknown[] {
    return this.runs.map((run) => rowsOf(run));
  }

  with(runs: readonly Run[]): PagedList {
    return new PagedList(this.by, runs);
  }
}

/** The rows of a run, or of some of its pages, between those that the program added. */
export function rowsOf(
  { pages, prepended, appended }: Run,
  shown: readonly Page[] = pages,
): readonly unknown[] {
  if (shown.length === 1 && !prepended.length && !appended.length) return shown[0]!.rows;
  return prepended.concat(...shown.map((page) => page.rows), appended);
}

/** The position of the page that a run began with. */
export function originOf({ pages, start }: Run): number {
  return Math.max(
    0,
    pages.findIndex((page) => page.asked === start),
  );
}

/** The run that a reader with this start shows: its own, or else one that has a page which was asked from there. */
export function runFrom(runs: readonly Run[], start: string): Run | undefined {
  const shown = runs.filter(({ stage }) => stage === undefined);
  return (
    shown.find((run) => run.start === start) ??
    shown.find((run) => run.pages.some(({ asked }) => asked === start))
  );
}

/** Whether the run that readers with this start show was begun by a request that was sent after a time. */
export function isNewer({ runs }: PagedList, start: string, sentAt: number): boolean {
  const run = runs.find((each) => each.start === start && each.stage === undefined);
  return !!run && run.pages[originOf(run)]!.sentAt > sentAt;
}

/** A run from its other end, so that one rule serves both directions. */
export function mirrored(run: Run): Run {
  return {
    ...run,
    pages: run.pages.map(mirroredPage).reverse(),
    prepended: run.appended.toReversed(),
    appended: run.prepended.toReversed(),
  };
}

export function mirroredPage(page: Page): Page {
  return { ...page, rows: page.rows.toReversed(), front: page.back, back: page.front };
}

export function pagesOf(holder: StoreRecord, key: string): PagedList | undefined {
  const list = holder.annotated && holder.fields[PAGES + key];
  return list instanceof PagedList ? list : undefined;
}

/** The storage keys of a record's paged lists. */
export function pagedKeysOf(holder: StoreRecord): string[] {
  if (!holder.annotated) return [];
  return Object.keys(holder.fields)
    .filter((key) => holder.fields[key] instanceof PagedList)
    .map((key) => key.slice(1));
}

export function setPages(records: Records, holder: StoreRecord, key: string, list: PagedList): void {
  records.set(holder, PAGES + key, list);
  if (list.by === "cursor" || isEmbedded(holder)) touchPageFacts(records, holder);
}

/** What `pageInfo` and `usePagination` say follows from the pages, so they have to hear when those change or go. */
export function touchPageFacts(records: Records, holder: StoreRecord): void {
  records.touch(holder);
  const { pageInfo } = holder.fields;
  if (pageInfo instanceof StoreRecord) records.touch(pageInfo);
}

/** Marks every run of a list as out of date. */
export function markStale(records: Records, holder: StoreRecord, key: string): void {
  const list = pagesOf(holder, key);
  if (list) setPages(records, holder, key, list.with(list.runs.map((run) => ({ ...run, stale: true }))));
}
