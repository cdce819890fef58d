import {
  getNullableType,
  type GraphQLError,
  type GraphQLObjectType,
  GraphQLSchema,
  isLeafType,
  isObjectType,
  isRequiredArgument,
} from "graphql";
import { problem, warning } from "./problem.ts";

const EXTENSION = "tesseraDefaultKey";

/**
 * The same schema, in which `field` is the key of each type that declares none.
 * The schema carries it, because a validation rule is given nothing else.
 */
export function withDefaultKey(schema: GraphQLSchema, field: string | undefined): GraphQLSchema {
  if (field === undefined) return schema;
  const config = schema.toConfig();
  return new GraphQLSchema({ ...config, extensions: { ...config.extensions, [EXTENSION]: field } });
}

function nameOfDefaultKey(schema: GraphQLSchema): string | undefined {
  const name = schema.extensions[EXTENSION];
  return typeof name === "string" ? name : undefined;
}

/** A key would turn a payload's `query` field into a record apart from the root. */
function isRoot(schema: GraphQLSchema, type: GraphQLObjectType): boolean {
  return [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].includes(type);
}

/** Whether the type would have the default key, but for being a root. */
export function isSparedRoot(schema: GraphQLSchema, type: GraphQLObjectType): boolean {
  const name = nameOfDefaultKey(schema);
  return name !== undefined && name in type.getFields() && isRoot(schema, type);
}

/** The name of the default key, if the type has such a field and the client can select it as one value. */
export function defaultKeyOf(schema: GraphQLSchema, type: GraphQLObjectType): string | undefined {
  const name = nameOfDefaultKey(schema);
  const field = name === undefined ? undefined : type.getFields()[name];
  if (!field || isRoot(schema, type)) return undefined;
  return isLeafType(getNullableType(field.type)) && !field.args.some(isRequiredArgument) ? name : undefined;
}

/**
 * Reports a default key that no type has, and each type whose field of that name cannot be a key.
 * @param isKeyed Whether the type has a key from any source.
 */
export function checkDefaultKey(
  schema: GraphQLSchema,
  isKeyed: (type: GraphQLObjectType) => boolean,
): GraphQLError[] {
  const name = nameOfDefaultKey(schema);
  if (name === undefined) return [];
  const owners = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter((type) => !type.name.startsWith("__") && !isRoot(schema, type) && name in type.getFields());
  if (owners.length === 0) {
    const cause = `The default key is ${JSON.stringify(name)}, but no type has such a field.`;
    return [problem("default-key", undefined, cause, 'Name one field, such as "id".')];
  }
  return owners
    .filter((type) => !isKeyed(type))
    .map((type) =>
      warning(
        "default-key",
        type.getFields()[name]?.astNode,
        `"${type.name}" gets no key: its "${name}" is a list or an object, or requires an argument.`,
        "If the type has an identity, declare it with @typePolicy.",
      ),
    );
}
