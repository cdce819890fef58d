import { NONE } from "../support/collections.ts";
import { directive, hiddenGroup, isField } from "./definition.ts";
import type { Field, Selection } from "./definition.ts";

/** A field of one object, with what it takes to reach it. */
interface Reached {
  readonly field: Field;
  /** The type conditions on the way. */
  readonly cases: readonly string[];
  readonly deferred: boolean;
  /** No directive can leave it out or delay it. */
  readonly certain: boolean;
}

function flatten(
  selections: readonly Selection[],
  deferred: boolean,
  cases: readonly string[] = NONE,
  certain = !deferred,
): Reached[] {
  return selections.flatMap((node) => {
    const plain = certain && node.directives.every(({ name }) => /^(identity|_?unmask)$/.test(name));
    if (isField(node)) return { field: node, cases, deferred, certain: plain };
    return flatten(
      node.selections,
      deferred || !!directive(node, "defer"),
      node.on ? [...cases, node.on] : cases,
      plain,
    );
  });
}

/**
 * Hidden selections that ask, outside every `@defer`, for the key fields which are selected only inside one,
 * on this object and on those below it that come at once. A key then never changes in the middle of a response.
 */
export function earlyKeys(selections: readonly Selection[], isKey: (field: Field) => boolean): Selection[] {
  function among(fields: readonly Reached[]): Selection[] {
    const added = new Map<unknown, Selection>();
    for (const { field, cases, deferred } of fields) {
      if (!deferred || !(isKey(field) || field.selections) || directive(field, "stream")) continue;
      const eager = fields.filter(
        (each) =>
          each.certain && each.field.alias === field.alias && each.cases.every((on) => cases.includes(on)),
      );
      // A link is followed only if it is fetched at once anyway; a key is added only if it is not.
      if (!field.selections === eager.length > 0) continue;
      const below =
        field.selections &&
        among([
          ...flatten(field.selections, true),
          ...eager.flatMap((each) => flatten(each.field.selections ?? NONE, false)),
        ]);
      if (below && !below.length) continue;
      const early: Selection = { ...field, directives: NONE, selections: below, hidden: true };
      added.set(
        below ? field : [...cases, field.alias].join(),
        cases.reduceRight((inner: Selection, on) => hiddenGroup(on, [inner]), early),
      );
    }
    return [...added.values()];
  }
  return among(flatten(selections, false));
}
