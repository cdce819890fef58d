import type { FieldPolicy, StoreOptions } from "../../plan/options.ts";
import { copy } from "../../support/json.ts";
import { digest } from "../storage.ts";

/**
 * A digest of all that decides where a value is stored and what it means. Data with another stamp is not read.
 * A function's text changes with each build, so only its presence counts.
 */
export function stampOf(options: StoreOptions, version: string | number, exclude: readonly string[]): string {
  const { identity = {}, defaultIdentity = true, autoId, schema, fields = {} } = options;
  const policies = Object.keys(fields)
    .sort()
    .map((name) => [name, describe(fields[name] ?? {})]);
  const keys = schema && [schema.roots, schema.keys, schema.possibleTypes];
  const all = [version, exclude.toSorted(), identity, defaultIdentity, autoId, keys, policies];
  return digest(JSON.stringify(copy(all, true)));
}

function describe(policy: FieldPolicy): unknown {
  const { keyArgs, paging, merge, initial } = policy;
  const pages = paging && [paging.offset, paging.limit, paging.list];
  return [keyArgs, pages, !!merge, !!policy.identify, initial !== undefined];
}
