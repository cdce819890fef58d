import { copy, isList, own } from "../support/json.ts";
import type { SchemaModule } from "./schema-module.ts";

/**
 * Converts a custom scalar between its JSON form and the value that results hold.
 * @example
 * const DateTime: Scalar<Date, string> = { parse: (text) => new Date(text), serialize: (date) => date.toISOString() };
 */
export interface Scalar<Value = unknown, Json = unknown> {
  parse(json: Json): Value;
  serialize(value: Value): Json;
}

export interface ScalarOptions {
  readonly schema?: SchemaModule;
  readonly scalars?: Readonly<Record<string, Scalar>>;
}

/** Converts the whole value of one field, with its lists and nulls. Throws what the app's `Scalar` throws. */
export interface FieldScalar {
  /** The name of the scalar type. */
  readonly name: string;
  parse(json: unknown): unknown;
  serialize(value: unknown): unknown;
}

/**
 * The conversions for a field of an object type, if its type is one of the app's `scalars`.
 * @param entered How many of the field's lists the caller has gone into, to convert one item.
 */
export function scalarOf(
  typename: string,
  fieldName: string,
  options: ScalarOptions,
  entered = 0,
): FieldScalar | undefined {
  const name = own(own(options.schema?.fields, typename), fieldName);
  const scalar = own(options.scalars, name);
  if (name === undefined || !scalar) return undefined;
  const lists = listsOfField(typename, fieldName, options) - entered;
  return {
    name,
    parse: (json) => mapItems(json, lists, (item) => scalar.parse(item)),
    serialize: (value) => mapItems(value, lists, (item) => serializeItem(scalar, item)),
  };
}

// A module of release 0.1.0 does not tell a list from a scalar whose form is an array. With one, every array
// counts as a list, in variables too, so that `parse` and `serialize` remain each other's inverse.

/** How many lists wrap the scalar of a field. */
export function listsOfField(typename: string, fieldName: string, { schema }: ScalarOptions): number {
  if (!schema?.lists) return Infinity;
  return own(own(schema.lists, typename), fieldName) ?? 0;
}

/** How many lists there are in a variable's type, such as `[ID!]!`. */
export function listsOfType(type: string, { schema }: ScalarOptions): number {
  if (!schema?.lists) return Infinity;
  return type.lastIndexOf("[") + 1;
}

/** The JSON form of one value of a scalar. */
export function serializeItem(scalar: Scalar, value: unknown): unknown {
  try {
    // A serializer that sorts or edits its argument must not change the caller's value.
    return scalar.serialize(copy(value));
  } catch (error) {
    // A string that the serializer refuses is taken to be in JSON form already.
    if (typeof value === "string") return value;
    throw error;
  }
}

function mapItems(value: unknown, lists: number, convert: (item: unknown) => unknown): unknown {
  if (value === null || value === undefined) return value;
  if (lists > 0 && isList(value)) return value.map((item) => mapItems(item, lists - 1, convert));
  return convert(value);
}
