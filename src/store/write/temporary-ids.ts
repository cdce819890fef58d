import { isList } from "../../support/json.ts";
import { localKeysOf } from "../identity/shapes.ts";
import { GUESS, isGone, isStored } from "../records/annotations.ts";
import { isEmbedded, isRoot, keyOfRecord, linksIn, mapLinks } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import type { WriterParts } from "./parts.ts";
import { objectsIn, ResponseObject } from "./response-object.ts";

type Parts = Pick<WriterParts, "types" | "records" | "order">;

/** The records that one mutation's optimistic response has made up, until the real response names them. */
export class TemporaryIds {
  readonly #parts: Parts;
  /** From every run: once the program has written to one, a later run finds it there. */
  readonly #invented = new Set<StoreRecord>();
  #guess: ResponseObject | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Takes the optimistic response, each time that it is written. */
  guessed(root: ResponseObject): void {
    this.#guess = root;
    const objects = [root];
    for (const { created, record, values } of objects) {
      if (created) this.#invented.add(record);
      for (const alias in values) objectsIn(values[alias], objects);
    }
  }

  /** Hands the key and the local state of each to the new record at the same path of the real response. */
  replace(root: ResponseObject | undefined): void {
    if (this.#guess) this.#replace(this.#guess, root, this.#parts.order.tick());
  }

  #replace(guess: unknown, real: unknown, at: number): void {
    if (isList(guess) && isList(real))
      return guess.forEach((item, index) => this.#replace(item, real[index], at));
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
      (isEmbedded(temporary) || !isStored(temporary) || !!temporary.fields[GUESS]);
    if (this.#invented.has(temporary) && real.created && identified && unclaimed) {
      record.key = keyOfRecord(temporary);
      if (temporary.fields[GUESS]) this.#moveLocalState(temporary, record);
      temporary.successor = { record, at };
      temporary.readers?.recordChanged();
    }
    for (const alias in guess.values) this.#replace(guess.values[alias], real.values?.[alias], at);
  }

  /** For a record that the program has used outside the optimistic change. That is rare enough to search the store. */
  #moveLocalState(from: StoreRecord, to: StoreRecord): void {
    const { types, records } = this.#parts;
    if (!types.localFields.size) return;
    for (const key of localKeysOf(from, types)) records.set(to, key, from.fields[key]);
    for (const holder of records.all()) {
      for (const key of localKeysOf(holder, types)) {
        const value = holder.fields[key];
        if (linksIn(value).includes(from))
          records.set(
            holder,
            key,
            mapLinks(value, (each) => (each === from ? to : each)),
          );
      }
    }
  }
}
