import { ensure } from "../support/collections.ts";
import { copy, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { Entity, GONE, isGone, keyOfRecord, layout } from "./entity.ts";
import type { Fields } from "./entity.ts";
import { valueIn } from "./shape.ts";
import type { Shape, ShapeField } from "./shape.ts";
import { invalidateViews } from "./view.ts";

type KeyField = Pick<ShapeField, "name" | "alias" | "key" | "hidden" | "inherited"> &
  Partial<Pick<ShapeField, "identity" | "plan" | "required">>;

/** One way to name an object from the fields that a selection has. */
export interface KeyRule {
  /** The name of the table that its records go in. */
  readonly table: string;
  readonly records: Map<string, Entity>;
  readonly fields: readonly KeyField[];
}

/** Ids that are unique across types share this table. A typed table's name cannot look like it. */
const UNTYPED = "@";

/** Decides which record an object is, and holds the records that have an identity. */
export class Identities {
  /** By table name, then by id. Two levels spare each lookup a string concatenation. */
  readonly tables = new Map<string, Map<string, Entity>>();
  /** By type, the field that a document has marked with `@identity`. */
  readonly remembered = new Map<string, [field: string, scope: string]>();
  /** By type, the key fields that some selection has had. Kept for development warnings. */
  readonly keysSeen = new Map<string, string>();
  /** How often `@identity` has turned up for a type of which some object had been placed without it. */
  markedLate = 0;
  readonly #layouts = new Map<string, new () => Fields>();
  readonly #unmarked = new Set<string>();
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** The record for an object of a response, if the object has an identity. */
  ofResponse(typename: string, shape: Shape, json: JsonObject): Entity | undefined {
    const { list } = shape.rules?.asOf === this.remembered.size ? shape.rules : this.#decide(typename, shape);
    return this.#apply(list, typename, json);
  }

  #decide(typename: string, shape: Shape): NonNullable<Shape["rules"]> {
    const list = this.#rules(typename, shape.fields);
    if (process.env.NODE_ENV !== "production" && list[0]) {
      this.keysSeen.set(typename, list[0].fields.map((field) => field.name).join(", "));
    }
    this.#cache.onRollback(() => (shape.rules = undefined));
    return (shape.rules = { asOf: this.remembered.size, list });
  }

  /** The record for `{ __typename, ...key fields }`, with the names of those fields. */
  ofPlain(json: JsonObject): [record: Entity, keys: string[]] | undefined {
    const typename = json.__typename;
    if (typeof typename !== "string") return;
    const fields = Object.keys(json).map((name) => ({
      name,
      alias: name,
      key: name,
      hidden: false,
      inherited: false,
    }));
    const rules = this.#rules(typename, fields);
    const record = this.#apply(rules, typename, json);
    return record && [record, rules.flatMap((rule) => rule.fields.map((field) => field.key))];
  }

  /** The first field to be marked stands, so that records do not move. */
  remember(typename: string, field: string, scope: string): void {
    if (this.remembered.has(typename)) return;
    this.remembered.set(typename, [field, scope]);
    this.#cache.onRollback(() => this.remembered.delete(typename));
  }

  /** The record in a table, which is made if need be. */
  lookUp(table: string, id: string, typename: string): Entity {
    const records = this.#table(table);
    const found = records.get(id);
    if (found && !found.successor) return found;
    const { origin } = this.#cache;
    const optimistic = origin?.kind === "optimistic";
    // Only a change that was made while the temporary id was in use still means that record by it.
    if (found?.successor && optimistic && origin.sentAt < found.successor.at) return found.successor.record;
    const record = new Entity(typename, table, id, new (ensure(this.#layouts, typename, layout))());
    // The real record will inherit this key, and the temporary id may be used again.
    if (optimistic) record.key = `${keyOfRecord(record)}~${origin.sentAt}`;
    records.set(id, record);
    return record;
  }

  /**
   * The record to write to in place of an evicted one. It is a new one, so that the lists which
   * lost the old one do not get it back; a response older than the eviction gets the evicted one.
   */
  revive(record: Entity): Entity {
    return isGone(record) && this.#cache.admits(record, GONE) ? this.#replace(record) : record;
  }

  #replace(record: Entity): Entity {
    const records = this.tables.get(record.scope as string);
    const revived = this.#cache.create(record.typename, record.scope, record.name, record);
    records?.set(record.name, revived);
    this.#cache.onRollback(() => records?.set(record.name, record));
    // Whatever was left reading the evicted record finds the new one.
    invalidateViews(record);
    return revived;
  }

  #table(name: string): Map<string, Entity> {
    return ensure(this.tables, name, () => new Map());
  }

  #apply(rules: readonly KeyRule[], typename: string, json: JsonObject): Entity | undefined {
    for (const { table, records, fields } of rules) {
      const id = fields.length > 1 ? compoundId(json, fields) : valueIn(json, fields[0]!);
      if (id === null) break;
      if (id === undefined) continue;
      const text = idText(id);
      const found = records.get(text);
      return found && !found.successor ? found : this.lookUp(table, text, typename);
    }
    return undefined;
  }

  /** The rules that the selected fields allow, strongest first. */
  #rules(typename: string, selected: readonly KeyField[]): KeyRule[] {
    const cache = this.#cache;
    const { identity, schema, autoId = "__id", defaultIdentity } = cache.options;
    const rule = (names: readonly string[], scope = "TYPE"): KeyRule[] => {
      const fields = names.map((name) => {
        const named = selected.filter((field) => field.key === name && !field.plan);
        return named.find((field) => field.required || field.hidden) ?? named[0];
      });
      if (!names.length || fields.includes(undefined)) return [];
      const table = scope === "TYPE" ? `${typename}:${names.join()}` : UNTYPED;
      return [{ table, records: this.#table(table), fields: fields as KeyField[] }];
    };
    const expect = (names: readonly string[], scope?: string): KeyRule[] => {
      const found = rule(names, scope);
      if (process.env.NODE_ENV !== "production" && !found.length) {
        cache.warn(
          `A selection of ${typename} lacks its key (${names.join(", ")}), so it does not reach the ${typename}'s shared record. Select the key wherever ${typename} is selected.`,
        );
      }
      return found;
    };

    const configured = own(identity, typename);
    if (configured !== undefined) return configured ? expect(configured) : [];
    const declared = own(schema?.keys, typename);
    if (declared) return expect(declared.fields, declared.scope);

    const marked = selected.find((field) => field.identity);
    if (marked && !this.remembered.has(typename) && this.#unmarked.has(typename)) this.markedLate++;
    if (!marked) this.#unmarked.add(typename);
    if (marked) this.remember(typename, marked.key, marked.identity!);
    const [name, scope] = this.remembered.get(typename) ?? [];
    return [
      ...(marked && marked.key !== name
        ? rule([marked.key], marked.identity)
        : name
          ? expect([name], scope)
          : []),
      ...rule([autoId], "GLOBAL"),
      ...(defaultIdentity === false ? [] : [...rule(["id"]), ...rule(["_id"])]),
    ];
  }
}

function compoundId(json: JsonObject, fields: readonly KeyField[]): string[] | null {
  const parts = fields.map((field) => valueIn(json, field));
  return parts.some((part) => part == null) ? null : parts.map(idText);
}

/** `7` and `"7"` name the same object. */
function idText(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(copy(value, true)) : `${value as string}`;
}
