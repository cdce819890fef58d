import { checkDepth, copy, equal, isList, isObject } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { CONNECTION_LISTS, Page } from "./connection.ts";
import { blank, Entity } from "./entity.ts";
import { FieldWriter } from "./field-writer.ts";
import { Matcher } from "./matching.ts";
import { START_AGAIN, Placement } from "./placement.ts";
import type { Reuse } from "./placement.ts";
import type { Plan } from "./plan.ts";
import { ResponseNode, storedForm } from "./response-node.ts";
import { valueIn } from "./shape.ts";
import type { Shape, ShapeField } from "./shape.ts";
import { ListStream } from "./stream.ts";
import { viewOf } from "./view.ts";
import { invalidScalar, lacking, notAnObject } from "./write-errors.ts";
import type { Path } from "./write-errors.ts";

function undoCreation(records: readonly Entity[]): () => void {
  return () => records.forEach((record) => (record.fields = blank()));
}

/** Normalizes the payloads of one response into records. */
export class Writer {
  readonly fields: FieldWriter;
  readonly matcher: Matcher;
  readonly placement: Placement;
  /** The response's own tree, when it is being kept. */
  root: ResponseNode | undefined;
  readonly streams: ListStream[] = [];
  /** More payloads may follow. */
  incremental = false;
  /** A null in a deferred field may stand for "later". */
  placeholders = false;
  /** Where the object being written is in the response. */
  path: Path = [];
  readonly #cache: Cache;
  /** The data comes from the program, in the form that results have. */
  readonly #authored: boolean;
  /** The records that the current entry has made. One step undoes them all, so their fields need no log. */
  #created: Entity[] | undefined;

  constructor(cache: Cache, authored: boolean) {
    this.#cache = cache;
    this.#authored = authored;
    this.fields = new FieldWriter(cache);
    this.matcher = new Matcher(cache);
    this.placement = new Placement(cache, this.matcher, this.fields);
    this.matcher.open = authored;
  }

  /** Writes the first payload's data into `record`. */
  start(record: Entity, plan: Plan, json: unknown, keepNodes: boolean): void {
    this.path = [];
    this.streams.length = 0;
    this.#created = undefined;
    if (!isObject(json)) throw notAnObject(this.path);
    if (keepNodes) this.placement.keepNodes();
    const { identities } = this.#cache;
    const { markedLate } = identities;
    let remembered: [string, [string, string]][] = [];
    try {
      this.#cache.transact(() => {
        const guesses = new Map<string, boolean | undefined>();
        const shape =
          plan.byType.get(record.typename) ??
          this.matcher.shapeOf(plan, record.typename, json, guesses, record);
        this.matcher.keepGuesses(record, guesses);
        if (keepNodes) this.root = new ResponseNode(record, record.typename, shape);
        this.#fill(this.root ?? record, shape, json, undefined, false, true);
        // The objects before the `@identity` have to go by it too.
        if (identities.markedLate === markedLate) return;
        remembered = [...identities.remembered];
        throw START_AGAIN;
      });
    } catch (error) {
      if (error !== START_AGAIN) throw error;
      for (const [typename, key] of remembered) identities.remember(typename, ...key);
      this.start(record, plan, json, true);
    }
  }

  /** Adds a later part's data to an object that the response has already delivered. */
  extend(node: ResponseNode, plan: Plan, json: unknown, target = true): void {
    if (!isObject(json)) throw notAnObject(this.path);
    if (target) this.#created = undefined;
    const guesses = new Map<string, boolean | undefined>();
    const shape = (node.shape =
      plan.byType.get(node.typename) ?? this.matcher.shapeOf(plan, node.typename, json, guesses, node));
    this.placement.revisit(node, json);
    this.matcher.keepGuesses(node.source, guesses);
    this.#fill(node, shape, json, node.page, false, target);
  }

  /** Adds items to a streamed list. */
  append(stream: ListStream, items: readonly unknown[]): void {
    const { node, field } = stream;
    this.#created = undefined;
    const depth = this.path.length;
    stream.push(
      field.plan
        ? this.#items(items, node, field, stream.before, node.page, depth, stream.items.length)
        : (this.#leaf(items, field, undefined) as unknown[]),
    );
  }

  /** `holder` is the record or, when nodes are kept, its node. A `fresh` record has nothing to compare or undo. */
  #fill(
    holder: Entity,
    shape: Shape,
    json: JsonObject,
    page: Page | undefined,
    fresh: boolean,
    target: boolean,
  ): void {
    const node = holder.source && (holder as ResponseNode);
    let record = holder.source ?? holder;
    const { path } = this;
    for (const field of shape.fields) {
      const { alias, key } = field;
      let value = valueIn(json, field);
      const delivered = node?.fields[alias];
      if (value === undefined) {
        if (field.required && delivered === undefined) this.#lack(record, field, json);
        continue;
      }
      if (key === "__typename" && typeof value !== "string") throw lacking(path, key);
      if (delivered !== undefined && (value !== null || !field.plan || !delivered)) {
        const nulled = field.plan && this.#descend(delivered, field.plan, value, alias);
        if (nulled) this.fields.write(node!.source, field, storedForm(delivered), page);
        continue;
      }
      if (
        value === null &&
        this.placeholders &&
        (!target || !this.matcher.later) &&
        field.uses.every((use) => use.deferredHere)
      ) {
        (node!.placeholders ??= new Set()).add(alias);
        continue;
      }
      let before = fresh && !field.plan ? undefined : record.fields[key];
      if (field.plan) {
        const depth = path.push(alias);
        value = this.#link(value, holder, field, before, "always", page, depth);
        // What lies below may have shown which record this is.
        if (node && node.source !== record) [record, fresh] = [node.source, false];
        // A cycle has led back to this very field, and only nodes can join the two values.
        if (record.fields[key] !== before && !equal((before = record.fields[key]), value) && !node)
          throw START_AGAIN;
        path.pop();
      } else if (typeof value === "object" || field.scalar) value = this.#leaf(value, field, before);
      if (node) {
        node.streams?.get(alias)?.end();
        if (field.streamed && this.incremental && isList(value)) {
          const stream = new ListStream(this.#cache, this.fields, node, field, value);
          (node.streams ??= new Map()).set(alias, stream);
          this.streams.push(stream);
          continue;
        }
        node.fields[alias] = value;
        if (field.plan) value = storedForm(value);
      }
      if (fresh && !page && !field.policy && !field.plainKey) record.fields[key] = value;
      else if (
        value !== before ||
        page ||
        field.policy ||
        field.plainKey ||
        record.annotated ||
        !this.fields.simple
      ) {
        this.fields.write(record, field, value, page);
      }
    }
  }

  /** Extends the objects that a field has delivered. Tells whether an error has now nulled an item of its list. */
  #descend(delivered: unknown, plan: Plan, json: unknown, step: string | number): boolean {
    let nulled = false;
    this.path.push(step);
    if (delivered instanceof ResponseNode) this.extend(delivered, plan, json, false);
    else if (Array.isArray(delivered) && isList(json)) {
      for (const [index, item] of json.entries()) {
        if (item === null && delivered[index]) [delivered[index], nulled] = [null, true];
        else if (this.#descend(delivered[index], plan, item, index)) nulled = true;
      }
    }
    this.path.pop();
    return nulled;
  }

  #leaf(json: unknown, field: ShapeField, before: unknown): unknown {
    if (!field.scalar) return equal(before, json) ? before : copy(json);
    try {
      if (this.#authored) json = field.scalar.serialize(json);
      if (equal(before, json)) return before;
      field.scalar.parse(json);
    } catch (cause) {
      throw invalidScalar([...this.path, field.alias], field.scalar.name, cause);
    }
    return copy(json);
  }

  /** `depth` is the length of the path at the field, before any list positions. */
  #link(
    json: unknown,
    holder: Entity,
    field: ShapeField,
    before: unknown,
    reuse: Reuse,
    page: Page | undefined,
    depth: number,
  ): unknown {
    if (json === null) return null;
    if (isList(json)) return this.#items(json, holder, field, before, page, depth, 0);
    if (typeof json !== "object") throw notAnObject(this.path);
    return this.#object(
      json as JsonObject,
      holder,
      field,
      before instanceof Entity ? before : undefined,
      reuse,
      page,
      depth,
    );
  }

  #items(
    json: readonly unknown[],
    holder: Entity,
    field: ShapeField,
    before: unknown,
    page: Page | undefined,
    depth: number,
    offset: number,
  ): unknown[] {
    const { path } = this;
    checkDepth(path.length - depth, "A list");
    const old = isList(before) && !field.policy?.merge ? before : undefined;
    const paged = page && CONNECTION_LISTS.includes(field.key);
    const joins = paged ? page.continues : field.policy?.merge && before;
    const sameLength = old?.length === json.length && !(field.streamed && this.incremental);
    const reuse = joins ? "never" : sameLength ? "agreeing" : "exactly";
    // An unchanged list is never copied, and a changed one is made at its final size.
    let list = reuse === "agreeing" && !offset ? (old as unknown[]) : json.slice();
    for (let index = 0; index < json.length; index++) {
      const item = json[index];
      const known = paged && this.placement.pageItem(item, field, page);
      const previous = known || (joins ? undefined : old?.[offset + index]);
      path.push(offset + index);
      const link = this.#link(item, holder, field, previous, known ? "always" : reuse, undefined, depth);
      if (link !== list[index]) (list === old ? (list = list.slice()) : list)[index] = link;
      path.pop();
    }
    return list;
  }

  #object(
    json: JsonObject,
    holder: Entity,
    field: ShapeField,
    before: Entity | undefined,
    reuse: Reuse,
    page: Page | undefined,
    depth: number,
  ): Entity {
    const cache = this.#cache;
    const { placement } = this;
    const parent = holder.source ?? holder;
    const typename = json.__typename ?? (this.#authored && reuse === "always" ? before?.typename : undefined);
    if (typeof typename !== "string") throw lacking(this.path, "__typename");
    let guesses: Map<string, boolean | undefined> | undefined;
    const shape =
      field.plan!.byType.get(typename) ??
      this.matcher.shapeOf(field.plan!, typename, json, (guesses = new Map()));
    let record =
      cache.identities.ofResponse(typename, shape, json) ??
      (this.#authored ? placement.recordOfRef(json, parent) : undefined);
    if (record?.annotated) record = cache.identities.revive(record);

    const name = placement.nodes || !record ? this.#nameAt(field, depth, reuse) : "";
    const twin = placement.nodes && placement.twinOf(parent, name, typename, record);
    const replaces = !twin && before && before !== record && before.typename === typename;
    record =
      twin ??
      (replaces ? placement.heirOf(before, record, json, shape, parent, field.key, reuse) : undefined) ??
      record ??
      cache.create(typename, parent, name);

    const node =
      placement.nodes &&
      placement.keep(new ResponseNode(record, typename, shape, holder as ResponseNode, field), name);
    const stored = record.fields.__typename;
    const fresh = stored === undefined && this.fields.simple && !record.views && !record.annotated;
    if (stored === undefined) cache.collector.created(field.plan!.operation);
    if (fresh) this.#create(record, typename);
    else if (stored !== typename) cache.set(record, "__typename", typename);
    if (guesses) this.matcher.keepGuesses(record, guesses);
    const ownPage = field.connection
      ? new Page(cache, record, field)
      : field.key === "pageInfo"
        ? page
        : undefined;
    if (node) node.page = ownPage;
    this.#fill(node ?? record, shape, json, ownPage, fresh, false);
    return node ?? record;
  }

  #nameAt({ key }: ShapeField, depth: number, reuse: Reuse): string {
    // Every page counts its positions from 0, so a further one needs a mark of its own.
    let name = reuse === "never" ? `${key}#${this.#cache.origin!.sentAt}` : key;
    for (let at = depth; at < this.path.length; at++) name += `#${this.path[at]}`;
    return name;
  }

  #create(record: Entity, typename: string): void {
    let created = this.#created;
    if (!created) this.#cache.onRollback(undoCreation((created = this.#created = [])));
    created.push(record);
    record.fields.__typename = record.typename = typename;
  }

  #lack(record: Entity, field: ShapeField, json: JsonObject): void {
    // What a result hides cannot be written back, and need not be.
    const hidden =
      this.#authored && (viewOf(json) || field.uses.every((use) => use.masked || use.node.hidden));
    if (hidden && record.fields[field.key] !== undefined) return;
    // A guess may leave out what only the server can know; the fragment that needs it is pending meanwhile.
    if (this.#cache.origin!.kind !== "optimistic") throw lacking(this.path, field.alias);
  }
}
