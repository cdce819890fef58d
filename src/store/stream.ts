import { isList } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { Entity, isEmbedded, linksIn } from "./entity.ts";
import type { Note } from "./entity.ts";
import type { FieldWriter } from "./field-writer.ts";
import { inspect } from "./inspect.ts";
import { storedForm } from "./response-node.ts";
import type { ResponseNode } from "./response-node.ts";
import type { ShapeField } from "./shape.ts";

/** A list under `@stream`, from its first items to its end. */
export class ListStream {
  readonly node: ResponseNode;
  readonly field: ShapeField;
  /** The items so far, as the response has them. */
  readonly items: unknown[];
  open = true;
  failed = false;
  readonly #cache: Cache;
  readonly #fields: FieldWriter;
  /** The same items, as the store has them. */
  readonly #stored: unknown[] = [];
  /** The list that this stream last gave the store. */
  #written: readonly unknown[] | undefined;
  #merged: { readonly base: unknown; readonly result: unknown } | undefined;
  /** What the field held when the stream began. */
  readonly before: unknown;

  constructor(
    cache: Cache,
    fields: FieldWriter,
    node: ResponseNode,
    field: ShapeField,
    first: readonly unknown[],
  ) {
    this.#cache = cache;
    this.#fields = fields;
    this.node = node;
    this.field = field;
    this.items = node.fields[field.alias] = [];
    this.before = node.source.fields[field.key];
    this.#take(first);
    // A cached list that lacks this selection's fields is no use to show meanwhile.
    this.#commit({ unfinished: true }, !field.plan || !inspect(this.before, field.plan).missing);
  }

  push(items: readonly unknown[]): void {
    const { key } = this.field;
    const record = this.#cache.live(this.node);
    const list = record.fields[key];
    const untouched = list === this.#written && this.#written?.length === this.#stored.length;
    this.#take(items);
    if (untouched && this.#fields.append(record, key, storedForm(items) as unknown[])) return;
    if (this.#commit({ unfinished: true }, true)) return;
    // A newer write has taken the list. These items still add up, where their identity shows what is new.
    if (!isList(list) || list.includes(null) || linksIn(list).some(isEmbedded)) return;
    const added = (storedForm(items) as unknown[]).filter(
      (item) => item instanceof Entity && !isEmbedded(item) && !list.includes(item),
    );
    this.#fields.replace(record, key, [...list, ...added]);
  }

  end(errors?: Note["errors"]): void {
    if (!this.open) return;
    // A record on the list may have turned out to be another.
    this.items.forEach((item, index) => (this.#stored[index] = storedForm(item)));
    this.#commit({ errors, unfinished: errors && "failed" }, false);
    this.open = false;
    this.failed = !!errors;
  }

  #take(items: readonly unknown[]): void {
    for (const item of items) {
      this.items.push(item);
      this.#stored.push(storedForm(item));
    }
  }

  /** `patient` leaves a longer cached list on screen until the stream has caught up with it. */
  #commit(note: Note, patient: boolean): boolean {
    const { node, field } = this;
    const record = this.#cache.live(node);
    const shown = record.fields[field.key];
    const joins = field.policy?.merge ?? node.page?.continues;
    if (patient && !joins && isList(shown) && shown.length > this.#stored.length) return true;
    const { errors } = this.#fields.ownNote(record, field.key) ?? {};
    const kept = { ...note, errors: note.errors ?? errors };
    const list = this.#stored.slice();
    // Results share a list of scalars, so only a list of links can grow in place.
    if (field.plan) this.#written = list;
    // A `merge` policy gets the whole stream each time, so it starts from the same list, unless another has come since.
    const base = this.#merged && this.#merged.result === shown ? this.#merged.base : shown;
    const admitted = this.#fields.write(record, field, list, node.page, kept, [base]);
    this.#merged = { base, result: record.fields[field.key] };
    return admitted;
  }
}
