import type { IdentityScope } from "../document/schema-module.ts";
import { evaluate } from "../document/variables.ts";
import type { Path } from "../incremental/events.ts";
import { keyRulesFor } from "../plan/key-rules.ts";
import type { KeyField } from "../plan/types.ts";
import type { PlanContext } from "../plan/types.ts";
import { copy, isList, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Level } from "./levels.ts";

export type IdentityRules = Pick<PlanContext, "options" | "types">;

/** An object of an answer, and where it is. */
export interface Place {
  readonly json: JsonObject;
  readonly level: Level;
  readonly path: Path;
}

/** Calls `visit` for each object in a value, through lists of any depth, and gives the value with what it returned. */
export function mapObjects(
  value: unknown,
  path: Path,
  visit: (json: JsonObject, path: Path) => unknown,
): unknown {
  if (isList(value)) return value.map((item, index) => mapObjects(item, [...path, index], visit));
  return isObject(value) ? visit(value, path) : value;
}

/** The objects that one field of an object leads to. */
export function placesBelow({ json, level, path }: Place, alias: string): Place[] {
  const places: Place[] = [];
  const below = level.below.get(alias)!;
  mapObjects(own(json, alias), [...path, alias], (inner, at) =>
    places.push({ json: inner, level: below, path: at }),
  );
  return places;
}

/** A text that is equal for two objects at one level exactly when the client takes them for the same; nothing for an id-less one. */
export function identityOf(json: unknown, level: Level, rules: IdentityRules): string | undefined {
  if (!isObject(json) || typeof json.__typename !== "string") return undefined;
  const present: KeyField[] = [];
  for (const [alias, { isKey, field, identity }] of level.below) {
    if (!isKey || own(json, alias) === undefined) continue;
    const { name } = field!;
    const scope = identity && ((evaluate(identity, {}).scope ?? "TYPE") as IdentityScope);
    present.push({ name, alias, key: name, hidden: false, inherited: false, identity: scope });
  }
  const [rule] = keyRulesFor(rules, json.__typename, present).rules;
  const values = rule?.fields.map(({ alias }) => keyText(json[alias], level.below.get(alias)!, rules));
  return values && !values.includes(undefined) ? JSON.stringify([rule!.table, values]) : undefined;
}

function keyText(value: unknown, level: Level, rules: IdentityRules): string | undefined {
  if (value === null) return undefined;
  if (!level.field!.selections)
    return typeof value === "object" ? JSON.stringify(copy(value, true)) : String(value as string);
  if (!isList(value)) return identityOf(value, level, rules);
  const items = value.map((item) => keyText(item, level, rules));
  return items.includes(undefined) ? undefined : JSON.stringify(items);
}

/** Tells an object from the others of its list: by its identity, or for an edge by that of its node. */
export function rowIdentityOf({ json, level }: Place, rules: IdentityRules): string | undefined {
  const identity = identityOf(json, level, rules);
  if (identity || level.field?.name !== "edges") return identity;
  for (const [alias, below] of level.below) {
    const node = below.field!.name === "node" && identityOf(own(json, alias), below, rules);
    if (node) return `edge ${node}`;
  }
  return undefined;
}
