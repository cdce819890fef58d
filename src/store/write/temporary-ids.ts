import { isList } from "../../support/json.ts";
import { isGone, isStored } from "../records/annotations.ts";
import { isEmbedded, isRoot, keyOfRecord } from "../records/record.ts";
import { ResponseObject } from "./response-object.ts";

/** Hands the key of each record that an optimistic response created to the new record at the same path of the real one. */
export function replaceTemporaryIds(guess: unknown, real: unknown, at: number): void {
  if (isList(guess) && isList(real))
    return guess.forEach((item, index) => replaceTemporaryIds(item, real[index], at));
  if (!(guess instanceof ResponseObject && real instanceof ResponseObject)) return;
  const temporary = guess.record;
  const { record } = real;
  const identified = !isEmbedded(record) && !isRoot(record);
  if (identified && guess.shape.typename !== real.shape.typename) return;
  // An id that the server has used too was no temporary one, and a record that was guessed has its key already.
  const unclaimed =
    temporary !== record &&
    !isGone(record) &&
    !record.key &&
    !temporary.successor &&
    (isEmbedded(temporary) || !isStored(temporary));
  if (guess.created && real.created && identified && unclaimed) {
    record.key = keyOfRecord(temporary);
    temporary.successor = { record, at };
    temporary.readers?.recordChanged();
  }
  for (const alias in guess.values) replaceTemporaryIds(guess.values[alias], real.values?.[alias], at);
}
