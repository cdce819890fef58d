import type { Plan } from "../../plan/types.ts";
import type { Operation } from "../../store/operation.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { SPREAD } from "../../store/write/failed-parts.ts";
import { ensure } from "../../support/collections.ts";
import type { TesseraError } from "../../support/errors.ts";

/** A fragment on one record. */
export interface FragmentPlace {
  readonly record: StoreRecord;
  readonly name: string;
  /** The fragment's full plan. */
  readonly plan: Plan;
}

/** Something that a response has said it will not bring. */
export interface Loss {
  readonly error: TesseraError;
  readonly at: number;
  readonly sentAt: number;
  /** What was sent. For a further page, that is not the reader's own operation. */
  readonly operation: Operation;
}

/** The fields and fragments that the responses of one operation have failed to bring. */
export class Losses {
  #byRecord: WeakMap<StoreRecord, Map<string, Loss>> | undefined;

  get isEmpty(): boolean {
    return !this.#byRecord;
  }

  /** The first reason that a response gives stands. A later response's replaces it. */
  add(record: StoreRecord, key: string, loss: Loss): void {
    this.#byRecord ??= new WeakMap();
    const byKey = ensure(this.#byRecord, record, () => new Map());
    if ((byKey.get(key)?.sentAt ?? 0) >= loss.sentAt) return;
    byKey.set(key, loss);
    // Only the readers of this record wait for it, so the others need not hear.
    record.readers?.recordChanged();
  }

  errorAt(record: StoreRecord, key: string): TesseraError | undefined {
    return this.#byRecord?.get(record)?.get(key)?.error;
  }

  has(record: StoreRecord, key: string): boolean {
    return !!this.#byRecord?.get(record)?.has(key);
  }

  /** Why a fragment's fields will not come, if a response has said so since `forgivenAt`. */
  of({ record, name, plan }: FragmentPlace, { store }: Operation, forgivenAt: number): Loss | undefined {
    const byRecord = this.#byRecord;
    if (!byRecord) return undefined;
    let found: Loss | undefined;
    const check = (holder: StoreRecord, key: string): void => {
      const loss = byRecord.get(holder)?.get(key);
      if (loss && loss.at > forgivenAt) found ??= loss;
    };
    check(record, SPREAD + name);
    if (!found) store.reader.inspect(record, plan, check);
    return found;
  }

  clear(): void {
    this.#byRecord = undefined;
  }
}
