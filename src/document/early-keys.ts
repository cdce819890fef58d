import { NONE } from "../support/collections.ts";
import { directive, isField, isLocal } from "./definition.ts";
import type { Directive, Field, Group, Selection } from "./definition.ts";

/** A field of one object, with what it takes to reach it. */
interface Reached {
  readonly field: Field;
  /** The fragments on the way. */
  readonly groups: readonly Group[];
  readonly deferred: boolean;
  /** No directive can leave it out or delay it. */
  readonly certain: boolean;
}

function flatten(
  selections: readonly Selection[],
  deferred: boolean,
  groups: readonly Group[] = NONE,
  certain = !deferred,
): Reached[] {
  return selections.flatMap((node): Reached | Reached[] => {
    if (isLocal(node)) return [];
    const plain = certain && node.directives.every(({ name }) => /^(identity|_?unmask)$/.test(name));
    if (isField(node)) return { field: node, groups, deferred, certain: plain };
    return flatten(node.selections, deferred || !!directive(node, "defer"), [...groups, node], plain);
  });
}

function conditionsOf({ directives }: Selection): Directive[] {
  return directives.filter(({ name }) => name === "include" || name === "skip");
}

/** The selection under the same conditions as the fragments, but not deferred. */
function within(groups: readonly Group[], selection: Selection): Selection {
  return groups.reduceRight((inner: Selection, group) => {
    const directives = conditionsOf(group);
    return group.on || directives.length
      ? { on: group.on, directives, selections: [inner], hidden: true }
      : inner;
  }, selection);
}

/**
 * Hidden selections that ask, outside every `@defer`, for the key fields which are selected only inside one,
 * on this object and on those below it that come at once. A key then never changes in the middle of a response.
 */
export function earlyKeys(selections: readonly Selection[], isKey: (field: Field) => boolean): Selection[] {
  function among(fields: readonly Reached[]): Selection[] {
    const added = new Map<unknown, Selection>();
    for (const { field, groups, deferred } of fields) {
      if (!deferred || !(isKey(field) || field.selections) || directive(field, "stream")) continue;
      const eager = fields.filter(
        (each) =>
          each.certain &&
          each.field.alias === field.alias &&
          each.groups.every(({ on }) => !on || groups.some((group) => group.on === on)),
      );
      // A link is followed only if it is fetched at once anyway; a key is added only if it is not.
      const comesAtOnce = eager.length > 0;
      if (field.selections && !comesAtOnce) continue;
      if (!field.selections && comesAtOnce) continue;
      const below =
        field.selections &&
        among([
          ...flatten(field.selections, true),
          ...eager.flatMap((each) => flatten(each.field.selections ?? NONE, false)),
        ]);
      if (below && !below.length) continue;
      const early = within(groups, {
        ...field,
        directives: conditionsOf(field),
        selections: below,
        hidden: true,
      });
      const conditional = [field, ...groups].some((node) => conditionsOf(node).length);
      // Repeats of a plain key under the same types are added once. Anything else stands for itself.
      const types = groups.flatMap(({ on }) => on ?? []);
      const sameAs = below || conditional ? early : [...types, field.alias].join();
      added.set(sameAs, early);
    }
    return [...added.values()];
  }
  return among(flatten(selections, false));
}
