import { checkDepth, isList, isPlain } from "../../support/json.ts";

/** A result's type, without `__typename` and the marks of masked spreads. */
export type AsInput<Value> = Value extends readonly (infer Item)[]
  ? AsInput<Item>[]
  : Value extends Record<string, unknown>
    ? {
        -readonly [Key in keyof Value as Exclude<Key, symbol | "__typename" | ` $${string}`>]: AsInput<
          Value[Key]
        >;
      }
    : Value;

/**
 * A deep copy without `__typename`, to send a result back as an input. It is not frozen, and is no ref.
 * Dates, files and other instances stay as they are.
 * @example save({ variables: { address: toInput(data.address) } });
 */
export function toInput<Value>(value: Value): AsInput<Value> {
  return withoutTypenames(value, 1) as AsInput<Value>;
}

function withoutTypenames(value: unknown, depth: number): unknown {
  checkDepth(depth, "The input");
  if (isList(value)) return value.map((item) => withoutTypenames(item, depth + 1));
  if (!isPlain(value)) return value;
  const fields = Object.entries(value).filter(([name]) => name !== "__typename");
  return Object.fromEntries(fields.map(([name, item]) => [name, withoutTypenames(item, depth + 1)]));
}
