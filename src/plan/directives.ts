import { directive } from "../document/definition.ts";
import type { Selection } from "../document/definition.ts";
import { evaluate } from "../document/variables.ts";
import type { JsonObject } from "../support/json.ts";
import type { PlanContext, Selecting } from "./types.ts";
import { ensure, NONE } from "../support/collections.ts";

/** The arguments of a directive that is present, and not switched off by `if: false`. */
export function activeDirective(context: PlanContext, node: Selection, name: string): JsonObject | undefined {
  const found = node.directives.length > 0 ? directive(node, name) : undefined;
  const args = found && evaluate(found.args, context.variables.values);
  return args?.if === false ? undefined : args;
}

/** Whether `@skip` and `@include` leave a selection in. */
export function isIncluded(context: PlanContext, node: Selection): boolean {
  if (!node.directives.length) return true;
  if (activeDirective(context, node, "skip")?.if) return false;
  return !directive(node, "include") || !!activeDirective(context, node, "include");
}

/** Whether `@defer` or `@stream` is in force on a selection. */
export function isDelayed(context: PlanContext, node: Selection, name: "defer" | "stream"): boolean {
  return context.options.incremental !== false && !!activeDirective(context, node, name);
}

const directivesBelow = new WeakMap<readonly Selection[], ReadonlySet<string>>();

/** Whether a directive stands anywhere in some selections. */
export function usesDirective({ selections = NONE }: Selecting, name: string): boolean {
  return directivesIn(selections).has(name);
}

function directivesIn(selections: readonly Selection[]): ReadonlySet<string> {
  return ensure(directivesBelow, selections, () => {
    const names = new Set<string>();
    for (const node of selections) {
      for (const { name } of node.directives) names.add(name);
      if (node.selections) for (const name of directivesIn(node.selections)) names.add(name);
    }
    return names;
  });
}
