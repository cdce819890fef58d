import type { ErrorIndex } from "../../incremental/error-index.ts";
import { valueIn } from "../../plan/shape.ts";
import type { Plan, Shape, ShapeField } from "../../plan/types.ts";
import { ensure } from "../../support/collections.ts";
import { equal, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { pagesOf } from "../lists/pages.ts";
import { viewOf } from "../read/result.ts";
import { isAnnotation, isGone, isStored } from "../records/annotations.ts";
import { isEmbedded, linksIn, nodeOf, StoreRecord } from "../records/record.ts";
import { plainShape, rule } from "./conditions.ts";
import type { Evidence } from "./conditions.ts";
import type { WriterParts } from "./parts.ts";
import { usesDirective } from "../../plan/directives.ts";

/**
 * When an id-less object may go into the record that was in its place: always, as for a single link;
 * if the fields that they share are equal; or only if it also has all of that record's fields.
 */
export type Reuse = "always" | "agreeing" | "exactly" | "never";

/** Looks at the objects of a payload without writing them, to find the records that they are. */
export class Matcher {
  readonly #parts: WriterParts;
  readonly #evidence: Evidence;
  /** By connection, the edge that it has for each node. */
  #edges: Map<StoreRecord, Map<unknown, StoreRecord>> | undefined;

  constructor(parts: WriterParts, evidence: Evidence) {
    this.#parts = parts;
    this.#evidence = evidence;
  }

  /** The record of an object that has an identity. */
  readonly identify = (json: unknown, plan: Plan | undefined): StoreRecord | undefined => {
    const shape = plan && this.shapeOf(json, plan);
    return shape && this.identifyAs(shape, json as JsonObject);
  };

  identifyAs(shape: Shape, json: JsonObject): StoreRecord | undefined {
    const record = this.#parts.identifier.ofResponse(shape, json, this.identify);
    if (record || !this.#evidence.authored) return record;
    // A result that is written back still leads to its record, even where its key is masked.
    const view = viewOf(json);
    return view?.plan.context.types === this.#parts.types
      ? this.#parts.identities.live(view.record)
      : undefined;
  }

  /** Finds every `@identity` in a payload, so that the objects ahead of one go by it too. */
  survey(json: unknown, plan: Plan, typename?: string): void {
    if (!plan.uses.some(({ node }) => usesDirective(node, "identity"))) return;
    if (isList(json)) return json.forEach((item) => this.survey(item, plan));
    const shape = this.shapeOf(json, plan, typename);
    if (!shape) return;
    if (shape.fields.some((field) => field.identity)) this.#parts.identifier.rulesOf(shape);
    for (const field of shape.fields)
      if (field.plan) this.survey(valueIn(json as JsonObject, field), field.plan);
  }

  /** The identified node that an edge leads to. */
  nodeOfEdge(json: JsonObject, shape: Shape): StoreRecord | undefined {
    const field = shape.fields.find(({ key }) => key === "node");
    const node = field && this.identify(valueIn(json, field), field.plan);
    return node && !isEmbedded(node) ? node : undefined;
  }

  /** The edge that a connection already has for a node. */
  edgeTo(connection: StoreRecord, node: StoreRecord): StoreRecord | undefined {
    if (!isStored(node)) return undefined;
    this.#edges ??= new Map();
    const edges = ensure(this.#edges, connection, () => {
      return new Map(linksIn(pagesOf(connection, "edges")).map((edge) => [nodeOf(edge, "edges"), edge]));
    });
    return edges.get(node);
  }

  /** Whether an id-less object goes into the record that was in its place. */
  inherits(
    json: JsonObject,
    shape: Shape,
    before: StoreRecord,
    parent: StoreRecord,
    key: string,
    reuse: Reuse,
  ): boolean {
    const { scope, name, typename } = before;
    if (typeof scope === "string" || typename !== shape.typename || isGone(before)) return false;
    if (!name.startsWith(key) || (scope !== parent && !scope.successor)) return false;
    return reuse === "always" || this.#agrees(json, shape, before, reuse === "exactly");
  }

  /**
   * The items that have lost a link to an error below it, as an edge loses its node. What told them apart is gone,
   * so they are taken for the rows in their places, but only if all else in the list is as it was.
   */
  maimedInPlace(
    items: readonly unknown[],
    plan: Plan,
    old: readonly unknown[],
    offset: number,
    errors: ErrorIndex,
  ): Set<number> | undefined {
    const maimed = new Set<number>();
    const remains = items.map((item, index) => {
      const below = errors.steps.get(offset + index);
      if (!below || !isObject(item)) return item;
      const kept = Object.entries(item).filter(
        ([alias, value]) => value !== null || !below.steps.get(alias)?.steps.size,
      );
      if (kept.length < Object.keys(item).length) maimed.add(index);
      return Object.fromEntries(kept);
    });
    const isAsBefore = (item: unknown, index: number): boolean =>
      item === null || this.#linksAgree(item, plan, old[offset + index], false);
    return maimed.size && remains.slice(0, Math.max(0, old.length - offset)).every(isAsBefore)
      ? maimed
      : undefined;
  }

  shapeOf(json: unknown, plan: Plan, root?: string): Shape | undefined {
    const typename = isObject(json) ? (root ?? json.__typename) : undefined;
    if (typeof typename !== "string") return undefined;
    const object = json as JsonObject;
    return plainShape(plan, typename, object) ?? rule(plan, typename, !!root, object, this.#evidence).shape;
  }

  #agrees(json: JsonObject, shape: Shape, record: StoreRecord, exactly: boolean): boolean {
    const { order, transactions } = this.#parts;
    const shared = new Set(["__typename"]);
    for (const field of shape.fields) {
      // A response that does not know of a local field says nothing against it.
      if (field.local) shared.add(field.key);
      const value = valueIn(json, field);
      const stored = record.fields[field.key];
      if (value === undefined || stored === undefined) continue;
      // A field that a newer write has changed cannot say whether this is the same object.
      const same =
        this.#valuesAgree(field, value, stored, exactly) ||
        order.isSuperseded(record, field.key, transactions.origin!);
      if (!same) return false;
      shared.add(field.key);
    }
    return !exactly || Object.keys(record.fields).every((key) => shared.has(key) || isAnnotation(key));
  }

  #valuesAgree({ plan, streamed }: ShapeField, json: unknown, stored: unknown, exactly: boolean): boolean {
    // Only the first items of a stream are here to compare.
    const begun = streamed && this.#evidence.open && isList(stored) && isList(json);
    const comparable = begun ? stored.slice(0, json.length) : stored;
    return plan ? this.#linksAgree(json, plan, comparable, exactly) : equal(comparable, json);
  }

  #linksAgree(json: unknown, plan: Plan, stored: unknown, exactly: boolean): boolean {
    if (isList(stored)) {
      const sameLength = isList(json) && json.length === stored.length;
      return sameLength && stored.every((item, index) => this.#linksAgree(json[index], plan, item, exactly));
    }
    if (!(stored instanceof StoreRecord)) return json === stored;
    const shape = this.shapeOf(json, plan);
    if (shape?.typename !== stored.typename || isGone(stored)) return false;
    const record = this.identifyAs(shape, json as JsonObject);
    if (record && !isEmbedded(stored)) return record === stored;
    return this.#agrees(json as JsonObject, shape, stored, exactly);
  }
}
