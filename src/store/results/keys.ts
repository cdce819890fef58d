import { failure } from "../../support/errors.ts";
import { isObject, own } from "../../support/json.ts";
import { operationOfView } from "../operation.ts";
import type { StoreParts } from "../parts.ts";
import { notARef } from "../read/refs.ts";
import { viewOf } from "../read/result.ts";
import { isEmbedded, keyOfRecord, nodeOf, slotOf } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";

/**
 * The React key of a result object: the same for one entity in every query, unique across types, and kept
 * when an optimistic item gets its real id. An object with no identity has a key from its position.
 * @example books.map((book) => <Row key={keyOf(book)} book={book} />)
 */
export function keyOf(object: object): string {
  const view = viewOf(object);
  if (view) {
    const { record } = view;
    if (process.env.NODE_ENV !== "production") warnOfPosition(operationOfView(view).store, record);
    return keyOfRecord(record);
  }
  // A plain object leads to no client, so only the default identity can apply.
  const name =
    isObject(object) &&
    typeof object.__typename === "string" &&
    ["id", "_id"].find((each) => object[each] != null);
  if (!name) throw notARef(object);
  const { __typename, [name]: id } = object as Record<string, string>;
  return `${__typename}:${name}:${id}`;
}

/**
 * Pairs each item with its key. It skips nulls, and keeps the keys unique when an entity occurs twice.
 * @example withKeys(books).map(([key, book]) => <Row key={key} book={book} />)
 */
export function withKeys<Item extends object>(
  list: readonly (Item | null | undefined)[] | null | undefined,
): [key: string, item: Item][] {
  if (list != null && !Array.isArray(list)) {
    throw failure(
      "DOCUMENT",
      "withKeys takes a list.",
      process.env.NODE_ENV !== "production" && "For one object, use keyOf.",
    );
  }
  const seen = new Map<string, number>();
  return (list ?? []).flatMap((item): [string, Item][] => {
    if (item == null) return [];
    const key = keyOf(item);
    const repeats = seen.get(key) ?? 0;
    seen.set(key, repeats + 1);
    // No key starts with a digit, so a repeat cannot take another entity's key.
    return [[repeats ? `${repeats}:${key}` : key, item]];
  });
}

function warnOfPosition({ identifier, options, warnings }: StoreParts, record: StoreRecord): void {
  if (!isEmbedded(record) || nodeOf(record, slotOf(record)) !== record) return;
  const { typename } = record;
  const keys = identifier.keysSeen.get(typename) ?? own(options.identity, typename);
  // An object whose key is selected but null has no identity to miss.
  if (!keys || keys.every((key) => record.fields[key] !== undefined)) return;
  warnings.warn(
    `keyOf fell back on position for a ${typename}, though ${typename} has an identity elsewhere. Select ${keys.join(", ")} here too, so that rows keep their state when the list changes.`,
  );
}
