import { isField } from "../document/definition.ts";
import type { Group, Selection } from "../document/definition.ts";
import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import { linksIn } from "../store/entity.ts";
import type { Part, Plan } from "../store/plan.ts";
import type { ResponseNode } from "../store/response-node.ts";
import type { ShapeField } from "../store/shape.ts";
import type { Path } from "../store/write-errors.ts";
import { isPath } from "./payload.ts";

/** Followed by a fragment's name, stands among lost fields for that whole fragment. */
export const SPREAD = "...";

/** A part's group, and those of the parts around it. */
export function groupsOf(part: Part | undefined): Group[] {
  return part ? [part.group, ...groupsOf(part.parent)] : [];
}

/**
 * The deferred groups that a failure at `path` is about. A label tells; so do the errors' own paths,
 * since a part that selects every failing field has failed.
 */
export function failedGroups(
  node: ResponseNode,
  plan: Plan,
  path: Path,
  label: unknown,
  errors: readonly GraphQLFormattedError[],
): Group[] {
  const { fields } = plan.shapeOf(node);
  const uses = fields.flatMap((field) => field.uses);
  const failing = errors.flatMap((error) => {
    const keys = isPath(error.path)
      ? error.path.slice(path.length).filter((step) => typeof step === "string")
      : NONE;
    return keys.length ? [keys] : [];
  });
  const selects = (each: Selection, keys: readonly string[]): boolean =>
    isField(each)
      ? each.alias === keys[0] &&
        (keys.length < 2 ||
          !each.selections ||
          each.selections.some((inner) => selects(inner, keys.slice(1))))
      : !plan.delays(each, "defer") && each.selections.some((inner) => selects(inner, keys));

  const found = [...new Set(uses.flatMap((use) => groupsOf(use.part)))].filter(
    (group) =>
      (label != null && plan.active(group, "defer")?.label === label) ||
      (failing.length > 0 &&
        failing.every((keys) => uses.some((use) => use.part?.group === group && selects(use.node, keys)))),
  );
  if (found.length) return found;
  const owed = new Set(
    fields.flatMap((field) =>
      field.alias in node.fields ? [] : field.uses.flatMap((use) => use.part?.group ?? []),
    ),
  );
  return owed.size === 1 ? [...owed] : [];
}

/** Visits each field at or below a node that the response has not delivered. */
export function eachUndelivered(
  node: ResponseNode,
  plan: Plan,
  visit: (node: ResponseNode, field: ShapeField, plan: Plan) => void,
): void {
  for (const field of plan.shapeOf(node).fields) {
    const value = node.fields[field.alias];
    if (value === undefined) visit(node, field, plan);
    else if (field.plan)
      for (const child of linksIn(value)) eachUndelivered(child as ResponseNode, field.plan, visit);
  }
}

export function neverSent(name: string): TesseraError {
  return failure(
    "MISSING_DATA",
    `The response ended without the deferred field ${name}.`,
    process.env.NODE_ENV !== "production" &&
      "Check the server's logs. To try again, call client.resetErrors() or refetch.",
  );
}

export function partFailure(errors: readonly GraphQLFormattedError[]): TesseraError {
  return failure(
    "GRAPHQL",
    errors.map((error) => error.message).join("\n"),
    process.env.NODE_ENV !== "production" &&
      "(The server gave up a deferred or streamed part; see `error.errors`. To try again, call client.resetErrors() or refetch.)",
    { errors },
  );
}
