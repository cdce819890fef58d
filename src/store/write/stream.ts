import type { ShapeField } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { isList } from "../../support/json.ts";
import { isEmbedded, linksIn, StoreRecord } from "../records/record.ts";
import type { Circumstances, FieldWriter } from "./field-writer.ts";
import type { LinkWriter } from "./links.ts";
import type { Failure } from "./nulls.ts";
import { storedForm } from "./response-object.ts";
import type { ResponseObject } from "./response-object.ts";

/** The writers of the payload at hand. */
export interface Writers {
  readonly fields: FieldWriter;
  readonly links: LinkWriter;
}

/** A list under `@stream`, from its first items to its end. */
export class ListStream {
  readonly holder: ResponseObject;
  readonly field: ShapeField;
  /** The items so far, as the response has them. */
  readonly items: unknown[] = [];
  state: "open" | "ended" | "failed" = "open";
  /** What the field held when the stream began. */
  readonly before: unknown;
  /** The list that this stream last gave the store, while it may grow in place. */
  #written: unknown;
  /** A `merge` policy gets the whole stream each time, so it starts from the same list, unless another has come since. */
  #merged: { readonly base: unknown; readonly result: unknown } | undefined;
  /** The failures in items that the store has not been given yet. */
  #failures: readonly Failure[] = NONE;
  /** Those with which the server gave it up. */
  #errors: readonly GraphQLFormattedError[] | undefined;
  /** The streams of this response for the same field of the same record, itself among them. */
  #twins: readonly ListStream[];

  constructor(holder: ResponseObject, field: ShapeField, twins: readonly ListStream[]) {
    this.#twins = twins;
    this.holder = holder;
    this.field = field;
    this.before = holder.record.fields[field.key];
    holder.set(field.alias, this.items);
  }

  /** `patient` leaves a longer cached list on screen until the stream has caught up with it. */
  begin(writers: Writers, items: readonly unknown[], failures: readonly Failure[], patient: boolean): void {
    this.#take(writers, items, failures);
    if (!(patient && this.#isBehind())) this.#commit(writers, { unfinished: true });
  }

  push(writers: Writers, items: readonly unknown[], failures: readonly Failure[]): void {
    const { key } = this.field;
    const { record } = this.holder;
    const list = record.fields[key];
    const untouched = list === this.#written && isList(list) && list.length === this.items.length;
    this.#take(writers, items, failures);
    const links = storedForm(items) as unknown[];
    if (untouched && !failures.length && writers.fields.append(record, key, links)) return;
    if (this.#isBehind() || this.#commit(writers, { unfinished: true })) return;
    // A newer write has taken the list. These items still add up, where their identity shows what is new.
    if (!isList(list) || list.includes(null) || linksIn(list).some(isEmbedded)) return;
    const added = links.filter(
      (item) => item instanceof StoreRecord && !isEmbedded(item) && !list.includes(item),
    );
    writers.fields.replace(record, key, [...list, ...added]);
  }

  /** Begins again in the record that its holder has turned out to be, which may have the whole list already. */
  move(writers: Writers, twins: readonly ListStream[], failures: readonly Failure[]): void {
    this.#twins = twins;
    this.#written = undefined;
    this.begin(writers, this.items.splice(0), failures, true);
  }

  /** With errors, the server has given it up. */
  end(writers: Writers, errors?: readonly GraphQLFormattedError[]): void {
    if (this.state !== "open") return;
    this.state = errors ? "failed" : "ended";
    this.#errors = errors;
    const isWhole = this.#twins.some(({ state }) => state === "ended");
    if (!errors || !isWhole) this.#commit(writers, { errors, unfinished: errors && "failed" });
    // The list stays whole for the selections that it answers, in whichever order the streams have ended.
    for (const twin of isWhole ? this.#twins : NONE) {
      if (twin.#errors)
        writers.fields.endStreamAt(this.holder.record, this.field.key, twin.items.length, twin.#errors);
    }
  }

  /** Takes note of errors for items that it has already. */
  blame(writers: Writers, failures: readonly Failure[] = NONE): void {
    this.#failures = [...this.#failures, ...failures];
    if (!this.#isBehind()) this.#commit(writers, { unfinished: true });
  }

  /** Ends it without a write, since the response has the same list whole under another selection. */
  giveWay(): void {
    this.state = "failed";
  }

  #take({ links }: Writers, items: readonly unknown[], failures: readonly Failure[]): void {
    const { holder, field } = this;
    const start = this.items.length;
    for (const list of [holder.record.fields[field.key], ...this.#twins.map((twin) => twin.items)]) {
      if (!isList(list) || list.length <= start) continue;
      links.unify(holder, field, items, storedForm(list.slice(start, start + items.length)));
    }
    for (const item of items) this.items.push(item);
    if (failures.length) this.#failures = [...this.#failures, ...failures];
  }

  #isBehind(): boolean {
    const shown = this.holder.record.fields[this.field.key];
    return !this.field.policy?.merge && isList(shown) && shown.length > this.items.length;
  }

  #commit({ fields, links }: Writers, state: Circumstances): boolean {
    const { holder, field } = this;
    // Another selection may have stored the list since the first items came.
    if (field.plan) links.unify(holder, field, this.items, holder.record.fields[field.key]);
    const shown = holder.record.fields[field.key];
    const base = this.#merged && this.#merged.result === shown ? this.#merged.base : shown;
    const list = field.plan ? storedForm(this.items) : this.items.slice();
    const admitted = fields.write(holder, field, list, {
      ...state,
      failures: this.#failures,
      before: this.before,
      mergeBase: { value: base },
    });
    const result = holder.record.fields[field.key];
    this.#failures = NONE;
    this.#merged = { base, result };
    // Results share a list of scalars, so only a list of links can grow in place.
    this.#written = field.plan && result === list ? list : undefined;
    return admitted;
  }
}

/** The streams of one response, by object and response key. */
export class Streams {
  readonly all: ListStream[] = [];
  readonly #byHolder = new Map<ResponseObject, Map<string, ListStream>>();

  readonly #byRecord = new Map<StoreRecord, Map<string, ListStream[]>>();

  open(holder: ResponseObject, field: ShapeField): ListStream {
    const twins = this.#twinsOf(holder, field);
    const stream = new ListStream(holder, field, twins);
    twins.push(stream);
    this.all.push(stream);
    this.#byHolder.set(holder, (this.#byHolder.get(holder) ?? new Map()).set(field.alias, stream));
    return stream;
  }

  of(holder: ResponseObject, alias: string | number | undefined): ListStream | undefined {
    return this.#byHolder.get(holder)?.get(String(alias));
  }

  /** For a holder that has been given another record. Tells whether the field has an open stream. */
  move(writers: Writers, holder: ResponseObject, field: ShapeField, failures: readonly Failure[]): boolean {
    const stream = this.of(holder, field.alias);
    if (stream?.state !== "open") return false;
    const twins = this.#twinsOf(holder, field);
    twins.push(stream);
    stream.move(writers, twins, failures);
    return true;
  }

  #twinsOf({ record }: ResponseObject, { key }: ShapeField): ListStream[] {
    const byKey = ensure(this.#byRecord, record, () => new Map());
    return ensure(byKey, key, () => []);
  }
}
