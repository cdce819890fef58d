import type { ShapeField } from "../../plan/types.ts";
import { isList } from "../../support/json.ts";
import { GUESS, isGone } from "../records/annotations.ts";
import { isEmbedded, mapLinks, StoreRecord } from "../records/record.ts";
import type { Circumstances, FieldWriter } from "./field-writer.ts";
import type { WriterParts } from "./parts.ts";
import { ResponseObject, storedForm } from "./response-object.ts";
import type { ResponseTree } from "./response-tree.ts";
import type { Failure } from "./nulls.ts";
import { Matcher } from "./matcher.ts";

/** Gives an object's new record the list that is being streamed in a field. Tells whether there is such a stream. */
type MoveStream = (object: ResponseObject, field: ShapeField, failures: readonly Failure[]) => boolean;

/**
 * Stores the links of one payload. A response can reach one field of a record twice, under selections of which
 * only one has the key. The two values are then the same objects, so their records are made one.
 */
export class LinkWriter {
  readonly #parts: WriterParts;
  readonly #tree: ResponseTree;
  readonly #fields: FieldWriter;
  readonly #moveStream: MoveStream | undefined;

  constructor(parts: WriterParts, tree: ResponseTree, fields: FieldWriter, moveStream?: MoveStream) {
    this.#moveStream = moveStream;
    this.#parts = parts;
    this.#tree = tree;
    this.#fields = fields;
  }

  /** `value` has the response's objects in it. Tells whether the write order let it in. */
  write(holder: ResponseObject, field: ShapeField, value: unknown, circumstances?: Circumstances): boolean {
    const stored = holder.record.fields[field.key];
    let links = storedForm(value, stored);
    if (links !== stored && stored && this.unify(holder, field, value, stored)) links = storedForm(value);
    const unchanged = links === stored && !circumstances && field.direct && !holder.record.annotated;
    return (unchanged && this.#fields.simple) || this.#fields.write(holder, field, links, circumstances);
  }

  /** Makes one record of each pair at the same position that this response has put there. Tells whether it found any. */
  unify(holder: ResponseObject, field: ShapeField, value: unknown, stored: unknown): boolean {
    if (isList(value) && isList(stored)) {
      return value.map((item, index) => this.unify(holder, field, item, stored[index])).includes(true);
    }
    if (!(value instanceof ResponseObject && stored instanceof StoreRecord)) return false;
    const { record } = value;
    const other = stored.successor && isEmbedded(stored) ? this.#parts.identities.live(stored) : stored;
    if (other === record || other.typename !== record.typename || isGone(other)) return false;
    if (!isEmbedded(record) && !isEmbedded(other)) return false;
    // A single link always goes into the id-less record that its holder has there.
    const heir = isEmbedded(record) && other.scope === holder.record && other.name === field.key;
    const twin = (each: ResponseObject): boolean =>
      each.parent?.record === holder.record && each.via?.key === field.key;
    if (!heir && !this.#tree.objectsOf(other).some(twin)) return false;
    if (isEmbedded(record)) this.move(record, other);
    else this.move(other, record);
    return true;
  }

  /** Moves what this response wrote to an id-less record into the record that it has turned out to be. */
  move(old: StoreRecord, record: StoreRecord): void {
    const { records, journal } = this.#parts;
    const objects = this.#tree.reassign(old, record);
    records.set(record, "__typename", old.typename);
    old.successor = { record, at: 0 };
    journal.add(() => (old.successor = undefined));
    for (const key in old.fields) if (key[0] === GUESS) records.set(record, key, old.fields[key]);
    for (const object of objects) {
      for (const field of object.shape.fields) this.#rewrite(object, field, old);
      const holder = object.parent!.record;
      const { key } = object.via!;
      records.set(
        holder,
        key,
        mapLinks(holder.fields[key], (link) => (link === old ? record : link)),
      );
    }
  }

  #rewrite(object: ResponseObject, field: ShapeField, old: StoreRecord): void {
    const delivered = object.get(field);
    const failures = this.#tree.failuresAt(old, field.key);
    const circumstances = failures.length ? { failures } : undefined;
    const leaf = old.fields[field.key];
    if (delivered === undefined || this.#moveStream?.(object, field, failures)) return;
    if (field.plan) {
      this.#inherit(object, field, delivered, object.record.fields[field.key]);
      this.write(object, field, delivered, circumstances);
    } else if (leaf !== undefined) this.#fields.write(object, field, leaf, circumstances);
  }

  /** Puts id-less items into the records that they would have gone to, had their holder been known at once. */
  #inherit(holder: ResponseObject, field: ShapeField, value: unknown, stored: unknown): void {
    if (isList(value) && isList(stored) && value.length === stored.length) {
      for (const [index, item] of value.entries()) this.#inherit(holder, field, item, stored[index]);
    } else if (value instanceof ResponseObject && stored instanceof StoreRecord) {
      const { record, shape } = value;
      // What this response has put there is for `unify` to pair.
      if (!isEmbedded(record) || stored.successor || this.#tree.objectsOf(stored).length) return;
      const matcher = new Matcher(this.#parts, { authored: false, open: true });
      if (matcher.inherits(value.merged(), shape, stored, holder.record, field.key, "agreeing"))
        this.move(record, stored);
    }
  }
}
