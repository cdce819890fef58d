import { stepOf } from "../../plan/causes.ts";
import type { Cause } from "../../plan/causes.ts";
import type { Plan, PlanContext } from "../../plan/types.ts";
import { shapeOfRecord } from "../identity/shapes.ts";
import { pagesOf } from "../lists/pages.ts";
import type { Spoiled } from "../records/annotations.ts";
import { linksIn } from "../records/record.ts";
import { fieldNameOf } from "../../plan/storage-key.ts";
import { mentions } from "../../plan/mentions.ts";

/** Whether a full plan would have met a failure on a value. One with no cause below it is met by every plan. */
export function meets(value: unknown, plan: Plan, { causes }: Spoiled[1]): boolean {
  return !causes.length || causes.some((cause) => selects(value, plan, cause));
}

/** Whether a plan requires, of some object in a value, the field that a cause leads to. */
function selects(value: unknown, plan: Plan, [step, ...rest]: Cause): boolean {
  return linksIn(value).some((record) =>
    shapeOfRecord(plan, record).fields.some((field) => {
      if (!field.required || stepOf(field) !== step) return false;
      const below = record.fields[field.key] ?? pagesOf(record, field.key);
      return !rest.length || !field.plan || selects(below, field.plan, rest);
    }),
  );
}

/**
 * Whether an operation may have met a failure whose object is not known, and so would get the same null if it asked.
 * Its fragments share one response, so it counts as a whole.
 */
export function mayMeet({ document }: PlanContext, causes: readonly Cause[]): boolean {
  return !document || causes.some((cause) => mentions(document, fieldNameOf(cause.at(-1) ?? "")));
}
