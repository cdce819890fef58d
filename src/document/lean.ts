import { ensure } from "../support/collections.ts";
import type { CompileOptions } from "./augment.ts";
import { isField } from "./definition.ts";
import type { Definition, Selection } from "./definition.ts";
import { LeanKeys } from "./lean-keys.ts";
import { LeanMarkers } from "./lean-markers.ts";
import { forEachMergedObject } from "./merged-objects.ts";

/**
 * Adds the markers or keys that a lean text cannot do without. That depends on all else that is selected
 * on an object, so `definition` must have the client's other additions already.
 */
export function completeLean(definition: Definition, options: CompileOptions): Definition {
  const needs = options.schema ? new LeanKeys(options.schema) : new LeanMarkers();
  forEachMergedObject(definition, options, (sites) => needs.study(sites));

  const fragments = new Map<readonly Selection[], Selection[]>();
  function complete(selections: readonly Selection[]): Selection[] {
    return selections.map((node) => {
      if (!isField(node)) {
        return { ...node, selections: ensure(fragments, node.selections, () => complete(node.selections)) };
      }
      if (!node.selections) return node;
      return { ...node, selections: [...complete(node.selections), ...needs.additionsTo(node)] };
    });
  }
  return { ...definition, selections: complete(definition.selections) };
}
