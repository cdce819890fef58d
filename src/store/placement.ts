import { ensure } from "../support/collections.ts";
import { equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import type { Page } from "./connection.ts";
import { Entity, GUESS, isEmbedded, isGone, isStored, keyOfRecord, mapLinks, noteOf } from "./entity.ts";
import type { FieldWriter } from "./field-writer.ts";
import type { Matcher } from "./matching.ts";
import { storedForm } from "./response-node.ts";
import type { ResponseNode } from "./response-node.ts";
import { valueIn } from "./shape.ts";
import type { Shape, ShapeField } from "./shape.ts";
import { viewOf } from "./view.ts";

/** When an id-less object may go into the record that was in its place. */
export type Reuse = "always" | "agreeing" | "exactly";

/** Thrown when a first payload shows that some of it was placed wrongly: it is written again, with response nodes. */
export const START_AGAIN = {};

/** Chooses the record that each object of one response goes into. */
export class Placement {
  /** The response's nodes by record, when they are being kept. */
  nodes: Map<Entity, ResponseNode[]> | undefined;
  readonly #cache: Cache;
  readonly #matcher: Matcher;
  readonly #fields: FieldWriter;

  constructor(cache: Cache, matcher: Matcher, fields: FieldWriter) {
    this.#cache = cache;
    this.#matcher = matcher;
    this.#fields = fields;
  }

  /** A result that is written back still leads to its record, even where its key is masked. */
  recordOfRef(json: JsonObject, parent: Entity): Entity | undefined {
    const view = viewOf(json);
    const record = view?.plan.operation.cache === this.#cache ? this.#cache.live(view.record) : undefined;
    return record && (!isEmbedded(record) || record.scope === parent) ? record : undefined;
  }

  /**
   * Settles an object's record, given the one that its identity names and another of its type that was in its place.
   * Nothing means that it needs a new id-less record.
   */
  succeed(
    before: Entity,
    identified: Entity | undefined,
    json: JsonObject,
    shape: Shape,
    parent: Entity,
    key: string,
    reuse: Reuse,
  ): Entity | undefined {
    const embedded = isEmbedded(before);
    if (isGone(before) || (identified && !embedded)) return identified;
    // Within one response a field has one value, though one selection of it may have the key and another not.
    if (!this.nodes && embedded === !!identified) throw START_AGAIN;
    const twins = this.nodes
      ?.get(before)
      ?.filter((node) => node.parent!.source === parent && node.via!.key === key);
    const belongs =
      embedded &&
      before.name.startsWith(key) &&
      (before.scope === parent || !!(before.scope as Entity).successor);
    const same = twins?.length
      ? reuse === "always" || this.#matcher.agrees(json, shape, before, false)
      : belongs &&
        !identified &&
        (reuse === "always" || this.#matcher.agrees(json, shape, before, reuse === "exactly"));
    if (same && identified) this.#adopt(twins![0]!, identified);
    return identified ?? (same ? before : undefined);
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
    if (node.source.freed) cache.set((node.source = cache.live(node)), "__typename", node.typename);
    if (!isEmbedded(node.source)) return;
    // A key that only a deferred selection of the parent's field has comes late.
    const record = cache.identities.ofResponse(node.typename, node.shape, { ...node.fields, ...json });
    if (!record) return;
    if (!isStored(record)) record.key = keyOfRecord(node.source);
    this.#adopt(node, cache.identities.revive(record));
  }

  /**
   * Where an error nulled a field under one selection and not under another, the null stands: every selection
   * can read that. Tells whether the two differed.
   */
  keepNulls(node: ResponseNode, { alias, key }: ShapeField): boolean {
    const { source } = node;
    const own = storedForm(node.fields[alias]);
    const differs = (this.nodes!.get(source) ?? [node]).some((twin) =>
      twin.shape.fields.some(
        (field) => field.key === key && !equal(storedForm(twin.fields[field.alias]) ?? own, own),
      ),
    );
    const nulled = (value: unknown, mask: unknown): unknown =>
      isList(value) && isList(mask)
        ? value.map((item, index) => nulled(item, mask[index]))
        : mask === null
          ? null
          : value;
    if (differs && this.#cache.admits(source, key))
      this.#cache.set(source, key, nulled(source.fields[key], own));
    return differs;
  }

  keep(node: ResponseNode): ResponseNode {
    ensure(this.nodes!, node.source, () => []).push(node);
    return node;
  }

  /** Moves what this response wrote to an id-less record into the record that it turned out to be. */
  #adopt(node: ResponseNode, record: Entity): void {
    const cache = this.#cache;
    const old = node.source;
    if (old === record) return;
    const twins = this.nodes!.get(old)!;
    cache.set(record, "__typename", node.typename);
    cache.onRollback(() => (old.successor = undefined));
    old.successor = { record, at: 0 };
    for (const key in old.fields) if (key[0] === GUESS) cache.set(record, key, old.fields[key]);
    for (const twin of twins) {
      twin.source = record;
      this.keep(twin);
    }
    for (const { shape, fields, parent, via } of twins) {
      for (const field of shape.fields) {
        const { key } = field;
        if (fields[field.alias] === undefined) continue;
        const value = field.plan ? this.#join(old.fields[key], record.fields[key]) : old.fields[key];
        this.#fields.write(record, field, value, undefined, noteOf(old, key));
      }
      const relinked = mapLinks(parent!.source.fields[via!.key], (each) => (each === old ? record : each));
      cache.set(parent!.source, via!.key, relinked);
    }
  }

  /** Two values that this response gave one field are the same objects, whichever of them had the keys. */
  #join(value: unknown, other: unknown): unknown {
    if (isList(value))
      return isList(other) ? value.map((item, index) => this.#join(item, other[index])) : value;
    if (!(value instanceof Entity)) return value;
    const one = value.successor?.record ?? value;
    if (!(other instanceof Entity) || other.typename !== one.typename) return one;
    const two = other.successor?.record ?? other;
    const [from, into] = isEmbedded(one) ? [one, two] : [two, one];
    const node = this.nodes!.has(into) && isEmbedded(from) && this.nodes!.get(from)?.[0];
    if (!node) return one;
    this.#adopt(node, into);
    return into;
  }
}
