import { fieldsIn } from "../document/definition.ts";
import type { Field } from "../document/definition.ts";
import { evaluate } from "../document/variables.ts";
import { storageKey } from "./storage-key.ts";
import type { PlanContext, ShapeField } from "./types.ts";

/** The way from an object to a field below it that failed, in names and arguments, which any selection can follow. */
export type Cause = readonly string[];

export function stepOf({ name, args }: Pick<ShapeField, "name" | "args">): string {
  return storageKey(name, args);
}

/** The fields that these response keys may stand for below a field. There are several if types share a key. */
export function causesBelow(
  context: PlanContext,
  nodes: readonly Field[],
  aliases: readonly string[],
): Cause[] {
  const [alias, ...rest] = aliases;
  if (alias === undefined) return [[]];
  const causes = new Map<string, Cause>();
  for (const node of nodes.flatMap((each) => fieldsIn(each.selections))) {
    if (node.alias !== alias) continue;
    const step = stepOf({ name: node.name, args: evaluate(node.args, context.variables.values) });
    for (const tail of causesBelow(context, [node], rest))
      causes.set([step, ...tail].join(" "), [step, ...tail]);
  }
  return [...causes.values()];
}
