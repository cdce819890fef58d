import { isLocal } from "../document/definition.ts";
import type { Field } from "../document/definition.ts";
import { scalarOf } from "../document/scalars.ts";
import type { IdentityScope } from "../document/schema-module.ts";
import { evaluate } from "../document/variables.ts";
import { NONE, ensure } from "../support/collections.ts";
import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { activeDirective, isDelayed } from "./directives.ts";
import { connectionKey, storageKey } from "./storage-key.ts";
import type { Decisions, PageWindow, Plan, Shape, ShapeField, Use } from "./types.ts";
import { cursorStretch, offsetStretch, PAGE_FACTS } from "./window.ts";
import { queryRootName } from "./type-knowledge.ts";

/** The selections of one response key. */
export interface MergedField {
  /** Tells these selections from any others of the plan. */
  places: string;
  readonly uses: Use<Field>[];
}

export interface ShapeSource {
  readonly plan: Plan;
  readonly typename: string;
  readonly root: boolean;
  planBelow(field: MergedField, window: PageWindow | undefined): Plan;
}

export function buildShape(source: ShapeSource, merged: Iterable<MergedField>, decisions: Decisions): Shape {
  const fields: ShapeField[] = [];
  const keys = new Map<string, "leaf" | "link">();
  for (const each of merged) {
    // Below the root every object has its `__typename`, selected or not.
    if (each.uses[0]!.node.alias === "__typename" && !source.root) continue;
    const field = buildField(source, each);
    fields.push(field);
    if (field.plan || !keys.has(field.key)) keys.set(field.key, field.plan ? "link" : "leaf");
    if (field.plainKey) keys.set(field.plainKey, "link");
  }
  return { ...decisions, plan: source.plan, typename: source.typename, fields, keys, identity: undefined };
}

function buildField(source: ShapeSource, merged: MergedField): ShapeField {
  const { typename, root } = source;
  const { context, window: outer } = source.plan;
  const { uses } = merged;
  const { node } = uses[0]!;
  const { name, alias } = node;
  const args = evaluate(node.args, context.variables.values);
  const directed = uses.some((use) => use.node.directives.length > 0);
  const marks = (mark: string): readonly (JsonObject | undefined)[] =>
    directed ? uses.map((use) => activeDirective(context, use.node, mark)) : NONE;
  const connections = marks("connection");
  const connection = connections.find(Boolean);
  const identity = marks("identity").find(Boolean);
  const policies = context.options.fields;
  const owner = typename === context.types.queryRoot ? queryRootName(context.options.schema) : typename;
  const policy = policies && own(policies, `${owner}.${name}`);

  let ordinaryKey = name;
  // The root of a mutation or event holds one response, so the response key is name enough.
  if (root && context.isOwnRoot(typename)) ordinaryKey = alias;
  else if (node.args.length) ordinaryKey = storageKey(name, args, policy);

  const stretch = connection ? cursorStretch(args) : policy?.paging && offsetStretch(args, policy.paging);
  const opened: PageWindow | undefined = stretch && { ...stretch, alias, needs: () => plan?.whole };
  const wraps = !!opened?.lists.length;
  const inherits = name === "pageInfo" && outer?.by === "cursor";
  const below = wraps ? opened : inherits ? outer : undefined;
  const plan: Plan | undefined = node.selections && source.planBelow(merged, below);
  const window = opened && !wraps ? opened : outer?.lists.includes(name) ? outer : undefined;
  const describes = outer?.by === "cursor" && PAGE_FACTS.includes(name) ? outer : undefined;
  const plainKey = connection && !connections.every(Boolean) ? ordinaryKey : undefined;
  const local = directed && uses.every((use) => isLocal(use.node));
  if (local) context.types.sawLocalField(owner, name);
  const scalar = plan ? undefined : scalarOf(typename, name, context.options);

  return {
    name,
    alias,
    key: connection ? connectionKey(name, args, connection, policy) : ordinaryKey,
    args,
    uses,
    plan,
    hidden: uses.every((use) => use.node.hidden),
    local,
    required: uses.some((use) => !use.node.hidden && !use.part),
    inherited: alias in Object.prototype,
    streamed: directed && uses.some((use) => isDelayed(context, use.node, "stream")),
    window,
    describes,
    plainKey,
    scalar,
    policy,
    identity: identity && ((identity.scope ?? "TYPE") as IdentityScope),
    direct: !local && !(policy ?? scalar ?? window ?? describes ?? plainKey),
  };
}

/** A field's value in a response. One written by hand has an added key field under its own name. */
export function valueIn(
  json: JsonObject,
  field: Pick<ShapeField, "alias" | "name" | "hidden" | "inherited">,
): unknown {
  const value = field.inherited ? own(json, field.alias) : json[field.alias];
  return value === undefined && field.hidden ? own(json, field.name) : value;
}

/** From this many fields on, it is quicker to go by the keys that a part has. */
const MANY_FIELDS = 32;

const fieldsByAlias = new WeakMap<Shape, Map<string, ShapeField>>();

/** The fields of a shape that may have a value in a later part. */
export function fieldsFor(shape: Shape, json: JsonObject): readonly ShapeField[] {
  if (shape.fields.length < MANY_FIELDS) return shape.fields;
  const byAlias = ensure(
    fieldsByAlias,
    shape,
    () => new Map(shape.fields.map((field) => [field.alias, field])),
  );
  return Object.keys(json).flatMap((alias) => byAlias.get(alias) ?? []);
}
