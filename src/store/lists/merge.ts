import type { ShapeField } from "../../plan/types.ts";
import { isList } from "../../support/json.ts";
import { isGone } from "../records/annotations.ts";
import { linksIn } from "../records/record.ts";

/** Joins an incoming list with the stored one, by the field's `merge` policy. */
export function merge(
  field: ShapeField,
  stored: unknown,
  incoming: readonly unknown[],
  refetch: boolean,
): unknown[] {
  const existing = isList(stored) ? stored.filter((item) => !isGone(item)) : undefined;
  const merged = field.policy!.merge!(existing?.slice(), incoming.slice(), { args: field.args, refetch });
  return withoutRepeats(merged, [incoming, existing]);
}

/**
 * A merged list in which no record occurs more often than it did in one of the lists that were merged.
 * A repeat leaves a hole, which reads skip, so that the items after it keep their offsets.
 */
function withoutRepeats(merged: readonly unknown[], sources: readonly unknown[]): unknown[] {
  const allowed = new Map<unknown, number>();
  for (const source of sources) {
    const counts = new Map<unknown, number>();
    for (const item of linksIn(source)) counts.set(item, (counts.get(item) ?? 0) + 1);
    for (const [item, count] of counts) allowed.set(item, Math.max(count, allowed.get(item) ?? 0));
  }
  const list = Array.from(merged, (item) => {
    const left = allowed.get(item);
    if (left) allowed.set(item, left - 1);
    return left === 0 ? undefined : item;
  });
  while (list.length && list.at(-1) === undefined) list.pop();
  return list;
}
