import {
  type DocumentNode,
  getNamedType,
  getNullableType,
  type GraphQLAbstractType,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  isAbstractType,
  isInterfaceType,
  isIntrospectionType,
  isListType,
  isObjectType,
  isRequiredArgument,
  isScalarType,
  isSpecifiedScalarType,
} from "graphql";
import type { SchemaModule } from "../document/schema-module.ts";
import { isSparedRoot } from "./default-key.ts";
import { keyOf, sameFields } from "./identity.ts";
import { oddOwnersOf } from "./odd-keys.ts";
import { reachOf } from "./reach.ts";

type KeyEntry = SchemaModule["keys"][string];

/** Sorted by code unit, so that neither the order of the sources nor the locale shows in the output. */
function sortedRecord<Value>(entries: Iterable<readonly [string, Value]>): Record<string, Value> {
  return Object.fromEntries([...entries].sort(([one], [other]) => (one < other ? -1 : 1)));
}

interface TypedField {
  readonly name: string;
  /** The field's type, without its lists. */
  readonly target: GraphQLNamedType;
  readonly depth: number;
}

function listDepthOf(type: GraphQLType): number {
  const nullable = getNullableType(type);
  return isListType(nullable) ? 1 + listDepthOf(nullable.ofType) : 0;
}

function fieldsOf(type: GraphQLNamedType): TypedField[] {
  if (!("getFields" in type)) return [];
  const fields: Readonly<Record<string, { readonly type: GraphQLType }>> = type.getFields();
  return Object.entries(fields).map(([name, field]) => ({
    name,
    target: getNamedType(field.type),
    depth: listDepthOf(field.type),
  }));
}

function isCustomScalar(type: GraphQLNamedType): boolean {
  return isScalarType(type) && !isSpecifiedScalarType(type);
}

/** What `node(id:)` gives, if the client can call it as it does: with an `ID!` and nothing else. */
function nodeTypeOf(schema: GraphQLSchema): GraphQLAbstractType | undefined {
  const field = schema.getQueryType()?.getFields()["node"];
  const id = field?.args.find(({ name }) => name === "id");
  if (!field || !id || String(getNullableType(id.type)) !== "ID") return undefined;
  if (field.args.some((argument) => argument !== id && isRequiredArgument(argument))) return undefined;
  const type = getNullableType(field.type);
  return isAbstractType(type) ? type : undefined;
}

function keyEntryOf(schema: GraphQLSchema, type: GraphQLNamedType): KeyEntry | undefined {
  if (isObjectType(type)) {
    const key = keyOf(schema, type);
    return key && { fields: key.fields, ...(key.scope && key.scope !== "TYPE" && { scope: key.scope }) };
  }
  if (!isInterfaceType(type)) return undefined;
  // Some query roots are Nodes. Counting them would make each selection of a Node list every member's key.
  const keys = schema
    .getPossibleTypes(type)
    .filter((member) => keyOf(schema, member) || !isSparedRoot(schema, member))
    .map((member) => keyOf(schema, member));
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
    for (const { target } of fieldsOf(type)) referrers.get(target)?.push(type);
    if (!isAbstractType(type)) continue;
    for (const member of schema.getPossibleTypes(type)) referrers.get(member)?.push(type);
  }
  const matter = new Set(
    types.filter((type) => isCustomScalar(type) || (isObjectType(type) && keyOf(schema, type))),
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

  const keptFieldsOf = (type: GraphQLNamedType): TypedField[] =>
    fieldsOf(type).filter(({ name, target }) => matter.has(target) && wanted(`${type.name}.${name}`));

  function byField<Value>(
    describe: (field: TypedField) => Value | undefined,
  ): Record<string, Record<string, Value>> {
    return byType((type) => {
      const entries = keptFieldsOf(type).flatMap((field) => {
        const value = describe(field);
        return value === undefined ? [] : [[field.name, value] as const];
      });
      return entries.length > 0 ? sortedRecord(entries) : undefined;
    });
  }

  const node = nodeTypeOf(schema);
  const abstractTypes = types.filter(isAbstractType).filter((type) => wanted(type.name) || type === node);
  const membersOf = (type: GraphQLAbstractType): string[] =>
    schema
      .getPossibleTypes(type)
      .map((member) => member.name)
      .sort();
  const hasScalars = types.flatMap(keptFieldsOf).some(({ target }) => isCustomScalar(target));
  const lists = byField(({ target, depth }) => (isCustomScalar(target) && depth > 0 ? depth : undefined));

  const keys = byType((type) => keyEntryOf(schema, type));
  const keyNames = new Set(Object.values(keys).flatMap(({ fields }) => fields));
  // The commonest type is that of the whole schema, so pruning does not change which types are odd.
  const oddKeys = [...keyNames]
    .map((name) => [name, oddOwnersOf(schema, name).filter(wanted)] as const)
    .filter(([, owners]) => owners.length > 0);

  const query = schema.getQueryType()?.name;
  const mutation = schema.getMutationType()?.name;
  const subscription = schema.getSubscriptionType()?.name;
  return {
    version: 1,
    roots: { ...(query && { query }), ...(mutation && { mutation }), ...(subscription && { subscription }) },
    ...(node && { node: node.name }),
    keys,
    oddKeys: sortedRecord(oddKeys),
    possibleTypes: sortedRecord(abstractTypes.map((type) => [type.name, membersOf(type)])),
    fields: byField(({ target }) => target.name),
    ...(hasScalars && { lists }),
  };
}

/** The module as release 0.1.0 wrote it from the same input, which the client still takes. */
export function buildFirstModule(schema: GraphQLSchema, documents?: readonly DocumentNode[]): SchemaModule {
  const { version, roots, keys, possibleTypes, fields } = buildModule(schema, documents);
  const reach = documents && reachOf(schema, documents);
  const reached = Object.entries(possibleTypes).filter(([name]) => reach?.has(name) ?? true);
  return { version, roots, keys, possibleTypes: sortedRecord(reached), fields };
}
