import { pagesOf } from "../../store/lists/pages.ts";
import type { Inspection } from "../../store/read/inspect.ts";
import { noteOf, spoiledOf } from "../../store/records/annotations.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import type { ClientRequest } from "../requests/request.ts";

/**
 * The errors of a response that still describe the data: those whose null or failed part has not been mended.
 * `later` are those of the pages that a reload sent after it.
 */
export function standingErrors(
  answer: ClientRequest,
  later: readonly GraphQLFormattedError[],
  found: Inspection,
): readonly GraphQLFormattedError[] {
  // Old data in the place of a null mends nothing, and these errors are why it is still old.
  if (found.invalidated) return later.length ? [...answer.errors, ...later] : answer.errors;
  // A record that occurs twice keeps the error of one occurrence, so the path cannot be compared.
  const messages = new Set([...(found.errors ?? [])].map(({ message }) => message));
  const standing = answer.errors.filter((error) => {
    const slot = answer.nulls.get(error);
    if (!slot) return !answer.partErrors.has(error) || found.partial || messages.has(error.message);
    const { record, key } = slot;
    return (
      messages.has(error.message) &&
      !!(noteOf(record, key)?.errors ?? spoiledOf(record, key) ?? pagesOf(record, key))
    );
  });
  return standing.length < answer.errors.length ? standing : answer.errors;
}

/** Adds the errors of the nulls that other responses have brought. Their paths differ, so they go by their messages. */
export function withStoredErrors(
  own: readonly GraphQLFormattedError[],
  stored: readonly GraphQLFormattedError[],
): readonly GraphQLFormattedError[] {
  if (!own.length) return stored;
  const unmatched = new Map<string, number>();
  for (const { message } of own) unmatched.set(message, (unmatched.get(message) ?? 0) + 1);
  const others = [...new Set(stored)].filter(({ message }) => {
    const left = unmatched.get(message) ?? 0;
    unmatched.set(message, left - 1);
    return left <= 0;
  });
  return others.length ? [...own, ...others] : own;
}

/** What a reader lacked when a request failed. The failure is mended once the store has that. */
export type Lack = "data" | "parts" | "nothing";

export function lackIn({ missing, short, partial }: Inspection): Lack {
  if (missing || short) return "data";
  return partial ? "parts" : "nothing";
}

export function isMended(lacked: Lack, found: Inspection): boolean {
  return lacked !== "nothing" && found.whole && !found.invalidated;
}
