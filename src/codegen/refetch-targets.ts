import { type GraphQLObjectType, type GraphQLSchema, isCompositeType, isNonNullType } from "graphql";
import type { CompileOptions } from "../document/augment.ts";
import { type Definition, directive, type Group, isField } from "../document/definition.ts";
import type { RefetchTarget } from "../document/refetch.ts";
import { NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import { objectTypesOf } from "./identity.ts";
import { anchorsAt, fetchableTypes, type Place, walkPlaces } from "./places.ts";
import { nodeTypesOf } from "../document/schema-module.ts";

export interface Refetch {
  readonly fragment: Definition;
  readonly target: RefetchTarget;
}

/** Every refetch that can start from a ref of an operation, of a fragment with parameters or `@refetchable`. */
export function refetchesIn(
  schema: GraphQLSchema,
  operation: Definition,
  options: CompileOptions,
): Refetch[] {
  const refetches: Refetch[] = [];
  walkPlaces(schema, operation, {
    place(place) {
      for (const { node, types } of place.selected) {
        const fragment = isField(node) ? undefined : refetchableOf(node);
        if (!fragment) continue;
        const hasPath = operation.kind === "query" && place.path.length > 0;
        // The client also goes without the path once that no longer leads to the object in its store.
        const targets = [
          ...pathless(schema, types),
          ...(hasPath ? byPath(schema, place, types, options) : NONE),
        ];
        for (const target of targets) refetches.push({ fragment, target });
      }
    },
  });
  return refetches;
}

/** Every refetch of a fragment on a ref that no operation gave, such as one written by hand. */
export function refetchesOf(schema: GraphQLSchema, fragment: Definition): Refetch[] {
  const type = schema.getType(fragment.on!);
  const types = isCompositeType(type) ? objectTypesOf(schema, type) : NONE;
  return pathless(schema, types).map((target) => ({ fragment, target }));
}

function refetchableOf({ fragment, on, selections }: Group): Definition | undefined {
  if (fragment?.template) return fragment.template;
  if (!fragment || !directive(fragment, "refetchable")) return undefined;
  return {
    kind: "fragment",
    name: fragment.name,
    on,
    directives: fragment.directives,
    variables: NONE,
    selections,
  };
}

function pathless(schema: GraphQLSchema, types: readonly GraphQLObjectType[]): RefetchTarget[] {
  const fetchable = fetchableTypes(schema);
  return types.flatMap((type): RefetchTarget[] => {
    if (type === schema.getQueryType()) return ["root"];
    return fetchable.includes(type) ? [{ node: type.name }] : [];
  });
}

/** The cuts of `byId` and `byPath` in the client: through an anchor, as written, or to one later page. */
function byPath(
  schema: GraphQLSchema,
  place: Place,
  types: readonly GraphQLObjectType[],
  { schema: module, identity }: CompileOptions,
): RefetchTarget[] {
  const { path, pagings } = place;
  const known = nodeTypesOf(module);
  const anchors = anchorsAt(schema, place, types)?.filter(({ typename }) => known.includes(typename)) ?? NONE;
  const anchored = anchors.map((anchor) => ({ path, anchor }));
  const hasSureId = (type: GraphQLObjectType): boolean =>
    known.includes(type.name) &&
    own(identity, type.name) === undefined &&
    own(module?.keys, type.name)?.fields.join() === "id" &&
    isNonNullType(type.getFields()["id"]?.type);
  // Such an object is always its own anchor. The other cuts would multiply with each fragment above it.
  if (place.above && types.every(hasSureId))
    return anchored.filter(({ anchor }) => anchor.depth === path.length);
  if (place.isBelowLocal) return anchored;
  // A connection itself is on no page.
  const paged = pagings.filter(({ index }) => index < path.length - 1).map((paging) => ({ path, paging }));
  return [...anchored, { path }, ...paged];
}
