import { checkDepth, isList, isPlain, own } from "../support/json.ts";
import { listsOfField, serializeItem } from "./scalars.ts";
import type { ScalarOptions } from "./scalars.ts";
import { hasToJson, isInvalidDate, isMadeOfFields, isOpaqueFile, markAsInstance } from "./value-kinds.ts";

/** The keys and list positions from a variable down to a value in it. */
export type ValuePath = (string | number)[];

/**
 * A value of the named input or scalar type, with each custom scalar in it in JSON form.
 * @param lists How many lists wrap the type. Any further array is the scalar's own.
 * @param path Follows the walk, so that after a throw it leads to the value at fault.
 */
export function serialize(
  value: unknown,
  type: string | undefined,
  options: ScalarOptions,
  lists = Infinity,
  path: ValuePath = [],
): unknown {
  if (value === null || value === undefined || !type) return value;
  const scalar = own(options.scalars, type);
  const fields = own(options.schema?.fields, type);
  if (!scalar && !fields) return value;

  function below(step: string | number, item: unknown, itemType: string | undefined, itemLists: number) {
    path.push(step);
    checkDepth(path.length, "A JSON value");
    const serialized = serialize(item, itemType, options, itemLists, path);
    path.pop();
    return serialized;
  }

  if (isList(value) && (lists > 0 || !scalar)) {
    return value.map((item, index) => below(index, item, type, lists - 1));
  }
  if (scalar) {
    // It is left for the caller to report, since a serializer might turn it into a null that looks meant.
    if (isInvalidDate(value)) return value;
    return inLists(serializeItem(scalar, value), lists);
  }
  if (!isMadeOfFields(value) || isOpaqueFile(value)) return value;
  // An instance with `toJSON` chooses its own form.
  if (!isPlain(value) && hasToJson(value)) return value;
  const input = Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      name,
      below(name, item, own(fields, name), listsOfField(type, name, options)),
    ]),
  );
  return isPlain(value) ? input : markAsInstance(input);
}

/** A server takes one value for a list of one, but it would take a scalar's array for the list itself. */
function inLists(json: unknown, lists: number): unknown {
  if (lists <= 0 || lists === Infinity || !isList(json)) return json;
  return inLists([json], lists - 1);
}
