import { ensure, NONE } from "../support/collections.ts";
import { copy, isList } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { CONNECTION_LISTS, pageName } from "./connection.ts";
import type { Page } from "./connection.ts";
import { NOTE, noteOf } from "./entity.ts";
import type { Entity, Note } from "./entity.ts";
import { withoutRepeats } from "./lists.ts";
import type { Change } from "./order.ts";
import type { ShapeField } from "./shape.ts";

/** Sets the fields of one response, minding the write order, merge policies, and what happened since it was sent. */
export class FieldWriter {
  /** No order, age or collection pass needs to hear of the fields of a new record. */
  simple = false;
  readonly #cache: Cache;
  #ordered = false;
  #expires: number | undefined;
  #unseen: readonly Change[] = NONE;
  #lists = new Map<Entity, Set<string>>();
  readonly #notes = new WeakSet<Note>();

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** Writes one payload. Must run inside a transaction. */
  payload(work: () => void): void {
    const { order, origin, options, collector } = this.#cache;
    const optimistic = origin!.kind === "optimistic";
    this.#ordered = order.contested || order.outranks(origin!);
    this.#expires = options.maxAge! < Infinity ? Date.now() + options.maxAge! : undefined;
    this.#unseen = optimistic ? NONE : order.unseenBy(origin!);
    this.simple = !(this.#ordered || this.#expires || this.#unseen.length || collector.running || optimistic);
    work();
    const lists = this.#lists;
    if (!lists.size) return;
    this.#lists = new Map();
    for (const { edit } of this.#unseen) edit?.apply((holder, key) => !!lists.get(holder)?.has(key));
  }

  /** Tells whether the write order let the value in. */
  write(
    record: Entity,
    field: ShapeField,
    value: unknown,
    page?: Page,
    note?: Note,
    mergeInto?: [existing: unknown],
  ): boolean {
    const existing = record.fields[field.key];
    const cache = this.#cache;
    const { key, policy } = field;
    // A further page that fails takes nothing from those that are there.
    if (value === null && field.connection && existing && pageName(field)) return false;
    if (policy?.merge && isList(value)) {
      const [base] = mergeInto ?? [existing];
      const stored = isList(base) ? base : undefined;
      value = withoutRepeats(
        policy.merge(stored?.slice(), value.slice(), { args: field.args }),
        value,
        stored,
      );
    } else if (page ? !page.admits(record, key, value) : this.#ordered && !cache.admits(record, key))
      return false;
    else if (page && isList(value) && CONNECTION_LISTS.includes(key)) value = page.join(key, value);
    if (value !== existing || note || this.#unseen.length) this.replace(record, key, value);
    if (field.plainKey) cache.set(record, field.plainKey, value);
    if (note || record.annotated || !this.simple) this.annotate(record, key, note);
    return true;
  }

  /** Adds to a list that this response wrote, unless something since calls for writing it whole. */
  append(record: Entity, key: string, items: readonly unknown[]): boolean {
    if (this.#unseen.length || !this.#cache.admits(record, key)) return false;
    this.#cache.append(record, key, items);
    return true;
  }

  replace(record: Entity, key: string, value: unknown): void {
    this.#cache.set(record, key, value);
    if (this.#unseen.length && isList(value)) ensure(this.#lists, record, () => new Set()).add(key);
  }

  /** Replaces a field's note. Its age is that of this write. */
  annotate(record: Entity, key: string, note?: Note): void {
    const expires = this.#unseen.some(({ covers }) => covers?.(record, key)) ? 0 : this.#expires;
    const whole = expires === undefined && !note ? undefined : (copy({ ...note, expires }) as Note);
    if (!whole && !record.annotated) return;
    this.#cache.set(record, NOTE + key, whole);
    if (note) this.#notes.add(noteOf(record, key)!);
  }

  /** Stores the errors that caused nulls in a field which this response wrote. */
  blame(record: Entity, key: string, errors: NonNullable<Note["errors"]>): void {
    if (!this.#cache.admits(record, key)) return;
    const note = this.ownNote(record, key);
    this.annotate(record, key, { ...note, errors: [...(note?.errors ?? NONE), ...errors] });
  }

  /** The field's note, if this response wrote it. */
  ownNote(record: Entity, key: string): Note | undefined {
    const note = noteOf(record, key);
    return note && this.#notes.has(note) ? note : undefined;
  }
}
