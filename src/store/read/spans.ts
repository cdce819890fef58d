import type { PageWindow, Plan, PlanContext } from "../../plan/types.ts";
import { startOf } from "../../plan/window.ts";
import { ensure, NONE } from "../../support/collections.ts";
import { equal } from "../../support/json.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import { originOf, pagesOf, runFrom } from "../lists/pages.ts";
import type { Page, PagedList, PageEnd, Run } from "../lists/pages.ts";
import { isListed, spoiledOf } from "../records/annotations.ts";
import { StoreRecord } from "../records/record.ts";
import { meets } from "./failures.ts";

/** The pages of a run that one reader shows. */
export interface Span {
  readonly listKey: string;
  readonly run: Run;
  readonly pages: readonly Page[];
  /** They are fewer than the reader's own page size, and the server has more. */
  readonly short: boolean;
}

/** Whether the store has all that a full plan requires of a value. */
export type Answers = (value: unknown, plan: Plan) => boolean;

/** What the readers of one paged field in one operation have in common. */
interface Memory {
  /** Once shown, a page stays in the span: if its rows lose a field, that is missing data, and is fetched. */
  readonly shown: WeakSet<object>;
  /** A span changes only with its list, which is when its readers are told. */
  readonly spans: WeakMap<PagedList, Map<string, Span | undefined>>;
}

/** Works out which rows of a paged list a reader shows: from its own start, for as long as they have its fields. */
export class Spans {
  readonly #memories = new WeakMap<PlanContext, Map<string, Memory>>();
  readonly #answers: Answers;

  constructor(answers: Answers) {
    this.#answers = answers;
  }

  /** Nothing if no page has been loaded from the window's start. */
  of(holder: StoreRecord, listKey: string, window: PageWindow, context: PlanContext): Span | undefined {
    let span = this.#ofOneList(holder, listKey, window, context);
    for (const key of window.lists) {
      if (!span || key === listKey || !pagesOf(holder, key) || !rowFields(holder, key, window).length)
        continue;
      const twin = this.#ofOneList(holder, key, window, context);
      if (twin) span = inStepWith(span, twin);
    }
    return span;
  }

  #ofOneList(
    holder: StoreRecord,
    listKey: string,
    window: PageWindow,
    context: PlanContext,
  ): Span | undefined {
    const list = pagesOf(holder, listKey);
    if (!list) return undefined;
    const byAlias = ensure(this.#memories, context, () => new Map());
    const memory: Memory = ensure(byAlias, window.alias, () => ({
      shown: new WeakSet(),
      spans: new WeakMap(),
    }));
    const spans = ensure(memory.spans, list, () => new Map());
    return ensure(spans, `${window.size}${startOf(window)}`, () => {
      const needs = rowPlans(holder, listKey, window);
      // Half a page would be missing data to a reader without `@stream`, so it stops before it.
      const takesHalves = rowFields(holder, listKey, window).every(({ streamed }) => streamed !== false);
      const shows = ({ place, rows, unfinished }: Page): boolean =>
        memory.shown.has(place) ||
        ((takesHalves || !unfinished) &&
          needs.every((plan) => this.#answers(rowsToRead(holder, listKey, rows, plan), plan)));
      const span = measure(list, listKey, window, shows, () => looksBehind(holder, window));
      for (const { place } of span?.pages ?? NONE) memory.shown.add(place);
      return span;
    });
  }

  /** The span that a wrapper pages on from: the shortest of the lists that the window selects, or else of any. */
  ofWrapper(holder: StoreRecord, window: PageWindow, context: PlanContext): Span | undefined {
    const selected = window.lists.filter((key) => rowFields(holder, key, window).length);
    const spans = (selected.length ? selected : window.lists).flatMap(
      (key) => this.of(holder, key, window, context) ?? [],
    );
    const length = ({ pages }: Span): number => pages.reduce((sum, page) => sum + page.rows.length, 0);
    return spans.sort((a, b) => length(a) - length(b))[0];
  }
}

function rowFields(
  holder: StoreRecord,
  listKey: string,
  window: PageWindow,
): { readonly plan: Plan | undefined; readonly streamed?: boolean }[] {
  const needs = window.needs();
  if (!needs || !window.lists.length) return [{ plan: needs }];
  return shapeOfRecord(needs, holder).fields.filter((field) => field.key === listKey);
}

function rowPlans(holder: StoreRecord, listKey: string, window: PageWindow): Plan[] {
  return rowFields(holder, listKey, window).flatMap(({ plan }) => plan ?? []);
}

/** The rows that must have a plan's fields: not those that were evicted, nor those that it reads as null. */
function rowsToRead(holder: StoreRecord, listKey: string, rows: readonly unknown[], plan: Plan): unknown[] {
  const failed = (spoiledOf(holder, listKey) ?? NONE).filter(
    ([row, failure]) => row && meets(row, plan, failure),
  );
  const nulled = new Set<unknown>(failed.map(([row]) => row));
  return rows.filter((row) => isListed(row, listKey) && !nulled.has(row));
}

/** A reader of both `edges` and `nodes` shows neither beyond the ends of the other. */
function inStepWith(span: Span, { pages: others }: Span): Span {
  const { pages } = span;
  const same = (a: PageEnd, b: PageEnd): boolean => a.cursor != null && equal(a.cursor, b.cursor);
  const first = Math.max(
    0,
    pages.findIndex(({ front }) => same(front, others[0]!.front)),
  );
  const last = pages.findLastIndex(({ back }) => same(back, others.at(-1)!.back));
  return { ...span, pages: pages.slice(first, last < first ? undefined : last + 1) };
}

/** Whether a reader asks if there are rows in the direction that its arguments do not go. */
function looksBehind(holder: StoreRecord, window: PageWindow): boolean {
  const { pageInfo } = holder.fields;
  if (!(pageInfo instanceof StoreRecord)) return false;
  const fact = window.backward ? "hasNextPage" : "hasPreviousPage";
  return rowPlans(holder, "pageInfo", window).some((plan) =>
    shapeOfRecord(plan, pageInfo).fields.some(({ name, required }) => name === fact && required),
  );
}

function isDeadEnd({ more, cursor }: PageEnd): boolean {
  return more === true && cursor === undefined;
}

function measure(
  list: PagedList,
  listKey: string,
  window: PageWindow,
  shows: (page: Page) => boolean,
  turnsBack: () => boolean,
): Span | undefined {
  const start = startOf(window);
  const run = runFrom(list.runs, start);
  if (!run) return undefined;
  const { pages } = run;
  const origin = run.start === start ? originOf(run) : pages.findIndex(({ asked }) => asked === start);
  let first = origin;
  let last = origin;
  while (!pages[last]!.unfinished && pages[last + 1] && shows(pages[last + 1]!)) last++;
  // An offset names a place in the list, so a reader that gives one does not see the rows before it.
  if (window.by === "cursor") {
    while (first > 0 && !pages[first - 1]!.unfinished && shows(pages[first - 1]!)) first--;
    // A page that another query brought may not say what lies behind it.
    const blindFront = (): boolean =>
      !window.backward && first > 0 && pages[first]!.front.more === undefined && turnsBack();
    const blindBack = (): boolean =>
      window.backward && last < pages.length - 1 && pages[last]!.back.more === undefined && turnsBack();
    // It must be able to page on from where it stops.
    while (first < origin && (isDeadEnd(pages[first]!.front) || blindFront())) first++;
    while (last > origin && (isDeadEnd(pages[last]!.back) || blindBack())) last--;
    if (blindFront() || blindBack()) return undefined;
  }

  const ahead = window.backward ? pages.slice(first, origin + 1) : pages.slice(origin, last + 1);
  const covered = ahead.reduce((sum, page) => sum + Math.max(page.size, page.rows.length), 0);
  const more = window.backward ? pages[first]!.front.more : pages[last]!.back.more;
  const wantsAll = window.by === "offset" && !ahead.some(({ limitless }) => limitless);
  const short = !!more && (window.size === undefined ? wantsAll : covered < window.size);
  const hidesLocalRows = window.by === "offset" && first > 0;
  return {
    listKey,
    run: hidesLocalRows ? { ...run, prepended: NONE } : run,
    pages: pages.slice(first, last + 1),
    short,
  };
}
