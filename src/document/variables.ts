import { failure, messageOf } from "../support/errors.ts";
import { copy, isList, isPlain, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Compiled } from "./compile.ts";
import type { Arguments } from "./definition.ts";
import { valueOf } from "./literals.ts";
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

export interface BoundVariables {
  /** What the request carries: the declared variables that the caller gave, serialized. */
  readonly given: JsonObject;
  /** With defaults applied. */
  readonly values: JsonObject;
  /** Equal for equal values, whatever the order of their keys. */
  readonly key: string;
}

/** The JSON form of a value of the named input or scalar type. */
export function serialize(value: unknown, type: string | undefined, options: ScalarOptions): unknown {
  if (value == null || !type) return value;
  if (isList(value)) return value.map((item) => serialize(item, type, options));
  const scalar = own(options.scalars, type);
  if (scalar) {
    try {
      return scalar.serialize(value);
    } catch (error) {
      // A string that the serializer refuses is taken to be in JSON form already.
      if (typeof value === "string") return value;
      throw error;
    }
  }
  const fields = own(options.schema?.fields, type);
  if (!fields || !isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, serialize(item, own(fields, name), options)]),
  );
}

export function bindVariables(
  document: Compiled,
  input: JsonObject | undefined,
  options: ScalarOptions,
): BoundVariables {
  const given: JsonObject = {};
  const values: JsonObject = Object.create(null);
  const refuse = (problem: string, cause?: unknown): Error =>
    failure(
      "DOCUMENT",
      `${document.name ?? "The operation"} ${problem}.`,
      process.env.NODE_ENV !== "production" &&
        "Pass a JSON value for it in `variables`; in a hook, set `skip` until you have one.",
      { cause },
    );
  for (const { name, type, fallback } of document.source.variables) {
    let value = copy(own(input, name), true);
    if (value !== undefined) {
      try {
        JSON.stringify((value = serialize(value, type.replace(/\W/g, ""), options)));
      } catch (cause) {
        throw refuse(`cannot serialize $${name}: ${messageOf(cause)}`, cause);
      }
      if (document.variables.some((each) => each.name === name)) given[name] = value;
    } else if (fallback) value = copy(valueOf(fallback), true);
    if (value == null && type.endsWith("!")) throw refuse(`needs the variable $${name} of type ${type}`);
    values[name] = value;
  }
  return { given, values, key: JSON.stringify(values) };
}

/** The arguments that have a value, with their keys in order. */
export function evaluate(args: Arguments, variables: JsonObject): JsonObject {
  if (!args.length) return {};
  const entries = args.map(([name, node]) => [name, valueOf(node, variables)]);
  return copy(Object.fromEntries(entries), true) as JsonObject;
}
