import { NONE } from "../../support/collections.ts";
import { copy, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { PagedList } from "../lists/pages.ts";
import type { Page, PageEnd, Run } from "../lists/pages.ts";
import { NOTE, noteOf, PAGES } from "../records/annotations.ts";
import { StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import { check } from "./format.ts";

type Convert = (rows: unknown) => unknown;

export function isErrorList(errors: unknown): boolean {
  return isList(errors) && errors.every((error) => isObject(error) && typeof error.message === "string");
}

/** A run that is still being staged belongs to a request, and is left out. */
export function encodePages({ by, runs }: PagedList, encode: Convert): JsonObject {
  const encodePage = ({ asked, size, limitless, rows, front, back, errors, unfinished }: Page): unknown => ({
    ...(copy({ asked, size, limitless, front, back, errors, unfinished }) as JsonObject),
    rows: encode(rows),
  });
  const encodeRun = ({ start, pages, prepended, appended, stale }: Run): unknown => ({
    start,
    pages: pages.map(encodePage),
    prepended: encode(prepended),
    appended: encode(appended),
    stale: !!stale,
  });
  return { by, runs: runs.filter(({ stage }) => stage === undefined).map(encodeRun) };
}

export function decodePages(json: unknown, decode: Convert, sentAt: number): PagedList {
  const rowsIn = (rows: unknown): readonly unknown[] => {
    check(isList(rows));
    return decode(rows) as unknown[];
  };
  const endIn = (end: unknown): PageEnd => {
    check(isObject(end) && (end.more === undefined || typeof end.more === "boolean"));
    return { cursor: copy(end.cursor), more: end.more };
  };
  const decodePage = (page: unknown): Page => {
    check(isObject(page) && typeof page.asked === "string" && typeof page.size === "number");
    check(isErrorList(page.errors ?? NONE));
    const { asked, size } = page;
    const errors = copy(page.errors ?? undefined) as Page["errors"];
    const unfinished = page.unfinished ? page.unfinished === true || "failed" : undefined;
    return {
      place: {},
      asked,
      size,
      limitless: page.limitless === true || undefined,
      sentAt,
      errors,
      unfinished,
      rows: rowsIn(page.rows),
      front: endIn(page.front),
      back: endIn(page.back),
    };
  };
  const decodeRun = (run: unknown): Run => {
    check(isObject(run) && typeof run.start === "string" && isList(run.pages) && run.pages.length);
    const { start, pages, prepended, appended, stale } = run;
    return {
      start,
      pages: pages.map(decodePage),
      prepended: rowsIn(prepended),
      appended: rowsIn(appended),
      stale: !!stale,
    };
  };
  check(isObject(json) && (json.by === "cursor" || json.by === "offset") && isList(json.runs));
  return new PagedList(json.by, json.runs.map(decodeRun));
}

/** Release 0.1.0 kept the names of a connection's pages here, and what each page had put in a list after it. */
export const OLD_PAGES = "#";

/**
 * Turns a connection as release 0.1.0 stored it, one list with the `pageInfo` of its two ends, into runs.
 * `old` has its annotations about pages, and the record has all else.
 */
export function migratePages(
  records: Records,
  connection: StoreRecord,
  old: JsonObject,
  sentAt: number,
): void {
  const { fields } = connection;
  const names = old[OLD_PAGES];
  check(isList(names) && names.every((name) => typeof name === "string"));
  const info = fields.pageInfo instanceof StoreRecord ? fields.pageInfo.fields : {};
  const more = (value: unknown): boolean | undefined => (value === undefined ? undefined : !!value);
  const front = { cursor: info.startCursor, more: more(info.hasPreviousPage) };
  const back = { cursor: info.endCursor, more: more(info.hasNextPage) };
  for (const key of ["edges", "nodes"]) {
    const list = fields[key];
    if (!isList(list) || !names.length) continue;
    const adrift = adriftRows(old[OLD_PAGES + key], names);
    const rows = list.filter((row) => !adrift.has(row));
    const { errors, unfinished, expires } = noteOf(connection, key) ?? {};
    const runOf = (start: string): Run => {
      const page = {
        place: {},
        asked: start,
        size: rows.length,
        sentAt,
        rows,
        front,
        back,
        errors,
        unfinished,
      };
      // The further pages have no rows of their own. They let a query that names their cursor find the list.
      const further = (mark: string, end: PageEnd): Page[] =>
        names
          .filter((name) => name[0] === mark && name !== start)
          .map((asked) => ({ place: {}, asked, size: 0, sentAt, rows: NONE, front: end, back: end }));
      const strays = list.filter((row) => adrift.has(row));
      const [prepended, appended] = start[0] === "<" ? [strays, NONE] : [NONE, strays];
      return { start, pages: [...further("<", front), page, ...further(">", back)], prepended, appended };
    };
    records.set(connection, PAGES + key, new PagedList("cursor", startsOf(names, front, back).map(runOf)));
    records.set(connection, key, undefined);
    records.set(connection, NOTE + key, expires === undefined ? undefined : { expires });
  }
}

/** The rows of the pages that had landed beyond a gap. */
function adriftRows(copies: unknown, names: readonly unknown[]): Set<unknown> {
  const pages = isList(copies) ? copies.filter(isList) : NONE;
  const rows = pages.flatMap(([name, its]) => (names.includes(name) || !isList(its) ? NONE : its));
  return new Set(rows.filter((row) => row !== null));
}

/** That release did not keep which end a first page was asked from, so it is every end that the list is known to reach. */
function startsOf(names: readonly string[], front: PageEnd, back: PageEnd): string[] {
  // The names are in the list's order, so a first page that had a cursor is where the two directions meet.
  if (!names.includes(""))
    return [
      names.findLast((name) => name[0] === "<") ?? [],
      names.find((name) => name[0] === ">") ?? [],
    ].flat();
  const forward = !front.more && back.more !== undefined;
  const backward = !back.more && front.more !== undefined;
  return forward === backward ? [">", "<"] : [forward ? ">" : "<"];
}
