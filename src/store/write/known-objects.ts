import { valueIn } from "../../plan/shape.ts";
import type { Plan, Shape, ShapeField } from "../../plan/types.ts";
import { equal, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Identifier } from "../identity/identifier.ts";
import { GUESS } from "../records/annotations.ts";
import { isEmbedded, StoreRecord } from "../records/record.ts";
import { plainShape } from "./conditions.ts";
import type { Matcher } from "./matcher.ts";
import { ResponseObject } from "./response-object.ts";
import type { Folder } from "./response-object.ts";
import type { ResponseTree } from "./response-tree.ts";

/**
 * Most of a refetch, and each repeat of an object in a response, is what the store has already. Such an object
 * needs no write, and stays folded in the response's tree: the objects below it are made only if something asks.
 */
export class KnownObjects implements Folder {
  readonly #identifier: Identifier;
  readonly #matcher: Matcher;
  readonly #tree: ResponseTree;
  readonly #authored: boolean;

  constructor(identifier: Identifier, matcher: Matcher, tree: ResponseTree, authored: boolean) {
    this.#identifier = identifier;
    this.#matcher = matcher;
    this.#tree = tree;
    this.#authored = authored;
  }

  /** Whether writing an object to its record would plainly change nothing. In any doubt, it says no. */
  has(json: JsonObject, shape: Shape, { fields, annotated }: StoreRecord): boolean {
    if (annotated || fields.__typename !== shape.typename || (!this.#authored && fields[GUESS])) return false;
    for (const field of shape.fields) {
      const value = valueIn(json, field);
      const stored = fields[field.key];
      if (!field.direct || value === undefined) return false;
      if (
        field.plan
          ? !this.#hasLinks(value, field.plan, stored, fields)
          : value !== stored && !equal(value, stored)
      )
        return false;
    }
    return true;
  }

  /** A field's value as it is stored, if each object in it has an identity and is known. */
  linksFor(json: unknown, plan: Plan): unknown {
    if (isObject(json)) {
      const shape = typeof json.__typename === "string" && plainShape(plan, json.__typename, json);
      const record = shape && this.#matcher.identifyAs(shape, json);
      return record && !isEmbedded(record) && this.has(json, shape, record) ? record : undefined;
    }
    if (!isList(json)) return undefined;
    const links = json.slice();
    for (let index = 0; index < json.length; index++) {
      links[index] = isList(json[index]) ? undefined : this.linksFor(json[index], plan);
      if (!links[index]) return undefined;
    }
    return links;
  }

  unfold(object: ResponseObject): void {
    for (const field of object.shape.fields) {
      // One that is still being written has some links already, and has yet to come to others.
      const isFolded =
        object.values?.[field.alias] === undefined &&
        (!object.created || object.record.freed || object.record.fields[field.key] !== undefined);
      if (field.plan && isFolded)
        object.set(
          field.alias,
          this.#objectsFor(valueIn(object.json, field), object.record.fields[field.key], object, field),
        );
    }
  }

  #hasLinks(json: unknown, plan: Plan, stored: unknown, ofHolder: object): boolean {
    if (stored instanceof StoreRecord) {
      const { typename, scope, successor } = stored;
      if (!isObject(json) || json.__typename !== typename || successor) return false;
      const shape = plainShape(plan, typename, json);
      if (!shape) return false;
      // Its key fields are compared with the others, so it is the same record if they are what names it.
      const { rules, root } = this.#identifier.rulesOf(shape);
      const samePlace =
        typeof scope === "string"
          ? scope === rules[0]?.table
          : scope.fields === ofHolder && !rules.length && !root;
      return samePlace && this.has(json, shape, stored);
    }
    if (!isList(stored)) return json === null && stored === null;
    if (!isList(json) || json.length !== stored.length) return false;
    for (let index = 0; index < json.length; index++) {
      if (!this.#hasLinks(json[index], plan, stored[index], ofHolder)) return false;
    }
    return true;
  }

  /** The store may have changed since, so only an id-less object goes by the link that is there. */
  #objectsFor(json: unknown, stored: unknown, holder: ResponseObject, field: ShapeField): unknown {
    if (isList(json))
      return json.map((item, index) =>
        this.#objectsFor(item, isList(stored) && stored[index], holder, field),
      );
    if (!isObject(json)) return json;
    const shape = this.#matcher.shapeOf(json, field.plan!)!;
    const inPlace = stored instanceof StoreRecord && isEmbedded(stored) && stored.typename === shape.typename;
    const record =
      this.#matcher.identifyAs(shape, json) ??
      (inPlace ? stored : new StoreRecord(shape.typename, holder.record, field.key));
    const object = new ResponseObject(record, shape, json, holder, field);
    object.folder = this;
    this.#tree.objects.push(object);
    return object;
  }
}
