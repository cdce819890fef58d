import type { GraphQLSchema } from "graphql";
import type { Definition } from "../document/definition.ts";
import type { PageTarget } from "../document/narrow.ts";
import { walkPlaces } from "./places.ts";

/** Every page request that `loadNext` and `loadPrevious` can make from an operation. */
export function pageTargets(schema: GraphQLSchema, operation: Definition): PageTarget[] {
  const targets: PageTarget[] = [];
  walkPlaces(schema, operation, {
    branch({ path, anchors, directions }) {
      for (const backward of directions) {
        for (const anchor of anchors ?? [undefined]) targets.push({ path, backward, anchor });
      }
    },
  });
  return targets;
}
