import type { Plan, ShapeField, Shape } from "../../plan/types.ts";
import { NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { isList } from "../../support/json.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import { INVALIDATED, isListed, isStored, GUESS } from "../records/annotations.ts";
import type { Note } from "../records/annotations.ts";
import { StoreRecord, hasLinks } from "../records/record.ts";
import type { FieldValues } from "./field-values.ts";

export type OnMissing = (record: StoreRecord, key: string) => void;

/**
 * How well the store can answer a `full` plan, masked fragments included. It builds no result, and stops at the
 * first required field that is absent, unless `onMissing` is there to hear of each.
 */
export class Inspection {
  /** Something outside every `@defer` is absent. */
  missing = false;
  /** A paged list has fewer rows than were asked for. */
  short = false;
  /** A deferred field, or the rest of a stream, is absent. */
  partial = false;
  /** Some list is only as long as its stream has got. */
  unfinished = false;
  /** An object that the program wrote is taken not to meet a condition which it was not written with. */
  assumed = false;
  /** Something was invalidated, or is past `maxAge`. */
  stale = false;
  /** The fields that were invalidated, if any. */
  invalidated: [record: StoreRecord, key: string][] | undefined;
  /** It has met a paged list. */
  paged = false;
  errors: Set<GraphQLFormattedError> | undefined;
  readonly #values: FieldValues;
  readonly #onMissing: OnMissing | undefined;

  constructor(values: FieldValues, start: unknown, plan: Plan, onMissing?: OnMissing) {
    this.#values = values;
    this.#onMissing = onMissing;
    this.#visit(start, plan, "", true);
  }

  /** The store has all of it, deferred parts too. */
  get whole(): boolean {
    return !this.missing && !this.short && !this.partial;
  }

  #visit(value: unknown, plan: Plan, listKey: string, required: boolean): void {
    if (this.missing && !this.#onMissing) return;
    if (value instanceof StoreRecord) return this.#visitRecord(value, plan, required);
    if (isList(value)) {
      for (const item of value) if (isListed(item, listKey)) this.#visit(item, plan, listKey, required);
    } else if (value !== null) {
      // A snapshot or another document can disagree with this selection on what is an object.
      this.#absent(required);
    }
  }

  #visitRecord(record: StoreRecord, plan: Plan, required: boolean): void {
    const shape = shapeOfRecord(plan, record);
    if (!isStored(record)) this.#absent(required);
    if (shape.guessed) this.assumed ||= isAssumed(record, shape);
    if (shape.unanswered) this.#absent(shape.unanswered === "required");
    for (const field of shape.fields) {
      if (field.hidden || (field.local && !field.plan)) continue;
      if (field.window) this.paged = true;
      const state =
        field.direct && !record.annotated ? undefined : this.#values.look(record, field, plan.context);
      const value = state ? state.value : record.fields[field.key];
      if (value === undefined) {
        this.#absent(field.required);
        if (field.required) this.#onMissing?.(record, field.key);
        continue;
      }
      if (state?.note) this.#heed(state.note, record, field);
      if (state?.nulled) this.#visitNulled(state.nulled, field.plan!);
      if (state?.short) this[field.required ? "short" : "partial"] = true;
      if (field.local) this.#visitLocal(value, field);
      else if (field.plan) this.#visit(value, field.plan, field.key, field.required);
      else if (typeof value === "object" && hasLinks(value)) this.#absent(field.required);
    }
  }

  /** The response would not refresh what a local field leads to, so its age and its errors are no reason to fetch. */
  #visitLocal(value: unknown, { plan, required }: ShapeField): void {
    if (new Inspection(this.#values, value, plan!, this.#onMissing).missing) this.#absent(required);
  }

  /** What stands behind a null is not shown, but an invalidation of it is a reason to try again. */
  #visitNulled(records: readonly StoreRecord[], plan: Plan): void {
    const { invalidated } = new Inspection(this.#values, records, plan, () => {});
    if (!invalidated) return;
    this.stale = true;
    this.invalidated = [...(this.invalidated ?? NONE), ...invalidated];
  }

  #heed(note: Note, record: StoreRecord, { key, streamed, required }: ShapeField): void {
    const { unfinished, expires, errors = NONE } = note;
    if (unfinished === true) this.unfinished = true;
    // To a selection without `@stream`, half a list is not the list.
    if (unfinished && !streamed) this.#absent(required);
    else if (unfinished === true) this.partial = true;
    if (expires === INVALIDATED) {
      this.invalidated ??= [];
      this.invalidated.push([record, key]);
    }
    if (expires !== undefined && expires <= Date.now()) this.stale = true;
    for (const error of errors) {
      this.errors ??= new Set();
      this.errors.add(error);
    }
  }

  #absent(required: boolean): void {
    if (required) this.missing = true;
    else this.partial = true;
  }
}

function isAssumed({ fields }: StoreRecord, { deniedByGuess }: Shape): boolean {
  return deniedByGuess.some((on) => fields[GUESS + on] === undefined);
}
