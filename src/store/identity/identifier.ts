import { keyRulesFor } from "../../plan/key-rules.ts";
import type { StoreOptions } from "../../plan/options.ts";
import { valueIn } from "../../plan/shape.ts";
import type { TypeKnowledge } from "../../plan/type-knowledge.ts";
import type { Plan, Shape, KeyField, KeyRule, KeyRules } from "../../plan/types.ts";
import { copy, isList, isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Warnings } from "../../support/warnings.ts";
import { isEmbedded } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Records } from "../records/records.ts";
import type { Identities } from "./identities.ts";
import { ensure } from "../../support/collections.ts";

interface Parts {
  readonly options: StoreOptions;
  readonly types: TypeKnowledge;
  readonly records: Records;
  readonly identities: Identities;
  readonly warnings: Warnings;
}

/** Gives the record of an object that is the value of a key field. */
export type IdentifyNested = (json: unknown, plan: Plan | undefined) => StoreRecord | undefined;

/** A program writes its refs in a few forms. This bounds the memory of one that does not. */
const MAX_FORMS = 200;

/** Finds the record of an object by its key fields. */
export class Identifier {
  /** By type, the key fields that some selection has had. Kept for development warnings. */
  readonly keysSeen = new Map<string, readonly string[]>();
  readonly #parts: Parts;
  /** By type and field names, the rules for refs that were written by hand, as of a revision of the type knowledge. */
  #plain = { revision: 0, rules: new Map<string, KeyRules>() };

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  rulesOf(shape: Shape): KeyRules {
    const { types } = this.#parts;
    if (shape.identity?.revision === types.revision) return shape.identity.rules;
    const keys = this.#decide(shape.typename, shape.fields);
    shape.identity = { revision: types.revision, rules: keys };
    if (process.env.NODE_ENV !== "production" && keys.rules[0]) {
      this.keysSeen.set(
        shape.typename,
        keys.rules[0].fields.map(({ name }) => name),
      );
    }
    return keys;
  }

  /** The record for an object of a response, if the object has an identity. */
  ofResponse(shape: Shape, json: JsonObject, nested: IdentifyNested): StoreRecord | undefined {
    return this.#apply(this.rulesOf(shape), shape.typename, json, nested);
  }

  /** The record for `{ __typename, ...key fields }`. */
  ofPlain(json: JsonObject, nested: IdentifyNested): StoreRecord | undefined {
    const typename = json.__typename;
    if (typeof typename !== "string") return undefined;
    return this.#apply(this.rulesOfPlain(typename, json), typename, json, nested);
  }

  rulesOfPlain(typename: string, json: JsonObject): KeyRules {
    const { revision } = this.#parts.types;
    if (this.#plain.revision !== revision || this.#plain.rules.size > MAX_FORMS)
      this.#plain = { revision, rules: new Map() };
    const names = Object.keys(json);
    return ensure(this.#plain.rules, `${typename} ${names.join()}`, () => {
      const fields = names.map((name) => ({ name, alias: name, key: name, hidden: false, inherited: false }));
      return this.#decide(typename, fields);
    });
  }

  #decide(typename: string, selected: readonly KeyField[]): KeyRules {
    const keys = keyRulesFor(this.#parts, typename, selected);
    if (process.env.NODE_ENV !== "production" && keys.lacking) {
      this.#parts.warnings.warn(
        `A selection of ${typename} lacks its key (${keys.lacking.join(", ")}), so it does not reach the ${typename}'s shared record. Select the key wherever ${typename} is selected.`,
      );
    }
    return keys;
  }

  #apply(
    keys: KeyRules,
    typename: string,
    json: JsonObject,
    nested: IdentifyNested,
  ): StoreRecord | undefined {
    if (keys.root) return this.#parts.records.root;
    for (const rule of keys.rules) {
      const id = idBy(rule, json, nested);
      if (id === null) break;
      if (id !== undefined) return this.#parts.identities.lookUp(rule.table, id, typename);
    }
    return undefined;
  }
}

/** Null if the object has no identity; undefined if this rule's field is absent, and the next rule may apply. */
function idBy({ fields }: KeyRule, json: JsonObject, nested: IdentifyNested): string | null | undefined {
  if (fields.length === 1) return idText(valueIn(json, fields[0]!), fields[0]!.plan, nested);
  const parts = fields.map((field) => idText(valueIn(json, field), field.plan, nested));
  return parts.some((part) => part == null) ? null : JSON.stringify(parts);
}

/** `7` and `"7"` name the same object. A key that is itself an object goes by that object's identity. */
function idText(value: unknown, plan: Plan | undefined, nested: IdentifyNested): string | null | undefined {
  if (typeof value === "string" || value == null) return value;
  if (typeof value !== "object") return `${value as number}`;
  if (plan && isList(value)) {
    const items = value.map((item) => idText(item, plan, nested));
    return items.some((item) => item == null) ? null : JSON.stringify(items);
  }
  const record = isObject(value) ? nested(value, plan) : undefined;
  if (record && !isEmbedded(record)) return `${record.scope as string}:${record.name}`;
  return plan ? null : JSON.stringify(copy(value, true));
}
