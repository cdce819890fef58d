import type { FieldPolicy } from "./options.ts";

/**
 * The options of `offsetPages`.
 * @example const slots: OffsetPagesOptions = { offset: "skip", limit: "take", list: "items" };
 */
export interface OffsetPagesOptions {
  /** The argument that says how many rows to skip: `offset` by default. */
  readonly offset?: string;
  /** The argument that gives the size of a page: `limit` by default. */
  readonly limit?: string;
  /** If the field gives a wrapper object, the wrapper's field that holds the rows. */
  readonly list?: string;
  /** The arguments that keep lists apart. By default, all but the offset and the limit. */
  readonly keyArgs?: readonly string[] | false;
}

/**
 * The policy for a field that is paged by offset. A reader shows an unbroken run of the list from its own
 * offset, and `fetchMore` extends it.
 * @example createClient({ url, fields: { "Query.books": offsetPages() } });
 */
export function offsetPages(options: OffsetPagesOptions = {}): FieldPolicy {
  const { offset = "offset", limit = "limit", list, keyArgs } = options;
  return { keyArgs, paging: { offset, limit, list } };
}
