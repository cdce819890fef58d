import { serialize } from "../document/variables.ts";
import { ensure } from "../support/collections.ts";
import { failure, messageOf } from "../support/errors.ts";
import { checkDepth, copy, equal, isList, isObject } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { CONNECTION_LISTS, Page } from "./connection.ts";
import { blank, Entity, isEmbedded, isGone, isStored, keyOfRecord, mapLinks } from "./entity.ts";
import { FieldWriter } from "./field-writer.ts";
import { Matcher } from "./matching.ts";
import type { Plan } from "./plan.ts";
import { ResponseNode, storedForm } from "./response-node.ts";
import { parseScalar } from "./scalars.ts";
import { valueIn } from "./shape.ts";
import type { Shape, ShapeField } from "./shape.ts";
import { ListStream } from "./stream.ts";
import { viewOf } from "./view.ts";

export type Path = (string | number)[];

/** When an id-less object may go into the record that was in its place. */
type Reuse = "always" | "agreeing" | "exactly";

/** Thrown to start again with response nodes, which a payload turned out to need. */
const NEEDS_NODES = {};

function undoCreation(records: readonly Entity[]): () => void {
  return () => records.forEach((record) => (record.fields = blank()));
}

/** Normalizes the payloads of one response into records. */
export class Writer {
  readonly fields: FieldWriter;
  readonly matcher: Matcher;
  /** The response's own tree, when it is being kept. */
  root: ResponseNode | undefined;
  /** Its nodes by record. */
  nodes: Map<Entity, ResponseNode[]> | undefined;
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
    this.matcher.open = authored;
  }

  /** Writes the first payload's data into `record`. */
  start(record: Entity, plan: Plan, json: unknown, keepNodes: boolean): void {
    this.path = [];
    this.#created = undefined;
    if (!isObject(json)) throw this.#malformed();
    if (keepNodes) this.nodes = new Map();
    try {
      this.#cache.transact(() => {
        const guesses = new Map<string, boolean | undefined>();
        const shape = this.matcher.shapeOf(plan, record.typename, json, guesses, record);
        this.matcher.keepGuesses(record, guesses);
        if (keepNodes) this.root = new ResponseNode(record, record.typename, shape);
        this.#fill(this.root ?? record, shape, json, undefined, false, true);
      });
    } catch (error) {
      if (error !== NEEDS_NODES) throw error;
      this.start(record, plan, json, true);
    }
  }

  /** Adds a later part's data to an object that the response has already delivered. */
  extend(node: ResponseNode, plan: Plan, json: unknown, target = true): void {
    if (!isObject(json)) throw this.#malformed();
    const cache = this.#cache;
    if (target) this.#created = undefined;
    const guesses = new Map<string, boolean | undefined>();
    const shape = (node.shape =
      plan.byType.get(node.typename) ?? this.matcher.shapeOf(plan, node.typename, json, guesses, node));
    if (node.source.freed) cache.set((node.source = cache.live(node)), "__typename", node.typename);
    // A key that only a deferred selection of the parent's field has comes late.
    const record =
      isEmbedded(node.source) &&
      cache.identities.ofResponse(node.typename, shape, { ...node.fields, ...json });
    if (record) {
      if (!isStored(record)) record.key = keyOfRecord(node.source);
      this.#adopt(node, cache.identities.revive(record));
    }
    this.matcher.keepGuesses(node.source, guesses);
    this.#fill(node, shape, json, node.page, false, target);
  }

  /** Adds items to a streamed list. */
  append(stream: ListStream, items: readonly unknown[]): void {
    const { node, field } = stream;
    this.#created = undefined;
    const stored = node.source.fields[field.key];
    const depth = this.path.length;
    stream.push(
      field.plan
        ? this.#items(items, node, field, stored, node.page, depth, stream.items.length)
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
    const record = holder.source ?? holder;
    const { path } = this;
    for (const field of shape.fields) {
      const { alias, key } = field;
      let value = valueIn(json, field);
      const delivered = node?.fields[alias];
      if (value === undefined) {
        if (field.required && delivered === undefined) this.#lack(record, field, json);
        continue;
      }
      if (delivered !== undefined && (value !== null || !field.plan || !delivered)) {
        if (field.plan) this.#descend(delivered, field.plan, value, alias);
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
      const before = fresh ? undefined : record.fields[key];
      if (typeof value === "object" || field.plan || field.scalar) {
        const depth = path.push(alias);
        value = field.plan
          ? this.#link(value, holder, field, before, "always", page, depth)
          : this.#leaf(value, field, before);
        path.pop();
      }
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

  #descend(delivered: unknown, plan: Plan, json: unknown, step: string | number): void {
    this.path.push(step);
    if (delivered instanceof ResponseNode && json !== null) this.extend(delivered, plan, json, false);
    else if (isList(delivered) && isList(json)) {
      json.forEach((item, index) => this.#descend(delivered[index], plan, item, index));
    }
    this.path.pop();
  }

  #leaf(json: unknown, field: ShapeField, before: unknown): unknown {
    const cache = this.#cache;
    if (!field.scalar) return equal(before, json) ? before : copy(json);
    try {
      if (this.#authored) json = serialize(json, field.scalar, cache.options);
      if (equal(before, json)) return before;
      parseScalar(cache, field, json);
    } catch (cause) {
      throw failure(
        "PROTOCOL",
        `The ${field.scalar} at "${this.path.join(".")}" is invalid: ${messageOf(cause)}.`,
        process.env.NODE_ENV !== "production" && `Check the value, and \`scalars.${field.scalar}\`.`,
        { cause },
      );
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
    if (typeof json !== "object") throw this.#malformed();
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
    const reuse =
      old?.length === json.length && !(field.streamed && this.incremental) ? "agreeing" : "exactly";
    // An unchanged list is never copied, and a changed one is made at its final size.
    let list = reuse === "agreeing" && !offset ? (old as unknown[]) : json.slice();
    for (let index = 0; index < json.length; index++) {
      const item = json[index];
      const known = paged && this.#pageItem(item, field, page);
      const previous = known || (paged && page.continues ? undefined : old?.[offset + index]);
      path.push(offset + index);
      const link = this.#link(item, holder, field, previous, known ? "always" : reuse, undefined, depth);
      if (link !== list[index]) (list === old ? (list = list.slice()) : list)[index] = link;
      path.pop();
    }
    return list;
  }

  /** The edge or node that a connection already has for an incoming item. */
  #pageItem(json: unknown, { key, plan }: ShapeField, page: Page): unknown {
    const inner =
      key === "edges" && this.matcher.peek(json, plan!)?.fields.find((field) => field.key === "node");
    const node =
      inner && inner.plan
        ? this.matcher.identify(valueIn(json as JsonObject, inner), inner.plan)
        : this.matcher.identify(json, plan!);
    return node && isStored(node) && page.itemFor(key, node);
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
    const parent = holder.source ?? holder;
    const typename = json.__typename ?? (this.#authored && reuse === "always" ? before?.typename : undefined);
    if (typeof typename !== "string") throw this.#missing("__typename");
    let guesses: Map<string, boolean | undefined> | undefined;
    const shape =
      field.plan!.byType.get(typename) ??
      this.matcher.shapeOf(field.plan!, typename, json, (guesses = new Map()));
    let record =
      cache.identities.ofResponse(typename, shape, json) ??
      (this.#authored ? this.#recordOfRef(json, parent) : undefined);
    if (record?.annotated) record = cache.identities.revive(record);

    if (before && before !== record && before.typename === typename && !isGone(before)) {
      const embedded = isEmbedded(before);
      // Within one response a field has one value, though one selection of it may have the key and another not.
      if (!this.nodes && embedded === !!record) throw NEEDS_NODES;
      const twins = this.nodes && this.#twins(before, parent, field.key);
      const fits =
        (twins ? embedded || !record : embedded && !record) &&
        (reuse === "always" || this.matcher.agrees(json, shape, before, reuse === "exactly" && !twins));
      if (fits && !record) record = before;
      else if (fits) for (const twin of twins!) this.#adopt(twin, record!);
    }
    record ??= cache.embed(
      typename,
      parent,
      this.path.length > depth ? [field.key, ...this.path.slice(depth)].join("#") : field.key,
    );

    const node =
      this.nodes && this.#keep(new ResponseNode(record, typename, shape, holder as ResponseNode, field));
    const stored = record.fields.__typename;
    const fresh = stored === undefined && this.fields.simple && !record.views && !record.annotated;
    if (stored === undefined) cache.collector.debt++;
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

  #create(record: Entity, typename: string): void {
    let created = this.#created;
    if (!created) this.#cache.onRollback(undoCreation((created = this.#created = [])));
    created.push(record);
    record.fields.__typename = record.typename = typename;
  }

  /** The nodes through which this response has already put `record` in a field, if it has. */
  #twins(record: Entity, parent: Entity, key: string): ResponseNode[] | undefined {
    const twins = this.nodes!.get(record)?.filter(
      (node) => node.parent!.source === parent && node.via!.key === key,
    );
    return twins?.length ? twins : undefined;
  }

  #keep(node: ResponseNode): ResponseNode {
    ensure(this.nodes!, node.source, () => []).push(node);
    return node;
  }

  /** A result that is written back still leads to its record, even where its key is masked. */
  #recordOfRef(json: JsonObject, parent: Entity): Entity | undefined {
    const view = viewOf(json);
    const record = view?.plan.operation.cache === this.#cache ? this.#cache.live(view.record) : undefined;
    return record && (!isEmbedded(record) || record.scope === parent) ? record : undefined;
  }

  /** Moves what this response wrote to an id-less record into the record that it turned out to be. */
  #adopt(node: ResponseNode, record: Entity): void {
    const cache = this.#cache;
    const { source: old, parent, via } = node;
    cache.set(record, "__typename", node.typename);
    for (const field of node.shape.fields) {
      if (node.fields[field.alias] !== undefined) this.fields.write(record, field, old.fields[field.key]);
    }
    const relinked = mapLinks(parent!.source.fields[via!.key], (each) => (each === old ? record : each));
    cache.set(parent!.source, via!.key, relinked);
    cache.onRollback(() => (old.successor = undefined));
    old.successor = { record, at: 0 };
    node.source = record;
    this.#keep(node);
  }

  #lack(record: Entity, field: ShapeField, json: JsonObject): void {
    // What a result hides cannot be written back, and need not be.
    const hidden =
      this.#authored && (viewOf(json) || field.uses.every((use) => use.masked || use.node.hidden));
    if (hidden && record.fields[field.key] !== undefined) return;
    // A guess may leave out what only the server can know; the fragment that needs it is pending meanwhile.
    if (this.#cache.origin!.kind !== "optimistic") throw this.#missing(field.alias);
  }

  #missing(alias: string): Error {
    return failure(
      "MISSING_DATA",
      `The data lacks "${[...this.path, alias].join(".")}".`,
      process.env.NODE_ENV !== "production" &&
        (alias === "__typename"
          ? "Every object needs its __typename: add it to mocks and written data, and to the stored text of a persisted document."
          : "Every selected field needs a value, or null. Check the server, mock or written data against the document."),
    );
  }

  #malformed(): Error {
    return failure(
      "PROTOCOL",
      `Expected an object at "${["data", ...this.path].join(".")}".`,
      process.env.NODE_ENV !== "production" &&
        "The document selects fields there. Check the server, mock or written data.",
    );
  }
}
