import {
  type DocumentNode,
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  isAbstractType,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
} from "graphql";
import type { SchemaModule } from "../document/schema-module.ts";
import { keyOf, sameFields } from "./identity.ts";
import { reachOf } from "./reach.ts";

type KeyEntry = SchemaModule["keys"][string];

/** Sorted by code unit, so that neither the order of the sources nor the locale shows in the output. */
export function sortedRecord<Value>(entries: Iterable<readonly [string, Value]>): Record<string, Value> {
  return Object.fromEntries([...entries].sort(([one], [other]) => (one < other ? -1 : 1)));
}

function fieldTypesOf(type: GraphQLNamedType): [name: string, type: GraphQLNamedType][] {
  if (!("getFields" in type)) return [];
  const fields: Readonly<Record<string, { readonly type: GraphQLType }>> = type.getFields();
  return Object.entries(fields).map(([name, field]) => [name, getNamedType(field.type)]);
}

function keyEntryOf(schema: GraphQLSchema, type: GraphQLNamedType): KeyEntry | undefined {
  if (isObjectType(type)) {
    const key = keyOf(type);
    return key && { fields: key.fields, ...(key.scope && key.scope !== "TYPE" && { scope: key.scope }) };
  }
  if (!isInterfaceType(type)) return undefined;
  const keys = schema.getPossibleTypes(type).map(keyOf);
  const [first] = keys;
  if (!first || !keys.every((key) => key && sameFields(key, first))) return undefined;
  return first.fields.every((name) => name in type.getFields())
    ? { fields: first.fields.toSorted() }
    : undefined;
}

/** The keyed types and custom scalars, and every type from which one of them can be reached. */
function typesThatMatter(schema: GraphQLSchema, types: readonly GraphQLNamedType[]): Set<GraphQLNamedType> {
  const referrers = new Map<GraphQLNamedType, GraphQLNamedType[]>(types.map((type) => [type, []]));
  for (const type of types) {
    for (const [, target] of fieldTypesOf(type)) referrers.get(target)?.push(type);
    if (!isAbstractType(type)) continue;
    for (const member of schema.getPossibleTypes(type)) referrers.get(member)?.push(type);
  }
  const matter = new Set(
    types.filter((type) =>
      isScalarType(type) ? !isSpecifiedScalarType(type) : isObjectType(type) && keyOf(type),
    ),
  );
  for (const type of matter) for (const referrer of referrers.get(type) ?? []) matter.add(referrer);
  return matter;
}

/** What the client needs of a schema; with `documents`, only what it needs to run those. */
export function buildModule(schema: GraphQLSchema, documents?: readonly DocumentNode[]): SchemaModule {
  const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
  const matter = typesThatMatter(schema, types);
  const reach = documents && reachOf(schema, documents);
  const wanted = (name: string): boolean => reach?.has(name) ?? true;

  function byType<Value>(describe: (type: GraphQLNamedType) => Value | undefined): Record<string, Value> {
    return sortedRecord(
      types.flatMap((type) => {
        const value = wanted(type.name) ? describe(type) : undefined;
        return value === undefined ? [] : [[type.name, value] as const];
      }),
    );
  }

  const query = schema.getQueryType()?.name;
  const mutation = schema.getMutationType()?.name;
  const subscription = schema.getSubscriptionType()?.name;
  return {
    version: 1,
    roots: { ...(query && { query }), ...(mutation && { mutation }), ...(subscription && { subscription }) },
    keys: byType((type) => keyEntryOf(schema, type)),
    possibleTypes: byType((type) =>
      isAbstractType(type)
        ? schema
            .getPossibleTypes(type)
            .map((member) => member.name)
            .sort()
        : undefined,
    ),
    fields: byType((type) => {
      const fields = fieldTypesOf(type).filter(
        ([name, target]) => matter.has(target) && wanted(`${type.name}.${name}`),
      );
      return fields.length > 0
        ? sortedRecord(fields.map(([name, target]) => [name, target.name]))
        : undefined;
    }),
  };
}
