import { valueIn } from "../../plan/shape.ts";
import type { Shape, ShapeField } from "../../plan/types.ts";
import type { JsonObject } from "../../support/json.ts";
import { isGone, isStored, PAGES } from "../records/annotations.ts";
import { edgeName, isEmbedded, keyOfRecord } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import type { LinkWriter } from "./links.ts";
import type { Matcher, Reuse } from "./matcher.ts";
import type { WriterParts } from "./parts.ts";
import type { ResponseObject } from "./response-object.ts";

/** Where the objects of one field's value are going. */
export interface Destination {
  readonly holder: ResponseObject;
  readonly field: ShapeField;
  /** The length of the field's path, before any list positions. */
  readonly depth: number;
  /** The request was cut down to a path, and this field is on the way there. */
  readonly onTheWay?: boolean;
}

/** Chooses the record that each object of a payload goes into. */
export class Placer {
  readonly #parts: WriterParts;
  readonly #matcher: Matcher;
  readonly #authored: boolean;
  readonly #path: readonly (string | number)[];

  /** `path` follows the object that is being written. */
  constructor(parts: WriterParts, matcher: Matcher, path: readonly (string | number)[], authored: boolean) {
    this.#authored = authored;
    this.#parts = parts;
    this.#matcher = matcher;
    this.#path = path;
  }

  /** `before` is the record that was in the object's place. */
  recordFor(
    json: JsonObject,
    shape: Shape,
    to: Destination,
    before: StoreRecord | undefined,
    reuse: Reuse,
  ): StoreRecord {
    const { identities } = this.#parts;
    const matcher = this.#matcher;
    const parent = to.holder.record;
    const { key, window } = to.field;
    const identified = matcher.identifyAs(shape, json);
    if (identified && (!isEmbedded(identified) || identified.scope === parent)) {
      return identities.toWrite(identified, this.#authored);
    }
    if (process.env.NODE_ENV !== "production" && !identified) warnOfKeylessGuess(this.#parts, json, shape);
    // Cutting may have left out the key, which only a fragment selected.
    if (to.onTheWay && reuse === "always" && before?.typename === shape.typename && !isGone(before))
      return before;
    const node = window && key === "edges" ? matcher.nodeOfEdge(json, shape) : undefined;
    if (node) {
      const edge = matcher.edgeTo(parent, node);
      return edge?.typename === shape.typename && isEmbedded(edge)
        ? edge
        : identities.create(shape.typename, parent, edgeName(node));
    }
    if (before && matcher.inherits(json, shape, before, parent, key, reuse)) return before;
    return identities.create(shape.typename, parent, this.#nameAt(to, reuse));
  }

  /** Whether a field of the object being written leads along `way`, and has a value that must therefore stay. */
  isOnTheWay(way: readonly string[], record: StoreRecord, { alias, key }: ShapeField): boolean {
    const keys = [...this.#path.filter((step) => typeof step === "string"), alias];
    const known = record.fields[key] !== undefined || record.fields[PAGES + key] !== undefined;
    return known && keys.every((step, index) => step === way[index]);
  }

  /** Whether a field is a key that the record has already. The program may still know it by a temporary id. */
  isSettledKey({ record, shape }: ResponseObject, field: ShapeField): boolean {
    if (field.plan || record.fields[field.key] === undefined) return false;
    return this.#parts.identifier.rulesOf(shape).rules[0]?.fields.includes(field) ?? false;
  }

  /** Brings an object's record up to date before a later part is added to it. */
  revisit(object: ResponseObject, json: JsonObject, links: LinkWriter): void {
    const { identities, identifier, records } = this.#parts;
    const { record, shape } = object;
    if (record.freed) {
      object.record = identities.live(record);
      return records.set(object.record, "__typename", shape.typename);
    }
    if (!isEmbedded(record) || !identifier.rulesOf(shape).rules.length) return;
    // A key that only a deferred selection of the parent's field has comes late.
    const identified = this.#matcher.identifyAs(shape, { ...object.merged(), ...json });
    if (!identified) return;
    if (!isStored(identified)) identified.key = keyOfRecord(record);
    links.move(record, identities.revive(identified));
  }

  #nameAt({ field, depth }: Destination, reuse: Reuse): string {
    // Every page counts its positions from 0, so a further one needs a mark of its own.
    let name = reuse === "never" ? `${field.key}#${this.#parts.transactions.origin!.sentAt}` : field.key;
    for (let at = depth; at < this.#path.length; at++) name += `#${this.#path[at]}`;
    return name;
  }
}

function warnOfKeylessGuess(
  { transactions, identifier, options, warnings }: WriterParts,
  json: JsonObject,
  shape: Shape,
): void {
  if (transactions.origin!.kind !== "optimistic") return;
  const { typename } = shape;
  // Every object has the `autoId`, even a payload's wrapper, which needs none.
  const isOwnKey = (name: string): boolean => name !== options.autoId;
  const rule = identifier
    .rulesOf(shape)
    .rules.find(({ fields }) => fields.every(({ name }) => isOwnKey(name)));
  const absent = rule
    ? rule.fields.filter((field) => valueIn(json, field) === undefined).map(({ name }) => name)
    : identifier.keysSeen.get(typename)?.filter(isOwnKey);
  if (!absent?.length) return;
  warnings.warn(
    `An optimistic ${typename} lacks its key (${absent.join(", ")}), so it changes no ${typename} on screen. ${rule ? "Give" : "Select the key in the mutation, and give"} the key in \`optimistic\`; for a new object, make up a temporary one.`,
  );
}
