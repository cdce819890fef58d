import { isField } from "../document/definition.ts";
import type { Selection } from "../document/definition.ts";
import { NONE } from "../support/collections.ts";
import type { Selecting } from "./types.ts";

const found = new WeakMap<readonly Selection[], ReadonlySet<string>>();

/** Whether something selects a field of this name at any depth, or with a leading `@`, uses that directive. */
export function mentions({ selections = NONE }: Selecting, name: string): boolean {
  return namesIn(selections).has(name);
}

function namesIn(selections: readonly Selection[]): ReadonlySet<string> {
  const known = found.get(selections);
  if (known) return known;
  const names = new Set<string>();
  for (const node of selections) {
    if (isField(node)) names.add(node.name);
    for (const { name } of node.directives) names.add(`@${name}`);
    if (node.selections) for (const name of namesIn(node.selections)) names.add(name);
  }
  found.set(selections, names);
  return names;
}
