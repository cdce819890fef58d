// The schema's side of `client/requests/routes.ts`. The client cuts an operation by the data that it has, and this
// lists each cut that some data could lead to. `test/cli/fetching-manifests.test.ts` keeps the two in step.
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
import {
  type Definition,
  directive,
  type Field,
  isField,
  isLocal,
  type Selection,
} from "../document/definition.ts";
import type { Anchor, NarrowTarget } from "../document/narrow.ts";
import { ensure } from "../support/collections.ts";
import { keyOf, objectTypesOf } from "./identity.ts";

interface Scope {
  readonly parent: GraphQLCompositeType;
  /** The object types that meet every condition on the way. */
  readonly types: readonly GraphQLObjectType[];
}

export interface Scoped<Node extends Selection = Selection> extends Scope {
  readonly node: Node;
}

type Paging = NonNullable<NarrowTarget["paging"]>;

/** The objects at one path of response keys. */
export interface Place {
  readonly path: readonly string[];
  /** All that is selected on them: fields, fragments, and what those hold. */
  readonly selected: readonly Scoped[];
  /** The anchors above it since the last list or local field; nothing in a query that has had neither. */
  readonly above: readonly Anchor[] | undefined;
  /** Each `@connection` field on the path, in each direction that it can be paged. */
  readonly pagings: readonly Paging[];
  /** A `@client` field is on the path, so no server can follow that. */
  readonly isBelowLocal: boolean;
}

function flatten(schema: GraphQLSchema, selections: readonly Selection[], scope: Scope): Scoped[] {
  return selections.flatMap((node): Scoped[] => {
    if (isField(node)) return [{ ...scope, node }];
    const parent = node.on ? schema.getType(node.on) : scope.parent;
    if (!isCompositeType(parent)) return [];
    const inner = {
      parent,
      types: objectTypesOf(schema, parent).filter((type) => scope.types.includes(type)),
    };
    return [{ ...inner, node }, ...flatten(schema, node.selections, inner)];
  });
}

function fieldsAt({ selected }: Place): Scoped<Field>[] {
  return selected.filter((each): each is Scoped<Field> => isField(each.node));
}

function definitionOf({ parent, node }: Scoped<Field>): GraphQLField<unknown, unknown> | undefined {
  return isUnionType(parent) ? undefined : parent.getFields()[node.name];
}

function inside(schema: GraphQLSchema, field: Scoped<Field>): Scoped[] {
  const parent = getNamedType(definitionOf(field)?.type);
  if (!isCompositeType(parent)) return [];
  return flatten(schema, field.node.selections ?? [], { parent, types: objectTypesOf(schema, parent) });
}

/** The directions in which a field can be paged, as values of `backward`. */
function directionsOf(field: Scoped<Field>): boolean[] {
  if (!directive(field.node, "connection") || isLocal(field.node)) return [];
  const takes = (name: string): boolean => !!definitionOf(field)?.args.some((each) => each.name === name);
  return [false, true].filter((backward) =>
    (backward ? ["last", "before"] : ["first", "after"]).every(takes),
  );
}

/** The types that `node(id:)` can give. */
export function fetchableTypes(schema: GraphQLSchema): readonly GraphQLObjectType[] {
  const type = getNamedType(schema.getQueryType()?.getFields()["node"]?.type);
  return isCompositeType(type) ? objectTypesOf(schema, type) : [];
}

/**
 * The objects through which `node(id:)` can reach a place where it has one of `types`; nothing if its path can be
 * sent again. The client picks its anchor from the data, so each one that some response could lead to is listed.
 */
export function anchorsAt(
  schema: GraphQLSchema,
  place: Place,
  types: readonly GraphQLObjectType[],
): Anchor[] | undefined {
  if (!place.above) return undefined;
  const ids = fieldsAt(place).filter(({ node }) => node.name === "id");
  const hasId = (type: GraphQLObjectType): boolean =>
    keyOf(schema, type)?.fields.includes("id") || ids.some((field) => field.types.includes(type));
  const own = fetchableTypes(schema).filter((type) => types.includes(type) && hasId(type));
  return [...place.above, ...own.map((type) => ({ depth: place.path.length, typename: type.name }))];
}

/** One response key of a place that leads to objects. */
export interface Branch {
  readonly path: readonly string[];
  readonly anchors: readonly Anchor[] | undefined;
  /** For a `@connection`: the values that `backward` can have. */
  readonly directions: readonly boolean[];
}

/** Calls back for each place of an operation, and for each way on from there. */
export function walkPlaces(
  schema: GraphQLSchema,
  operation: Definition,
  visitor: { place?(place: Place): void; branch?(branch: Branch): void },
): void {
  function walk(place: Place): void {
    visitor.place?.(place);
    const byAlias = new Map<string, Scoped<Field>[]>();
    for (const field of fieldsAt(place)) ensure(byAlias, field.node.alias, () => []).push(field);
    for (const [alias, merged] of byAlias) {
      const definition = merged
        .filter(({ node }) => node.selections)
        .map(definitionOf)
        .find(Boolean);
      if (!definition) continue;
      const path = [...place.path, alias];
      const anchors = anchorsAt(
        schema,
        place,
        merged.flatMap(({ types }) => types),
      );
      const directions = [...new Set(merged.flatMap(directionsOf))];
      visitor.branch?.({ path, anchors, directions });
      const local = merged.some(({ node }) => isLocal(node));
      walk({
        path,
        selected: merged.flatMap((field) => inside(schema, field)),
        above: local || isListType(getNullableType(definition.type)) ? [] : anchors,
        isBelowLocal: local || place.isBelowLocal,
        pagings: [
          ...place.pagings,
          ...directions.map((backward) => ({ index: place.path.length, backward })),
        ],
      });
    }
  }

  const roots = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
    fragment: undefined,
  };
  const root = roots[operation.kind];
  if (!root) return;
  const selected = flatten(schema, operation.selections, { parent: root, types: [root] });
  walk({
    path: [],
    selected,
    above: operation.kind === "query" ? undefined : [],
    pagings: [],
    isBelowLocal: false,
  });
}
