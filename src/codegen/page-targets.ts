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
import type { PageTarget } from "../document/narrow.ts";
import { keyOf, objectTypesOf } from "./identity.ts";

interface Scope {
  readonly parent: GraphQLCompositeType;
  /** The object types that meet every condition on the way. */
  readonly types: readonly GraphQLObjectType[];
}

interface ScopedField extends Scope {
  readonly node: Field;
}

type Anchor = NonNullable<PageTarget["anchor"]>;

function fieldsIn(schema: GraphQLSchema, selections: readonly Selection[], scope: Scope): ScopedField[] {
  return selections.flatMap((node) => {
    if (isField(node)) return { ...scope, node };
    const parent = node.on ? schema.getType(node.on) : scope.parent;
    if (!isCompositeType(parent)) return [];
    const types = objectTypesOf(schema, parent).filter((type) => scope.types.includes(type));
    return fieldsIn(schema, node.selections, { parent, types });
  });
}

function definitionOf({ parent, node }: ScopedField): GraphQLField<unknown, unknown> | undefined {
  return isUnionType(parent) ? undefined : parent.getFields()[node.name];
}

/** Whether an object of this type can have an `id` in the response. */
function hasId(schema: GraphQLSchema, type: GraphQLObjectType, fields: readonly ScopedField[]): boolean {
  return (
    keyOf(schema, type)?.fields.includes("id") ||
    fields.some(({ node, types }) => node.name === "id" && types.includes(type))
  );
}

/**
 * Every page request that `loadNext` and `loadPrevious` can make from an operation. The client picks
 * its anchor from the data, so each one that some response could lead to is listed.
 */
export function pageTargets(schema: GraphQLSchema, operation: Definition): PageTarget[] {
  const nodeType = getNamedType(schema.getQueryType()?.getFields()["node"]?.type);
  const fetchable = new Set(isCompositeType(nodeType) ? objectTypesOf(schema, nodeType) : []);
  const targets: PageTarget[] = [];

  function inside(field: ScopedField): ScopedField[] {
    const parent = getNamedType(definitionOf(field)?.type);
    if (!isCompositeType(parent)) return [];
    const scope = { parent, types: objectTypesOf(schema, parent) };
    return fieldsIn(schema, field.node.selections ?? [], scope);
  }

  /** `above` holds the anchors since the last list; it is absent while the path itself can be sent again. */
  function walk(
    fields: readonly ScopedField[],
    parentPath: readonly string[],
    above?: readonly Anchor[],
  ): void {
    const walked = new Set<string>();
    for (const field of fields) {
      const definition = definitionOf(field);
      if (!definition || !field.node.selections) continue;
      const path = [...parentPath, field.node.alias];
      const merged = fields.filter(({ node }) => node.alias === field.node.alias);
      const anchors = above && [
        ...above,
        ...[...new Set(merged.flatMap((each) => each.types))]
          .filter((type) => fetchable.has(type) && hasId(schema, type, fields))
          .map((type) => ({ depth: parentPath.length, typename: type.name })),
      ];

      if (directive(field.node, "connection")) {
        for (const backward of [false, true]) {
          const needed = backward ? ["last", "before"] : ["first", "after"];
          if (!needed.every((name) => definition.args.some((argument) => argument.name === name))) continue;
          for (const anchor of anchors ?? [undefined]) targets.push({ path, backward, anchor });
        }
      }
      if (walked.has(field.node.alias)) continue;
      walked.add(field.node.alias);
      walk(merged.flatMap(inside), path, isListType(getNullableType(definition.type)) ? [] : anchors);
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
    });
    walk(fields, [], operation.kind === "query" ? undefined : []);
  }
  return targets;
}
