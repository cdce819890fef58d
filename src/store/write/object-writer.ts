import { ErrorIndex, isPathless } from "../../incremental/error-index.ts";
import { fieldsFor, valueIn } from "../../plan/shape.ts";
import type { Plan, ShapeField } from "../../plan/types.ts";
import { NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { checkDepth, copy, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { viewOf } from "../read/result.ts";
import { GUESS, PAGES } from "../records/annotations.ts";
import { blank, isRoot, StoreRecord } from "../records/record.ts";
import { keepGuesses, plainShape, rule } from "./conditions.ts";
import type { Evidence, Ruling } from "./conditions.ts";
import type { Circumstances } from "./field-writer.ts";
import { impliedType } from "./implied-type.ts";
import { KnownObjects } from "./known-objects.ts";
import { storedLeaf } from "./leaves.ts";
import { Matcher } from "./matcher.ts";
import type { Reuse } from "./matcher.ts";
import { failuresIn } from "./nulls.ts";
import type { Failure } from "./nulls.ts";
import { rowsAskedBy } from "./page-writer.ts";
import type { WriterParts } from "./parts.ts";
import { Placer } from "./placer.ts";
import type { Destination } from "./placer.ts";
import { ResponseObject, storedForm } from "./response-object.ts";
import type { Piece, ResponseState } from "./response-state.ts";
import type { ListStream, Writers } from "./stream.ts";
import { lacking, notAnObject } from "./write-errors.ts";

/** Normalizes one piece of a response into records, and adds it to the response's tree. */
export class ObjectWriter {
  readonly #parts: WriterParts;
  readonly #response: ResponseState;
  readonly #writers: Writers;
  readonly #evidence: Evidence;
  readonly #matcher: Matcher;
  readonly #placer: Placer;
  /** Absent where a write that changes nothing still counts: for the order, the age, errors or later parts. */
  readonly #known: KnownObjects | undefined;
  /** Where the object being written is in the response. */
  readonly #path: (string | number)[];
  readonly #errors: readonly GraphQLFormattedError[];
  readonly #errorIndex: ErrorIndex | undefined;
  /** Some error names no field, so any null may be its doing. */
  readonly #suspectsNulls: boolean;
  /** The data comes from the program, which alone has a say in `@client` fields. */
  readonly #writesLocal: boolean;
  /** The records that it has filled with no log. One step undoes them all. */
  readonly #unlogged: StoreRecord[] = [];
  #created = 0;

  constructor(parts: WriterParts, response: ResponseState, writers: Writers, { path, errors }: Piece) {
    const authored = !!response.intent.authored;
    this.#parts = parts;
    this.#response = response;
    this.#writers = writers;
    this.#evidence = { authored, open: authored || !!response.streams };
    this.#writesLocal = authored || !!response.intent.fixture;
    this.#path = [...path];
    this.#matcher = new Matcher(parts, this.#evidence);
    this.#placer = new Placer(parts, this.#matcher, this.#path, authored);
    const onlyValuesCount = writers.fields.simple && !errors.length && !response.streams;
    this.#known = onlyValuesCount
      ? new KnownObjects(parts.identifier, this.#matcher, response.tree, authored)
      : undefined;
    this.#errors = errors;
    this.#errorIndex = errors.length ? ErrorIndex.of(errors) : undefined;
    this.#suspectsNulls = errors.some(isPathless);
  }

  /** Writes the first data into `record`. */
  start(record: StoreRecord, plan: Plan, json: unknown): void {
    if (!isObject(json)) throw notAnObject(this.#path);
    const { typename } = record;
    this.#matcher.survey(json, plan, isRoot(record) ? typename : undefined);
    const plain = plainShape(plan, typename, json);
    const ruling = plain ? { shape: plain } : rule(plan, typename, isRoot(record), json, this.#evidence);
    const root = new ResponseObject(record, ruling.shape, json);
    this.#response.tree.root = root;
    this.#keepGuesses(root, ruling);
    this.#fill(root, false);
    this.#parts.collector.created(plan.context, this.#created);
  }

  /** Adds a later part's data to an object that the response has already delivered. */
  extend(object: ResponseObject, plan: Plan, json: unknown): void {
    this.#extend(object, plan, json, "target");
    this.#parts.collector.created(plan.context, this.#created);
  }

  /** Adds items to a streamed list. */
  append(stream: ListStream, json: readonly unknown[]): void {
    const { holder, field, before, items: known } = stream;
    const depth = this.#path.length;
    const items = field.plan
      ? this.#items(json, { holder, field, depth }, before, known.length)
      : (storedLeaf(json, field, undefined, this.#evidence.authored, this.#path.slice(0, -1)) as unknown[]);
    // The errors count positions from the start of the list.
    const failures = this.#errorIndex ? this.#failuresIn(known.concat(items), holder, field) : NONE;
    if (holder.record.freed) holder.record = this.#parts.identities.live(holder.record);
    stream.push(this.#writers, items, failures);
    this.#parts.collector.created(holder.shape.plan.context, this.#created);
  }

  /** Stores a field again, or a placeholder as null, with the errors that have since come for it. */
  blame(object: ResponseObject, field: ShapeField): void {
    const value = object.get(field) ?? null;
    object.set(field.alias, value);
    const circumstances = this.#circumstances(value, object, field);
    const stream = this.#response.streams?.of(object, field.alias);
    if (stream?.state === "open") stream.blame(this.#writers, circumstances?.failures);
    else if (field.plan) this.#writers.links.write(object, field, value, circumstances);
    else this.#writers.fields.write(object, field, copy(value), circumstances);
  }

  /** A `fresh` record has nothing to compare with, undo or notify. */
  #fill(object: ResponseObject, fresh: boolean): void {
    const { json, record } = object;
    const unchecked = this.#writers.fields.simple;
    for (const field of object.shape.fields) {
      if (field.local && !this.#writesLocal) continue;
      const value = valueIn(json, field);
      if (value === undefined) {
        if (field.required && !field.local) this.#lack(object, field);
        continue;
      }
      // Tuned by hand: most fields are plain scalars that are new or unchanged.
      if (typeof value !== "object" && field.direct && !field.plan && object.record === record) {
        if (fresh) {
          record.fields[field.key] = value;
          continue;
        }
        if (unchecked && record.fields[field.key] === value && !record.annotated) continue;
      }
      if (
        fresh &&
        field.plan &&
        field.direct &&
        object.record === record &&
        this.#linkToKnown(object, field, value)
      )
        continue;
      if (value === null && this.#isPlaceholder(object, field)) continue;
      if (record.key && this.#evidence.authored && this.#placer.isSettledKey(object, field)) continue;
      this.#field(object, field, value, fresh && object.record === record);
    }
  }

  /** Gives a fresh record a field that leads only to objects which need no write, if this one does. */
  #linkToKnown(object: ResponseObject, { key, plan }: ShapeField, json: unknown): boolean {
    const { fields } = object.record;
    const links = fields[key] === undefined && this.#known?.linksFor(json, plan!);
    if (!links) return false;
    fields[key] = links;
    object.folder = this.#known;
    return true;
  }

  /** Only the `target` of a part is sure to have come with it; objects on the way may have placeholders. */
  #extend(object: ResponseObject, plan: Plan, json: unknown, role: "target" | "below"): void {
    if (!isObject(json)) throw notAnObject(this.#path);
    const { typename } = object.shape;
    const plain = plainShape(plan, typename, json);
    const ruling = plain
      ? { shape: plain }
      : rule(plan, typename, isRoot(object.record), { ...object.merged(), ...json }, this.#evidence);
    object.shape = ruling.shape;
    this.#placer.revisit(object, json, this.#writers.links);
    this.#keepGuesses(object, ruling);
    for (const field of fieldsFor(ruling.shape, json)) {
      const value = valueIn(json, field);
      if (value === undefined || (field.local && !this.#writesLocal)) continue;
      const delivered = object.get(field);
      if (delivered === undefined) {
        if (value === null && role === "below" && this.#isPlaceholder(object, field)) continue;
        if (!field.plan) object.set(field.alias, value);
      } else if (!field.plan || delivered === null) continue;
      else if (value !== null) {
        this.#extendLinks(object, field, delivered, value);
        continue;
      }
      this.#field(object, field, value, false);
      this.#response.delivered(object, field.alias);
    }
  }

  #extendLinks(object: ResponseObject, field: ShapeField, delivered: unknown, json: unknown): void {
    const path = this.#path;
    let nulled = false;
    const descend = (known: unknown, value: unknown, step: string | number): void => {
      path.push(step);
      if (known instanceof ResponseObject) this.#extend(known, field.plan!, value, "below");
      else if (Array.isArray(known) && isList(value)) {
        for (const [index, item] of value.entries()) {
          if (item !== null || !known[index]) descend(known[index], item, index);
          else {
            known[index] = null;
            nulled = true;
          }
        }
      }
      path.pop();
    };
    descend(delivered, json, field.alias);
    if (nulled) this.#store(object, field, delivered, false);
  }

  #isPlaceholder(object: ResponseObject, field: ShapeField): boolean {
    if (!this.#response.placeholders || !field.uses.every((use) => use.deferredHere)) return false;
    object.placeholders ??= new Map();
    object.placeholders.set(field.alias, "open");
    return true;
  }

  #field(object: ResponseObject, field: ShapeField, json: unknown, fresh: boolean): void {
    const { alias, key } = field;
    if (key === "__typename" && typeof json !== "string") throw lacking(this.#path, key, this.#errors);
    const before = field.window ? rowsAskedBy(object.record, field) : object.record.fields[key];
    let value = json;
    if (field.plan) {
      const { record } = object;
      const { way } = this.#response.intent;
      const onTheWay = way && this.#placer.isOnTheWay(way, record, field);
      const depth = this.#path.push(alias);
      value = this.#link(json, { holder: object, field, depth, onTheWay }, before, "always");
      this.#path.pop();
      object.set(alias, value);
      if (onTheWay) return;
      // A cycle may have led back to this very field, or shown which record this is.
      fresh &&= object.record === record && record.fields[key] === undefined;
    } else if (typeof json === "object" || field.scalar) {
      value = storedLeaf(json, field, before, this.#evidence.authored, this.#path);
      if (value !== json) object.set(alias, value);
    }
    this.#store(object, field, value, fresh);
  }

  #store(object: ResponseObject, field: ShapeField, value: unknown, fresh: boolean): void {
    const { streams } = this.#response;
    const { record } = object;
    const circumstances = this.#errorIndex && this.#circumstances(value, object, field);
    if (field.streamed && streams) {
      streams.of(object, field.alias)?.giveWay();
      if (isList(value))
        return this.#beginStream(streams.open(object, field), value, circumstances?.failures);
    }
    if (fresh && field.direct && !circumstances && !record.annotated)
      record.fields[field.key] = field.plan ? storedForm(value) : value;
    else if (field.plan) this.#writers.links.write(object, field, value, circumstances);
    else this.#writers.fields.write(object, field, value, circumstances);
  }

  #beginStream(stream: ListStream, items: readonly unknown[], failures: readonly Failure[] = NONE): void {
    const { holder, field, before } = stream;
    // A cached list that lacks this selection's fields is no use to show meanwhile, unless this response brought it.
    const useless =
      isList(before) && !!field.plan && this.#parts.reader.inspect(before, field.plan.whole).missing;
    stream.begin(
      this.#writers,
      items,
      failures,
      !useless || this.#response.tree.twinsOf(holder, field).length > 0,
    );
  }

  #circumstances(value: unknown, object: ResponseObject, field: ShapeField): Circumstances | undefined {
    this.#path.push(field.alias);
    const failures = this.#failuresIn(value, object, field);
    this.#path.pop();
    if (failures.length) return { failures };
    const suspect =
      this.#suspectsNulls && (value === null || (isList(value) && value.flat(Infinity).includes(null)));
    return suspect ? { suspect } : undefined;
  }

  #failuresIn(value: unknown, { shape }: ResponseObject, field: ShapeField): readonly Failure[] {
    const errors = this.#errorIndex?.at(this.#path);
    return errors
      ? failuresIn(value, { field, context: shape.plan.context, errors, depth: this.#path.length })
      : NONE;
  }

  #link(json: unknown, to: Destination, before: unknown, reuse: Reuse): unknown {
    if (json === null) return null;
    if (isList(json)) return this.#items(json, to, before, 0);
    if (typeof json !== "object") throw notAnObject(this.#path);
    return this.#object(json as JsonObject, to, before instanceof StoreRecord ? before : undefined, reuse);
  }

  #items(json: readonly unknown[], to: Destination, before: unknown, offset: number): unknown[] {
    const path = this.#path;
    const { policy, window, streamed } = to.field;
    checkDepth(path.length - to.depth, "A list");
    const old = isList(before) && !policy?.merge ? before : undefined;
    const joins = !old && (window ? window.from !== undefined || window.backward : policy?.merge && before);
    let reuse: Reuse =
      old?.length === json.length && !(streamed && this.#response.streams) ? "agreeing" : "exactly";
    if (joins) reuse = "never";
    const errors = old && this.#errorIndex?.at(path);
    const maimed = errors && this.#matcher.maimedInPlace(json, to.field.plan!, old, offset, errors);
    const items = json.slice();
    for (let index = 0; index < json.length; index++) {
      path.push(offset + index);
      items[index] = this.#link(
        json[index],
        to,
        old?.[offset + index],
        maimed?.has(index) ? "always" : reuse,
      );
      path.pop();
    }
    return items;
  }

  #object(json: JsonObject, to: Destination, before: StoreRecord | undefined, reuse: Reuse): ResponseObject {
    const { types } = this.#parts;
    const { authored } = this.#evidence;
    const plan = to.field.plan!;
    const typename =
      json.__typename ??
      (authored ? impliedType(this.#parts, json, to, reuse === "always" ? before : undefined) : undefined);
    if (typeof typename !== "string") throw lacking(this.#path, "__typename", this.#errors);
    if (!authored) types.sawObjectType(typename);
    const plain = plainShape(plan, typename, json);
    const ruling = plain ? undefined : rule(plan, typename, false, json, this.#evidence);
    const shape = plain ?? ruling!.shape;
    const record = this.#placer.recordFor(json, shape, to, before, reuse);
    const object = new ResponseObject(record, shape, json, to.holder, to.field);
    this.#response.tree.objects.push(object);
    if (plain && !object.created && this.#known?.has(json, shape, record)) object.folder = this.#known;
    else this.#write(object, ruling);
    return object;
  }

  #write(object: ResponseObject, ruling: Ruling | undefined): void {
    const { records } = this.#parts;
    const { authored } = this.#evidence;
    const {
      record,
      shape: { typename },
    } = object;

    const fresh =
      object.created &&
      this.#writers.fields.simple &&
      !record.readers &&
      !record.annotated &&
      !isRoot(record);
    if (object.created) this.#created++;
    if (fresh) this.#beginUnlogged(record, typename);
    else if (record.fields.__typename !== typename) records.set(record, "__typename", typename);
    if (authored && fresh) record.fields[GUESS] = true;
    else if (authored === object.created) records.set(record, GUESS, authored || undefined);
    if (ruling) this.#keepGuesses(object, ruling);
    this.#fill(object, fresh);
  }

  #keepGuesses(object: ResponseObject, ruling: Ruling): void {
    if (!ruling.verdicts) return;
    this.#response.tree.verbatim = false;
    if (keepGuesses(this.#parts, object.record, ruling, this.#evidence))
      this.#response.tree.undecided.add(object);
  }

  #beginUnlogged(record: StoreRecord, typename: string): void {
    if (this.#unlogged.push(record) === 1) this.#parts.journal.add(undoFilling(this.#unlogged));
    record.typename = typename;
    record.fields.__typename = typename;
    const { bypassed } = this.#parts.records;
    if (bypassed.size) for (const observer of bypassed) observer(record);
  }

  #lack({ record, json }: ResponseObject, field: ShapeField): void {
    // What a result hides cannot be written back, and need not be.
    const hidden =
      this.#evidence.authored && (viewOf(json) || field.uses.every((use) => use.masked || use.node.hidden));
    if (hidden && (record.fields[field.key] !== undefined || record.fields[PAGES + field.key])) return;
    // A guess may leave out what only the server can know; the fragment that needs it is pending meanwhile.
    if (this.#parts.transactions.origin!.kind !== "optimistic")
      throw lacking(this.#path, field.alias, this.#errors);
  }
}

function undoFilling(records: readonly StoreRecord[]): () => void {
  return () => records.forEach((record) => (record.fields = blank()));
}
