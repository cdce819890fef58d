import { buildSchema, isAbstractType, isObjectType, Kind, parse } from "graphql";
import type { FieldNode, GraphQLSchema, SelectionNode, SelectionSetNode } from "graphql";
import { buildModule } from "../../src/codegen/build-module.ts";
import { VARIABLES } from "../proof/documents.ts";
import { printTypes } from "../proof/model.ts";
import type { Model } from "../proof/model.ts";
import type { Random } from "../proof/random.ts";

type Json = Record<string, unknown>;

/** One selection on an object. */
interface Use {
  readonly node: SelectionNode;
  /** The type conditions around it, and its own if it is a fragment. */
  readonly types: readonly string[];
  /** The selection set that it is in was run for this object, and no directive drops it. */
  readonly live: boolean;
  readonly deferred: boolean;
}

/** An object of a response, with all that the text selects at its path. */
export interface Sighting {
  readonly object: Json;
  readonly uses: readonly Use[];
  readonly holds: (type: string) => boolean;
}

/** The `if` of a directive, or undefined if the node lacks the directive. */
function flag(node: SelectionNode, name: string): boolean | undefined {
  const directive = node.directives?.find((each) => each.name.value === name);
  const value = directive?.arguments?.find((each) => each.name.value === "if")?.value;
  if (value?.kind === Kind.VARIABLE) return VARIABLES[value.name.value as "yes" | "no"];
  return value?.kind === Kind.BOOLEAN ? value.value : directive && true;
}

const keyOf = (node: FieldNode) => (node.alias ?? node.name).value;

/** Each object below the root of `data`, which is a whole response or else only its first payload. */
export function sightings(schema: GraphQLSchema, text: string, data: Json, whole: boolean): Sighting[] {
  const { definitions } = parse(text);
  const fragments = definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
  const operation = definitions.find((each) => each.kind === Kind.OPERATION_DEFINITION)!;
  const found: Sighting[] = [];

  function usesIn(set: SelectionSetNode, outer: Omit<Use, "node">): Use[] {
    return set.selections.flatMap((node) => {
      const live = outer.live && flag(node, "include") !== false && !flag(node, "skip");
      if (node.kind === Kind.FIELD) return { ...outer, node, live };
      const body =
        node.kind === Kind.INLINE_FRAGMENT
          ? node
          : fragments.find(({ name }) => name.value === node.name.value)!;
      const types = body.typeCondition ? [...outer.types, body.typeCondition.name.value] : outer.types;
      const use = { node, types, live, deferred: outer.deferred || !!flag(node, "defer") };
      return [use, ...usesIn(body.selectionSet, use)];
    });
  }

  function visit(object: Json, typename: string, uses: readonly Use[]): void {
    const holds = (name: string): boolean => {
      const [type, own] = [schema.getType(name), schema.getType(typename)];
      return type === own || (isAbstractType(type) && isObjectType(own) && schema.isSubType(type, own));
    };
    if (object !== data) found.push({ object, uses, holds });
    for (const [key, value] of Object.entries(object)) {
      const below = uses.flatMap(({ node, types, live, deferred }) => {
        if (node.kind !== Kind.FIELD || keyOf(node) !== key || !node.selectionSet) return [];
        const ran = live && types.every(holds) && (whole || !deferred);
        return usesIn(node.selectionSet, { types: [], live: ran, deferred: false });
      });
      if (!below.length) continue;
      for (const item of [value].flat(3) as (Json | null)[])
        if (item) visit(item, String(item.__typename), below);
    }
  }

  const root = schema.getRootType(operation.operation)!.name;
  visit(data, root, usesIn(operation.selectionSet, { types: [], live: true, deferred: false }));
  return found;
}

/** The conditions that the server had to test on an object. */
export function testedConditions({ uses, holds }: Sighting): Set<string> {
  const reached = uses.filter(({ live, types }) => live && types.slice(0, -1).every(holds));
  return new Set(reached.flatMap(({ types }) => types.slice(-1)));
}

/** The response keys, markers among them, that come at once if the condition holds, and never otherwise. */
export function evidenceFor(type: string, { uses, holds }: Sighting): string[] {
  const fields = uses.flatMap((use) =>
    use.node.kind === Kind.FIELD ? { ...use, key: keyOf(use.node) } : [],
  );
  return fields
    .filter(({ live, deferred, types }) => live && !deferred && types.every((on) => on === type || holds(on)))
    .map(({ key }) => key)
    .filter((key) => fields.every((other) => other.key !== key || other.types.includes(type)));
}

/** The model with `id` as the key of most types, so that the schema module has keys to add. */
export function withKeys(model: Model, random: Random, idTypes: readonly string[]): Model {
  const ids = new Map<string, string>();
  const keyed = new Set<string>();
  const types = new Map(model.types);
  for (const [name, type] of model.types) {
    if (type.kind === "union" || name === "Query" || name === "Mutation") continue;
    const others = type.fields.filter((field) => field !== "id" && field !== "sku");
    const ofMembers = new Set(type.members.map((member) => ids.get(member)));
    if (type.kind === "type") ids.set(name, random.pick(idTypes));
    else if (ofMembers.size === 1 && random.chance(0.7)) ids.set(name, [...ofMembers][0]!);
    if (type.kind === "type" && random.chance(0.85)) keyed.add(name);
    types.set(name, { ...type, fields: ids.has(name) ? ["id", ...others] : others });
  }
  const lines = printTypes({ types, fields: model.fields })
    .split("\n")
    .map((line) => {
      const name = line.split(" ")[1]!;
      return line.replace(/\{ id: ID!?/, `{ id: ${ids.get(name)}${keyed.has(name) ? " @identity" : ""}`);
    });
  const schema = buildSchema(`
    directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
    directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD
    directive @identity on FIELD_DEFINITION
    scalar JSON
    input Where { a: Int b: [String] }
    ${lines.join("\n")}
  `);
  // The world gives null for a nullable `id`, which most of these types would refuse.
  const fields = new Map(model.fields).set("id", { named: "ID", type: "ID!" });
  return { fields, types, schema, module: buildModule(schema), identity: {} };
}
