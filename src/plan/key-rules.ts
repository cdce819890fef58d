import type { IdentityScope } from "../document/schema-module.ts";
import { own } from "../support/json.ts";
import type { KeyField, KeyRule, KeyRules, PlanContext } from "./types.ts";

/** Ids that are unique across types share this table. A typed table's name cannot look like it. */
const UNTYPED = "@";

/** The client adds a key only where it comes with its object, also beside a deferred selection of it. */
function isSureToCome({ uses }: KeyField): boolean {
  return !!uses?.some(({ node, part }) => node.hidden || !part);
}

/** How objects of a type are identified, given the fields selected on them. It takes note of `@identity`. */
export function keyRulesFor(
  { options, types }: Pick<PlanContext, "options" | "types">,
  typename: string,
  selected: readonly KeyField[],
): KeyRules {
  function rule(names: readonly string[], scope: IdentityScope = "TYPE", allowsObjects = false): KeyRule[] {
    const fields: KeyField[] = [];
    for (const name of names) {
      const named = selected.filter((field) => field.key === name && (allowsObjects || !field.plan));
      const field = named.find(isSureToCome) ?? named[0];
      if (!field) return [];
      fields.push(field);
    }
    return [{ table: scope === "TYPE" ? `${typename}:${names.join()}` : UNTYPED, fields }];
  }

  function expected(names: readonly string[], scope?: IdentityScope): KeyRules {
    const rules = rule(names, scope, true);
    return { rules, lacking: rules.length ? undefined : names };
  }

  const configured = own(options.identity, typename);
  if (configured !== undefined) return configured ? expected(configured) : { rules: [] };
  const declared = own(options.schema?.keys, typename);
  if (declared) return expected(declared.fields, declared.scope);

  const marked = selected.find((field) => field.identity);
  if (marked) types.markKey(typename, { field: marked.key, scope: marked.identity! });
  const remembered = types.markedKeys.get(typename);
  if (!remembered && typename === types.queryRoot) return { rules: [], root: true };

  let byMark: KeyRules = { rules: [] };
  if (marked)
    byMark = {
      rules: rule([marked.key], marked.key === remembered?.field ? remembered.scope : marked.identity),
    };
  else if (remembered) byMark = expected([remembered.field], remembered.scope);
  const defaults = options.defaultIdentity === false ? [] : [...rule(["id"]), ...rule(["_id"])];
  return { ...byMark, rules: [...byMark.rules, ...rule([options.autoId ?? "__id"], "GLOBAL"), ...defaults] };
}
