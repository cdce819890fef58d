import type { Field } from "../document/definition.ts";
import { PAGING_ARGUMENTS } from "../document/page.ts";
import { scalarOf } from "../document/scalars.ts";
import type { FieldScalar } from "../document/scalars.ts";
import { evaluate } from "../document/variables.ts";
import { NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { KeyRule } from "./identity.ts";
import type { FieldPolicy } from "./options.ts";
import type { Plan, Use } from "./plan.ts";

/** All selections of one response key, merged. */
export interface ShapeField {
  readonly name: string;
  readonly alias: string;
  /** Where a record stores it. */
  readonly key: string;
  readonly args: JsonObject;
  readonly uses: readonly Use<Field>[];
  /** The plan of the objects that it leads to; a leaf has none. */
  readonly plan: Plan | undefined;
  /** Only the client asked for it. */
  readonly hidden: boolean;
  /** The user selected it outside every `@defer`. */
  readonly required: boolean;
  /** Its alias is also a property of every object, such as `constructor`. */
  readonly inherited: boolean;
  readonly streamed: boolean;
  readonly connection: boolean;
  /** For a connection that is also selected without `@connection`, the key which that selection reads. */
  readonly plainKey: string | undefined;
  /** Its custom scalar, where the client parses that. */
  readonly scalar: FieldScalar | undefined;
  readonly policy: FieldPolicy | undefined;
  /** The scope of its `@identity`. */
  readonly identity: string | undefined;
}

interface Decisions {
  /** The named spreads that apply. */
  readonly spreads: ReadonlySet<string>;
  /** Nothing has answered some condition: one that the result needs now, or only one that is deferred. */
  readonly unanswered: "required" | "deferred" | undefined;
  /** It leaves out a deferred group that has not arrived. */
  readonly withholds: boolean;
  /** A marker may yet overturn one of its conditions. */
  readonly guessed: boolean;
}

/** A plan with its conditions decided: the flat list of fields that one object has. */
export interface Shape extends Decisions {
  readonly plan: Plan;
  readonly fields: readonly ShapeField[];
  readonly keys: ReadonlySet<string>;
  /** How its objects are identified, as of a number of remembered `@identity` fields. */
  rules: { readonly asOf: number; readonly list: readonly KeyRule[] } | undefined;
}

export function buildShape(
  plan: Plan,
  typename: string,
  root: boolean,
  merged: Iterable<{ places: string; uses: Use<Field>[] }>,
  decisions: Decisions,
): Shape {
  const { cache, variables } = plan.operation;
  const { fields: policies } = cache.options;
  const fields: ShapeField[] = [];
  const keys = new Set<string>();
  // The root of a mutation or event holds one response, so the response key is name enough.
  const ownRoot = root && plan.operation.document?.kind !== "query" && typename !== cache.root.typename;
  for (const { places, uses } of merged) {
    const { node } = uses[0]!;
    const { name, alias } = node;
    // Below the root every object has its `__typename`, selected or not.
    if (alias === "__typename" && !root) continue;
    const args = evaluate(node.args, variables.values);
    const directed = uses.some((use) => use.node.directives.length > 0);
    const marks = (mark: string): readonly (JsonObject | undefined)[] =>
      directed ? uses.map((use) => plan.active(use.node, mark)) : NONE;
    const connections = marks("connection");
    const connection = connections.find(Boolean);
    const identity = marks("identity").find(Boolean);
    const policy = policies && own(policies, `${typename}.${name}`);
    const plainKey = ownRoot ? alias : node.args.length ? storageKey(name, args, policy?.keyArgs) : name;
    const field: ShapeField = {
      name,
      alias,
      key: connection
        ? storageKey(
            name,
            args,
            (connection.filters ?? policy?.keyArgs) as string[],
            (connection.key ?? "") as string,
          )
        : plainKey,
      args,
      uses,
      plan: node.selections && plan.below(places, uses),
      hidden: uses.every((use) => use.node.hidden),
      required: uses.some((use) => !use.node.hidden && !use.part),
      inherited: alias in Object.prototype,
      streamed: directed && uses.some((use) => plan.delays(use.node, "stream")),
      connection: !!connection,
      plainKey: connection && !connections.every(Boolean) ? plainKey : undefined,
      scalar: scalarOf(typename, name, cache.options),
      policy,
      identity: identity && ((identity.scope ?? "TYPE") as string),
    };
    fields.push(field);
    keys.add(field.key).add(field.plainKey ?? field.key);
  }
  return { ...decisions, plan, fields, keys, rules: undefined };
}

/** `name`, `name[arguments]`, or for a connection `name[arguments, its key]`. */
function storageKey(
  name: string,
  args: JsonObject,
  only?: readonly string[] | false,
  connection?: string,
): string {
  const paged = connection !== undefined;
  const kept = Object.entries(args).filter(
    ([each]) =>
      only !== false && (only?.includes(each) ?? true) && !(paged && PAGING_ARGUMENTS.includes(each)),
  );
  if (!kept.length && !paged) return name;
  return name + JSON.stringify([Object.fromEntries(kept), ...(paged ? [connection] : [])]);
}

export function argumentsOfKey(key: string): JsonObject {
  const start = key.indexOf("[");
  return start < 0 ? {} : JSON.parse(key.slice(start))[0];
}

/** A field's value in a response. One written by hand has an added key field under its own name. */
export function valueIn(
  json: JsonObject,
  field: Pick<ShapeField, "alias" | "name" | "hidden" | "inherited">,
): unknown {
  const value = field.inherited ? own(json, field.alias) : json[field.alias];
  return value === undefined && field.hidden ? own(json, field.name) : value;
}
