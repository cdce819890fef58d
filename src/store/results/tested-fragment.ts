import { definitionOf, fragmentsOf } from "../../document/compile.ts";
import { isField } from "../../document/definition.ts";
import type { Definition, Selection } from "../../document/definition.ts";
import type { AnyDocument } from "../../document/types.ts";
import { NONE } from "../../support/collections.ts";
import { viewOf } from "../read/result.ts";

/**
 * The fragment of a document to test a value against: the first that it was spread with, or else the first.
 * Those that the first one spreads do not count, since they may apply to an object where it does not.
 */
export function testedFragment(document: AnyDocument, value: unknown): Definition {
  const first = definitionOf(document);
  const spreads = viewOf(value)?.shape.spreads;
  if (!spreads?.size || spreads.has(first.name!)) return first;
  const meant = fragmentsOf(document).find(
    ({ name }) => spreads.has(name!) && !reaches(first.selections, name!),
  );
  return meant ?? first;
}

function reaches(selections: readonly Selection[], name: string, seen = new Set<unknown>()): boolean {
  if (seen.has(selections)) return false;
  seen.add(selections);
  return selections.some(
    (node) =>
      (!isField(node) && node.fragment?.name === name) || reaches(node.selections ?? NONE, name, seen),
  );
}
