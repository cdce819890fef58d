import { isList, isPlain, own } from "../../support/json.ts";
import { TEMPORARY } from "../format.ts";
import type { RealIds } from "../format.ts";

const TEMPORARY_ID = /* @__PURE__ */ new RegExp(`^${TEMPORARY}([\\da-f]{32})`);

/** It follows from the entry alone, so every tab and every start guesses the same row. */
export function temporaryIdOf(entryId: string): string {
  return TEMPORARY + entryId;
}

/** The ids of the entries whose temporary ids a value has in it. */
export function creatorsIn(value: unknown): string[] {
  if (isList(value) || isPlain(value)) return Object.values(value).flatMap(creatorsIn);
  const creator = typeof value === "string" && TEMPORARY_ID.exec(value)?.[1];
  return creator ? [creator] : [];
}

/** Pairs each temporary id of an entry's guess with the value at the same path of the real response. */
export function realIdsIn(entryId: string, guess: unknown, real: unknown): RealIds {
  if (isList(guess) && isList(real))
    return guess.flatMap((item, index) => realIdsIn(entryId, item, real[index]));
  if (isPlain(guess) && isPlain(real))
    return Object.keys(guess).flatMap((key) => realIdsIn(entryId, guess[key], own(real, key)));
  const isTemporary = typeof guess === "string" && guess.startsWith(temporaryIdOf(entryId));
  return isTemporary && (typeof real === "string" || typeof real === "number") ? [[guess, real]] : [];
}

export function withRealIds<Value>(value: Value, ids: ReadonlyMap<string, string | number>): Value {
  if (typeof value === "string") return (ids.get(value) ?? value) as Value;
  if (isList(value)) return value.map((item) => withRealIds(item, ids)) as Value;
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, withRealIds(each, ids)]),
  ) as Value;
}
