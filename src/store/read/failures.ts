import { fieldsIn } from "../../document/definition.ts";
import type { Field } from "../../document/definition.ts";
import { stepOf } from "../../plan/causes.ts";
import type { Cause } from "../../plan/causes.ts";
import { fieldNameOf } from "../../plan/storage-key.ts";
import type { Plan, Selecting } from "../../plan/types.ts";
import { ensure } from "../../support/collections.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import { pagesOf } from "../lists/pages.ts";
import type { Spoiled } from "../records/annotations.ts";
import { linksIn } from "../records/record.ts";

/** Which of a plan's fields count. A deferred one that fails costs only its part, and nulls nothing above that. */
type Fields = "required" | "deferred too";

/** Whether a full plan would have met a failure on a value. One with no cause below it is met by every plan. */
export function meets(
  value: unknown,
  plan: Plan,
  { causes }: Spoiled[1],
  fields: Fields = "required",
): boolean {
  if (!causes.length) return true;
  // An empty list has no object to decide the type conditions by.
  if (!linksIn(value).length)
    return hasAny(
      plan.uses.map(({ node }) => node),
      causes,
    );
  return causes.some((cause) => selects(value, plan, cause, fields));
}

/** Whether a plan asks, of some object in a value, the field that a cause leads to. */
function selects(value: unknown, plan: Plan, [step, ...rest]: Cause, fields: Fields): boolean {
  return linksIn(value).some((record) =>
    shapeOfRecord(plan, record).fields.some((field) => {
      if ((fields === "required" && !field.required) || stepOf(field) !== step) return false;
      const below = record.fields[field.key] ?? pagesOf(record, field.key);
      return !rest.length || !field.plan || selects(below, field.plan, rest, fields);
    }),
  );
}

/**
 * Whether the operation that reads a field may meet a failure below it, and so would get the same null if it asked.
 * A fragment shares its response with others that it does not know of, so any field of that name counts.
 */
export function mayMeet(
  name: string,
  { top, uses, context: { document } }: Plan,
  { causes }: Spoiled[1],
): boolean {
  if (!document || !causes.length) return true;
  return hasAny(top === document ? uses.map(({ node }) => node) : linksNamed(document, name), causes);
}

/** Goes by the names alone, under any condition. */
function hasAny(nodes: readonly Selecting[], causes: readonly Cause[]): boolean {
  const has = (node: Selecting, [step, ...rest]: Cause): boolean =>
    step === undefined ||
    fieldsIn(node.selections).some((field) => field.name === fieldNameOf(step) && has(field, rest));
  return nodes.some((node) => causes.some((cause) => has(node, cause)));
}

const linksOfDocument = new WeakMap<Selecting, Set<Field>>();

function linksNamed(document: Selecting, name: string): Field[] {
  const links = ensure(linksOfDocument, document, () => {
    const found = new Set(fieldsIn(document.selections));
    for (const { selections } of found)
      for (const field of fieldsIn(selections)) if (field.selections) found.add(field);
    return found;
  });
  return [...links].filter((field) => field.name === name);
}
