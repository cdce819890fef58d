import { ensure, NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import type { Page } from "./connection.ts";
import type { Entity } from "./entity.ts";
import { GUESS, isEmbedded, isGone, isStored, keyOfRecord, mapLinks, noteOf } from "./entity.ts";
import type { FieldWriter } from "./field-writer.ts";
import type { Matcher } from "./matching.ts";
import { storedForm } from "./response-node.ts";
import type { ResponseNode } from "./response-node.ts";
import { valueIn } from "./shape.ts";
import type { Shape, ShapeField } from "./shape.ts";
import { viewOf } from "./view.ts";

/** When an id-less object may go into the record that was in its place. */
export type Reuse = "always" | "agreeing" | "exactly" | "never";

/** Thrown when a first payload shows that some of it was placed wrongly: it is written again, with response nodes. */
export const START_AGAIN = {};

/** Chooses the record that each object of one response goes into. */
export class Placement {
  /** The response's nodes by record, when they are being kept. */
  nodes: Map<Entity, ResponseNode[]> | undefined;
  /** The same nodes by their parent's record, then by storage key and list positions. */
  readonly #places = new Map<Entity, Map<string, ResponseNode>>();
  readonly #cache: Cache;
  readonly #matcher: Matcher;
  readonly #fields: FieldWriter;

  constructor(cache: Cache, matcher: Matcher, fields: FieldWriter) {
    this.#cache = cache;
    this.#matcher = matcher;
    this.#fields = fields;
  }

  /** Keeps nodes from now on, and forgets those of an earlier attempt. */
  keepNodes(): void {
    this.nodes = new Map();
    this.#places.clear();
  }

  /** A result that is written back still leads to its record, even where its key is masked. */
  recordOfRef(json: JsonObject, parent: Entity): Entity | undefined {
    const view = viewOf(json);
    const record = view?.plan.operation.cache === this.#cache ? this.#cache.live(view.record) : undefined;
    return record && (!isEmbedded(record) || record.scope === parent) ? record : undefined;
  }

  /**
   * The record for an object that has been here before in this response, under another selection of the same field.
   * It is the same object whatever its values, though only one of the selections may have its key.
   */
  twinOf(parent: Entity, name: string, typename: string, identified: Entity | undefined): Entity | undefined {
    const twin = this.#places.get(parent)?.get(name);
    if (twin?.typename !== typename) return undefined;
    if (identified && isEmbedded(twin.source)) this.#adopt(twin.source, identified);
    return identified ?? twin.source;
  }

  /** The id-less record that was in an object's place, if the object goes into it. */
  heirOf(
    before: Entity,
    identified: Entity | undefined,
    json: JsonObject,
    shape: Shape,
    parent: Entity,
    key: string,
    reuse: Reuse,
  ): Entity | undefined {
    const embedded = isEmbedded(before);
    if (isGone(before)) return undefined;
    // Only nodes can tell whether this same response put it there.
    if (!this.nodes && embedded === !!identified) throw START_AGAIN;
    const belongs =
      embedded &&
      before.name.startsWith(key) &&
      (before.scope === parent || (before.scope as Entity).successor);
    if (identified || !belongs) return undefined;
    return reuse === "always" || this.#matcher.agrees(json, shape, before, reuse === "exactly")
      ? before
      : undefined;
  }

  /** The edge or node that a connection already has for an incoming item. */
  pageItem(json: unknown, { key, plan }: ShapeField, page: Page): unknown {
    const matcher = this.#matcher;
    const inner =
      key === "edges" ? matcher.peek(json, plan!)?.fields.find((field) => field.key === "node") : undefined;
    const node = inner?.plan
      ? matcher.identify(valueIn(json as JsonObject, inner), inner.plan)
      : matcher.identify(json, plan!);
    return node && isStored(node) && page.itemFor(key, node);
  }

  /** Brings a node's record up to date before a later part is added to it. */
  revisit(node: ResponseNode, json: JsonObject): void {
    const cache = this.#cache;
    if (node.source.freed) return cache.set((node.source = cache.live(node)), "__typename", node.typename);
    if (!isEmbedded(node.source)) return;
    // A key that only a deferred selection of the parent's field has comes late.
    const record = cache.identities.ofResponse(node.typename, node.shape, { ...node.fields, ...json });
    if (!record) return;
    if (!isStored(record)) record.key = keyOfRecord(node.source);
    this.#adopt(node.source, cache.identities.revive(record));
  }

  /**
   * Where an error nulled a field under one selection and not under another, the null stands: every selection
   * can read that. Tells whether the two differed.
   */
  keepNulls(
    node: ResponseNode,
    { alias, key }: ShapeField,
    errors: readonly GraphQLFormattedError[],
  ): boolean {
    const { source } = node;
    const own = storedForm(node.fields[alias]);
    const others = (this.nodes!.get(source) ?? [node]).flatMap(({ shape, fields }) =>
      shape.fields.flatMap((field) =>
        field.key === key && field.alias in fields ? [[field, fields[field.alias]] as const] : [],
      ),
    );
    const differs = others.some(([, value]) => !equal(storedForm(value) ?? own, own));
    const nulled = (value: unknown, mask: unknown): unknown =>
      isList(value) && isList(mask)
        ? value.map((item, index) => nulled(item, mask[index]))
        : mask === null
          ? null
          : value;
    if (differs && this.#cache.admits(source, key)) {
      this.#cache.set(source, key, nulled(source.fields[key], own));
      if (!noteOf(source, key)?.errors) this.#fields.blame(source, key, errors);
    }
    // A stream that failed leaves the other selections something to read, beside its error.
    const note = noteOf(source, key);
    if (note?.unfinished === "failed" && (differs || others.some(([field]) => !field.streamed))) {
      this.#fields.annotate(source, key, { errors: note.errors });
    }
    return differs;
  }

  /** `name` is the node's storage key and list positions under its parent. */
  keep(node: ResponseNode, name: string): ResponseNode {
    ensure(this.nodes!, node.source, () => []).push(node);
    ensure(this.#places, node.parent!.source, () => new Map()).set(name, node);
    return node;
  }

  /** Moves what this response wrote to an id-less record into the record that it turned out to be. */
  #adopt(old: Entity, record: Entity): void {
    const cache = this.#cache;
    const twins = this.nodes!.get(old)!;
    cache.set(record, "__typename", old.typename);
    cache.onRollback(() => (old.successor = undefined));
    old.successor = { record, at: 0 };
    for (const twin of twins) twin.source = record;
    ensure(this.nodes!, record, () => []).push(...twins);

    const places = ensure(this.#places, record, () => new Map<string, ResponseNode>());
    for (const [name, child] of this.#places.get(old) ?? NONE) {
      const { source: other } = ensure(places, name, () => child);
      const { source } = child;
      if (other === source || other.typename !== source.typename) continue;
      if (isEmbedded(source)) this.#adopt(source, other);
      else if (isEmbedded(other)) this.#adopt(other, source);
    }

    const current = (value: unknown): unknown =>
      mapLinks(value, (each) => (each.successor ? cache.live(each) : each));
    for (const key in old.fields) if (key[0] === GUESS) cache.set(record, key, old.fields[key]);
    for (const { shape, fields, parent, via, source } of twins) {
      for (const field of shape.fields) {
        const { key, alias } = field;
        const value = old.fields[key];
        if (fields[alias] !== undefined)
          this.#fields.write(source, field, current(value), undefined, noteOf(old, key));
      }
      cache.set(parent!.source, via!.key, current(parent!.source.fields[via!.key]));
    }
  }
}
