import {
  getNamedType,
  getNullableType,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  isCompositeType,
  isListType,
  isUnionType,
} from "graphql";
import { type Definition, directive, type Field, isField, type Selection } from "../document/definition.ts";
import type { PageTarget } from "../document/page.ts";
import { keyOf, objectTypesOf } from "./identity.ts";

interface Scope {
  readonly parent: GraphQLCompositeType;
  /** The object types that meet every condition on the way. */
  readonly types: readonly GraphQLObjectType[];
  readonly conditional: boolean;
}

interface ScopedField extends Scope {
  readonly node: Field;
}

/** An object on the path to a connection. */
interface Step {
  readonly depth: number;
  /** Its types that can have an `id` in the response. */
  readonly identified: readonly GraphQLObjectType[];
  /** It has an `id` whatever its type and the variables are. */
  readonly certain: boolean;
}

function fieldsIn(schema: GraphQLSchema, selections: readonly Selection[], scope: Scope): ScopedField[] {
  return selections.flatMap((node) => {
    const conditional = scope.conditional || !!(directive(node, "include") ?? directive(node, "skip"));
    if (isField(node)) return { ...scope, conditional, node };
    const parent = node.on ? schema.getType(node.on) : scope.parent;
    if (!isCompositeType(parent)) return [];
    const types = objectTypesOf(schema, parent).filter((type) => scope.types.includes(type));
    return fieldsIn(schema, node.selections, { parent, types, conditional });
  });
}

function definitionOf({ parent, node }: ScopedField): GraphQLField<unknown, unknown> | undefined {
  return isUnionType(parent) ? undefined : parent.getFields()[node.name];
}

function stepThrough(field: ScopedField, siblings: readonly ScopedField[], depth: number): Step {
  const ids = siblings.filter(({ node }) => node.name === "id");
  const selectedIn = (fields: ScopedField[]) => (type: GraphQLObjectType) =>
    fields.some(({ types }) => types.includes(type));
  return {
    depth,
    identified: field.types.filter((type) => selectedIn(ids)(type) || keyOf(type)?.fields.includes("id")),
    certain: field.types.every(selectedIn(ids.filter(({ conditional }) => !conditional))),
  };
}

/**
 * Every page request that `loadNext` and `loadPrevious` can make from an operation. The client picks
 * its anchor from the data, so each one that some response could lead to is listed.
 */
export function pageTargets(schema: GraphQLSchema, operation: Definition): PageTarget[] {
  const nodeType = getNamedType(schema.getQueryType()?.getFields()["node"]?.type);
  const fetchable = new Set(isCompositeType(nodeType) ? objectTypesOf(schema, nodeType) : []);
  const targets: PageTarget[] = [];

  function anchorsOf(steps: readonly Step[]): PageTarget["anchor"][] {
    const nearestCertain = steps.findLastIndex((step) => step.certain);
    return steps
      .slice(Math.max(nearestCertain, 0))
      .flatMap(({ depth, identified }) =>
        identified.filter((type) => fetchable.has(type)).map((type) => ({ depth, typename: type.name })),
      );
  }

  function inside(field: ScopedField): ScopedField[] {
    const parent = getNamedType(definitionOf(field)?.type);
    if (!isCompositeType(parent)) return [];
    const scope = { parent, types: objectTypesOf(schema, parent), conditional: field.conditional };
    return fieldsIn(schema, field.node.selections ?? [], scope);
  }

  /** `above` holds the objects since the last list; it is absent while the path itself can be sent again. */
  function walk(
    fields: readonly ScopedField[],
    parentPath: readonly string[],
    above?: readonly Step[],
  ): void {
    const walked = new Set<string>();
    for (const field of fields) {
      const definition = definitionOf(field);
      if (!definition || !field.node.selections) continue;
      const path = [...parentPath, field.node.alias];
      const merged = fields.filter(({ node }) => node.alias === field.node.alias);
      const types = [...new Set(merged.flatMap((each) => each.types))];
      const steps = above && [...above, stepThrough({ ...field, types }, fields, parentPath.length)];

      if (directive(field.node, "connection")) {
        for (const backward of [false, true]) {
          const needed = backward ? ["last", "before"] : ["first", "after"];
          if (!needed.every((name) => definition.args.some((argument) => argument.name === name))) continue;
          for (const anchor of steps ? anchorsOf(steps) : [undefined])
            targets.push({ path, backward, anchor });
        }
      }
      if (walked.has(field.node.alias)) continue;
      walked.add(field.node.alias);
      walk(merged.flatMap(inside), path, isListType(getNullableType(definition.type)) ? [] : steps);
    }
  }

  const roots = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
    fragment: undefined,
  };
  const root = roots[operation.kind];
  if (root) {
    const fields = fieldsIn(schema, operation.selections, {
      parent: root,
      types: [root],
      conditional: false,
    });
    walk(fields, [], operation.kind === "query" ? undefined : []);
  }
  return targets;
}
