// Pure functions that put a page into a run, going forward. For a backward page the caller mirrors both.
import { NONE } from "../../support/collections.ts";
import { equal } from "../../support/json.ts";
import { isListed } from "../records/annotations.ts";
import { isEmbedded, nodeOf, StoreRecord } from "../records/record.ts";
import { rowsOf } from "./pages.ts";
import type { Page, Run } from "./pages.ts";

/** The pages of a run before and after a point between two rows. */
export interface Seam {
  readonly before: readonly Page[];
  readonly after: readonly Page[];
}

/** What makes two rows the same row. Nulls and scalars have nothing, and so never match. */
function identityOf(row: unknown, listKey: string): unknown {
  if (!(row instanceof StoreRecord)) return undefined;
  const node = nodeOf(row, listKey);
  const anonymous = node instanceof StoreRecord && isEmbedded(node);
  return anonymous && typeof row.fields.cursor === "string" ? row.fields.cursor : node;
}

function identitiesOf(rows: readonly unknown[], listKey: string): Set<unknown> {
  const identities = new Set(rows.map((row) => identityOf(row, listKey)));
  identities.delete(undefined);
  return identities;
}

function without(rows: readonly unknown[], taken: ReadonlySet<unknown>, listKey: string): readonly unknown[] {
  const rest = rows.filter((row) => !taken.has(identityOf(row, listKey)));
  return rest.length < rows.length ? rest : rows;
}

function allRows(pages: readonly Page[]): unknown[] {
  return pages.flatMap((page) => page.rows);
}

function cursorOf(row: unknown): unknown {
  return row instanceof StoreRecord ? (row.fields.cursor ?? undefined) : undefined;
}

/** The seam after so many rows. A page that it falls inside becomes two, and the first ends on `cursor`. */
export function seamAfter(pages: readonly Page[], count: number, cursor?: unknown): Seam {
  let index = 0;
  let left = count;
  while (index < pages.length && left > 0 && left >= pages[index]!.rows.length)
    left -= pages[index++]!.rows.length;
  const page = pages[index];
  if (!page || !left) return { before: pages.slice(0, index), after: pages.slice(index) };
  const head = { ...page, rows: page.rows.slice(0, left), size: left, back: { cursor, more: true } };
  // A cursor names a row, not the place between two. Paging back from the head's would skip that row.
  const front = { cursor: cursorOf(page.rows[left]), more: true };
  const tail = { ...page, rows: page.rows.slice(left), size: page.rows.length - left, asked: "", front };
  return { before: [...pages.slice(0, index), head], after: [tail, ...pages.slice(index + 1)] };
}

/** The seam at a cursor: the end of a page, or else a row's own. */
export function seamAtCursor({ pages }: Run, cursor: unknown, asked: string): Seam | undefined {
  const ending = pages.findIndex((page) => equal(page.back.cursor, cursor));
  const known = ending < 0 ? pages.findIndex((page) => page.asked === asked) : ending + 1;
  if (known > 0) return { before: pages.slice(0, known), after: pages.slice(known) };
  const row = allRows(pages).findIndex((each) => equal(cursorOf(each), cursor));
  return row < 0 ? undefined : seamAfter(pages, row + 1, cursor);
}

/**
 * The later pages that still follow `page`, which replaces their start. They do if it ends on one of their rows.
 * A row that has moved far up the list would pass for that too, so the rows between must agree as well.
 */
function survivors(page: Page, later: readonly Page[], listKey: string): readonly Page[] | undefined {
  if (page.back.more === false || !later.length) return undefined;
  if (page.unfinished === "failed") return undefined;
  const [replaced, next] = later as [Page, Page?];
  if (replaced.unfinished && replaced.sentAt === page.sentAt) {
    // A stream has grown. What came next was asked from its end, or else followed the rows that it had.
    const fromEnd = page.back.cursor != null && next?.asked.slice(1) === JSON.stringify(page.back.cursor);
    const sameRows = identityOf(page.rows.at(-1), listKey) === identityOf(replaced.rows.at(-1), listKey);
    return fromEnd || sameRows ? later.slice(1) : survivors(page, later.slice(1), listKey);
  }
  const old = allRows(later).map((row) => (isListed(row, listKey) ? identityOf(row, listKey) : undefined));
  const positions = new Map(old.map((identity, index) => [identity, index]));
  positions.delete(undefined);
  const found = page.rows.map((row) => positions.get(identityOf(row, listKey)));
  const last = found.at(-1);
  if (last === undefined) {
    // Rows with no identity can only be told by where their page ends.
    const node = nodeOf(page.rows.at(-1), listKey);
    const anonymous =
      node instanceof StoreRecord ? isEmbedded(node) && page.back.cursor != null : node !== undefined;
    const sameEnd =
      page.rows.length === later[0]!.rows.length && equal(page.back.cursor, later[0]!.back.cursor);
    return anonymous && sameEnd ? later.slice(1) : undefined;
  }
  const taken = identitiesOf(page.rows, listKey);
  const skipped = old.slice(0, last).filter((identity) => identity !== undefined && !taken.has(identity));
  const reordered = found.some((position) => position !== undefined && position > last);
  if (skipped.length > page.rows.length || (skipped.length && reordered)) return undefined;
  const { before, after } = seamAfter(later, last + 1, page.back.cursor);
  // What comes after an unfinished page follows rows that it never had.
  if (before.some(({ unfinished }) => unfinished)) return undefined;
  return after.map((each) => ({ ...each, rows: without(each.rows, taken, listKey) }));
}

/** By the last page that was spliced in, the rows up to its end. Each further page takes the set over and adds its own. */
const identitiesUpTo = new WeakMap<
  Page,
  { readonly pages: readonly Page[]; readonly identities: Set<unknown> }
>();

function takeIdentities(pages: readonly Page[], listKey: string): Set<unknown> {
  const last = pages.at(-1)!;
  const kept = identitiesUpTo.get(last);
  identitiesUpTo.delete(last);
  const fits =
    kept?.pages.length === pages.length && kept.pages.every((page, index) => page === pages[index]);
  return fits ? kept.identities : identitiesOf(allRows(pages), listKey);
}

/** The run with a page at a seam. What came after the seam stays only if it still follows. */
export function splice(run: Run, { before, after }: Seam, incoming: Page, listKey: string): Run {
  const replaced = after[0];
  // A newer response has been here first.
  if (replaced && replaced.sentAt > incoming.sentAt) return run;
  const known = takeIdentities(before, listKey);
  const rows = without(incoming.rows, known, listKey);
  const page = { ...incoming, rows, place: replaced?.place ?? incoming.place };
  const taken = identitiesOf(rows, listKey);
  const ended = page.back.more === false && !page.unfinished;
  // A list that had ended has grown, which a reader who cannot show this page must learn from the one before.
  const last = before.at(-1);
  const reopened = last?.back.more === false && rows.length > 0;
  const front = reopened ? before.with(-1, { ...last, back: { ...last.back, more: true } }) : before;
  const upToPage = [...front, page];
  for (const identity of taken) known.add(identity);
  identitiesUpTo.set(page, { pages: upToPage, identities: known });
  return {
    ...run,
    pages: upToPage.concat(survivors(page, after, listKey) ?? NONE),
    prepended: without(run.prepended, taken, listKey),
    appended: ended ? NONE : without(run.appended, taken, listKey),
  };
}

/** The run with its first page loaded again; nothing if no other row follows on from that page. */
export function renew(run: Run, origin: number, incoming: Page, listKey: string): Run | undefined {
  const before = run.pages.slice(0, origin);
  const [first, ...rest] = run.pages.slice(origin) as [Page, ...Page[]];
  // The rows that the program put first are where the server will have them, and may be what the page ends on.
  const later = origin ? [first, ...rest] : [{ ...first, rows: [...run.prepended, ...first.rows] }, ...rest];
  const page = { ...incoming, place: first.place };
  // A page that ends the list, or ends on a row that the program put last, leaves no later page to keep.
  const endsOnAdded = identitiesOf(run.appended, listKey).has(identityOf(page.rows.at(-1), listKey));
  const coversAll = !page.unfinished && (endsOnAdded || (origin > 0 && page.back.more === false));
  const kept = coversAll ? NONE : survivors(page, later, listKey);
  if (!kept) return undefined;
  const taken = identitiesOf(page.rows, listKey);
  return {
    ...run,
    stale: run.stale && before.length + kept.length + run.appended.length > 0,
    pages: [...before.map((each) => ({ ...each, rows: without(each.rows, taken, listKey) })), page, ...kept],
    prepended: origin ? without(run.prepended, taken, listKey) : NONE,
    appended: page.back.more === false ? NONE : without(run.appended, taken, listKey),
  };
}

/** The rows of a run that the server is known to have in front of its end. */
export function knownRows(run: Run, listKey: string, pages: readonly Page[] = run.pages): unknown[] {
  return rowsOf({ ...run, appended: NONE }, pages).filter((row) => isListed(row, listKey));
}

export function countKnown(run: Run, listKey: string, pages?: readonly Page[]): number {
  return knownRows(run, listKey, pages).length;
}
