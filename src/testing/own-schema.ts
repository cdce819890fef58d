import * as graphql from "graphql";
import type { GraphQLFieldConfig, GraphQLNamedType, GraphQLSchema, GraphQLType } from "graphql";
import { ensure } from "../support/collections.ts";

// graphql ships as CommonJS and as ES modules, and each copy refuses the other's objects.
// Vitest gives one copy to a test and the other to the packages that the test imports.

const rebuilt = new WeakMap<GraphQLSchema, GraphQLSchema>();

const classOf = (value: unknown): unknown => Reflect.get(Object(value), Symbol.toStringTag);

/** Whether a value is a schema of any copy of graphql. */
export function isSchema(value: unknown): value is GraphQLSchema {
  return classOf(value) === "GraphQLSchema";
}

/** The schema, or an equal one with the same resolvers if another copy of graphql has made it. */
export function ownSchema(schema: GraphQLSchema): GraphQLSchema {
  const isOwn: boolean = schema instanceof graphql.GraphQLSchema;
  return isOwn ? schema : ensure(rebuilt, schema, () => rebuild(schema));
}

function mapValues<From, To>(
  object: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
}

function rebuild(schema: GraphQLSchema): GraphQLSchema {
  const builtIn = [...graphql.specifiedScalarTypes, ...graphql.introspectionTypes];
  const named = new Map<string, GraphQLNamedType>(builtIn.map((type) => [type.name, type]));

  function own<Type extends GraphQLType>(type: Type): Type {
    if (!("ofType" in type)) return ensure(named, type.name, () => rebuildType(type)) as Type;
    const inner = own(type.ofType) as graphql.GraphQLNullableType;
    const isList = classOf(type) === "GraphQLList";
    return (isList ? new graphql.GraphQLList(inner) : new graphql.GraphQLNonNull(inner)) as Type;
  }

  const retyped = <Config extends { type: GraphQLType }>(config: Config): Config => ({
    ...config,
    type: own(config.type),
  });

  function outputField(
    parentType: graphql.GraphQLObjectType,
    field: GraphQLFieldConfig<unknown, unknown>,
  ): typeof field {
    // A resolver may look into `info` with its own copy of graphql, so it gets the types that it knows.
    const asWritten =
      (resolver = graphql.defaultFieldResolver): typeof resolver =>
      (source, args, context, info) =>
        resolver(source, args, context, { ...info, schema, parentType, returnType: field.type });
    return {
      ...retyped(field),
      args: mapValues(field.args ?? {}, retyped),
      resolve: asWritten(field.resolve),
      subscribe: asWritten(field.subscribe),
    };
  }

  function withFields(type: graphql.GraphQLObjectType): graphql.GraphQLObjectTypeConfig<unknown, unknown> {
    const config = type.toConfig();
    return {
      ...config,
      interfaces: () => config.interfaces.map(own),
      fields: () => mapValues(config.fields, (field) => outputField(type, field)),
    };
  }

  function rebuildType(type: GraphQLNamedType): GraphQLNamedType {
    switch (classOf(type)) {
      case "GraphQLObjectType":
        return new graphql.GraphQLObjectType(withFields(type as graphql.GraphQLObjectType));
      case "GraphQLInterfaceType":
        return new graphql.GraphQLInterfaceType(withFields(type as graphql.GraphQLObjectType) as never);
      case "GraphQLUnionType": {
        const config = (type as graphql.GraphQLUnionType).toConfig();
        return new graphql.GraphQLUnionType({ ...config, types: () => config.types.map(own) });
      }
      case "GraphQLInputObjectType": {
        const config = (type as graphql.GraphQLInputObjectType).toConfig();
        return new graphql.GraphQLInputObjectType({
          ...config,
          fields: () => mapValues(config.fields, retyped),
        });
      }
      case "GraphQLEnumType":
        return new graphql.GraphQLEnumType((type as graphql.GraphQLEnumType).toConfig());
      default:
        return new graphql.GraphQLScalarType((type as graphql.GraphQLScalarType).toConfig());
    }
  }

  const config = schema.toConfig();
  return new graphql.GraphQLSchema({
    ...config,
    query: config.query && own(config.query),
    mutation: config.mutation && own(config.mutation),
    subscription: config.subscription && own(config.subscription),
    types: config.types.map(own),
    directives: config.directives.map((directive) => {
      const { args, ...rest } = directive.toConfig();
      return new graphql.GraphQLDirective({ ...rest, args: mapValues(args, retyped) });
    }),
  });
}
