import { mayIdentify } from "../document/augment.ts";
import type { CompileOptions } from "../document/augment.ts";
import { directive, isField, isLocal } from "../document/definition.ts";
import type { Field, Selection } from "../document/definition.ts";
import { ensure } from "../support/collections.ts";

/** All that a query selects at one path of response keys, under any condition and in any part. */
export interface Level {
  /** The field that leads here; none at the root. */
  readonly field: Field | undefined;
  readonly below: Map<string, Level>;
  /** It may take part in naming its object. */
  isKey: boolean;
  /** The arguments of its `@identity`. */
  identity: Field["args"] | undefined;
}

/** `marked` has the names of the fields that other documents have marked with `@identity`. */
export function levelsOf(
  selections: readonly Selection[],
  options: CompileOptions,
  marked: readonly string[],
): Level {
  const declared = Object.values(options.schema?.keys ?? {}).flatMap(({ fields }) => fields);
  const configured = Object.values(options.identity ?? {}).flatMap((fields) => fields || []);
  const names = new Set([...declared, ...configured, ...marked, "__typename", options.autoId]);
  const newLevel = (field?: Field): Level => ({
    field,
    below: new Map(),
    isKey: false,
    identity: undefined,
  });

  function add(nodes: readonly Selection[], outer: Level): void {
    for (const node of nodes) {
      if (!isField(node)) add(node.selections, outer);
      else if (!isLocal(node)) {
        const level = ensure(outer.below, node.alias, () => newLevel(node));
        const isNodeOfEdge = node.name === "node" && outer.field?.name === "edges";
        level.isKey ||= names.has(node.name) || isNodeOfEdge || mayIdentify(node, options);
        level.identity ??= directive(node, "identity")?.args;
        if (node.selections) add(node.selections, level);
      }
    }
  }

  const root = newLevel();
  add(selections, root);
  return root;
}
