import { NONE } from "../../support/collections.ts";
import { checkDepth, copy, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { PagedList } from "../lists/pages.ts";
import { INVALIDATED, NOTE, PAGES, SPOILED } from "../records/annotations.ts";
import type { Note } from "../records/annotations.ts";
import { StoreRecord } from "../records/record.ts";
import { check } from "./format.ts";
import { decodePages, encodePages, isErrorList } from "./pages.ts";

/** Makes the function that gives a stored value as JSON. `nameOf` says what stands for a linked record. */
export function valueEncoder(nameOf: (record: StoreRecord) => unknown): (value: unknown) => unknown {
  return function encode(value): unknown {
    if (isList(value)) return value.map((item) => (item === undefined ? { hole: true } : encode(item)));
    if (value instanceof StoreRecord) return { link: nameOf(value) };
    if (value instanceof PagedList) return { pages: encodePages(value, encode) };
    return isObject(value) ? { json: copy(value) } : value;
  };
}

/** Makes the function that undoes that. Its pages count as sent at `sentAt`. */
export function valueDecoder(
  recordOf: (name: unknown) => StoreRecord | undefined,
  sentAt: number,
): (json: unknown) => unknown {
  return function decode(value: unknown, depth = 1): unknown {
    checkDepth(depth, "The snapshot");
    if (isList(value)) return value.map((item) => decode(item, depth + 1));
    if (!isObject(value)) return value;
    if (value.hole && depth > 1) return undefined;
    if (value.pages && depth === 1) return decodePages(value.pages, (rows) => decode(rows, 2), sentAt);
    const decoded =
      value.link === undefined ? isObject(value.json) && copy(value.json) : recordOf(value.link);
    check(decoded);
    return decoded;
  };
}

/** Refuses a value that does not have the form which its key calls for. Tells whether it marks data as invalidated. */
export function checkField(key: string, value: unknown): boolean {
  check(value instanceof PagedList === (key[0] === PAGES));
  if (key[0] === NOTE) check(isObject(value) && isErrorList(value.errors ?? NONE));
  if (key[0] === SPOILED) check(isList(value) && value.every(isSpoiled));
  if (value instanceof PagedList) return value.runs.some(({ stale }) => stale);
  return key[0] === NOTE && (value as Note).expires === INVALIDATED;
}

function isSpoiled(entry: unknown): boolean {
  if (!isList(entry) || !isObject(entry[1])) return false;
  const [target, { causes, errors }] = entry as [unknown, JsonObject];
  return (
    (target === null || target instanceof StoreRecord) &&
    isErrorList(errors) &&
    isList(causes) &&
    causes.every(isList)
  );
}
