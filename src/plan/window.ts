import { NONE } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import type { OffsetPaging } from "./options.ts";
import type { PageWindow } from "./types.ts";

/** The fields of a connection that hold its rows. */
export const CONNECTION_LISTS: readonly string[] = ["edges", "nodes"];

/** The fields of `pageInfo` whose value depends on which pages a reader shows. */
export const PAGE_FACTS: readonly string[] = ["hasNextPage", "endCursor", "hasPreviousPage", "startCursor"];

type Stretch = Omit<PageWindow, "alias" | "needs">;

function countIn(value: unknown): number | undefined {
  const count = value == null ? NaN : Number(value);
  return count >= 0 ? count : undefined;
}

export function cursorStretch({ first, after, last, before }: JsonObject): Stretch {
  const backward = after == null && (before != null || (last != null && first == null));
  return {
    by: "cursor",
    backward,
    from: after ?? before ?? undefined,
    size: countIn(backward ? (last ?? first) : (first ?? last)),
    lists: CONNECTION_LISTS,
  };
}

export function offsetStretch(args: JsonObject, { offset, limit, list }: OffsetPaging): Stretch {
  return {
    by: "offset",
    backward: false,
    from: countIn(args[offset]) || undefined,
    size: countIn(args[limit]),
    lists: list ? [list] : NONE,
  };
}

/** Names the place where a window or a page starts: `>` or `<` for its direction, then any cursor as JSON. */
export function startOf({ backward, from }: Pick<PageWindow, "backward" | "from">): string {
  return (backward ? "<" : ">") + (from === undefined ? "" : JSON.stringify(from));
}
