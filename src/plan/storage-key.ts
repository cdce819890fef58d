import { PAGING_ARGUMENTS } from "../document/narrow.ts";
import { NONE } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import type { FieldPolicy } from "./options.ts";

function keptArguments(
  args: JsonObject,
  only: readonly string[] | false | undefined,
  except: readonly string[],
): JsonObject {
  if (only === false) return {};
  const kept = Object.entries(args).filter(
    ([name]) => (!only || only.includes(name)) && !except.includes(name),
  );
  return Object.fromEntries(kept);
}

/** `name`, or `name[arguments]`. */
export function storageKey(name: string, args: JsonObject, policy?: FieldPolicy): string {
  const paging = policy?.paging;
  const kept = keptArguments(args, policy?.keyArgs, paging ? [paging.offset, paging.limit] : NONE);
  return Object.keys(kept).length ? name + JSON.stringify([kept]) : name;
}

/** `name[arguments, key]`, for a field with these arguments of `@connection`. */
export function connectionKey(
  name: string,
  args: JsonObject,
  connection: JsonObject,
  policy: FieldPolicy | undefined,
): string {
  const only = (connection.filters as string[] | undefined) ?? policy?.keyArgs;
  return name + JSON.stringify([keptArguments(args, only, PAGING_ARGUMENTS), connection.key ?? ""]);
}

export function fieldNameOf(key: string): string {
  return key.split("[", 1)[0]!;
}

export function argumentsOfKey(key: string): JsonObject {
  const start = key.indexOf("[");
  return start < 0 ? {} : JSON.parse(key.slice(start))[0];
}
