import { isField } from "../../document/definition.ts";
import type { Group, Selection } from "../../document/definition.ts";
import type { Path } from "../../incremental/events.ts";
import { asPath } from "../../incremental/payload.ts";
import { activeDirective, isDelayed } from "../../plan/directives.ts";
import type { Part, Plan, ShapeField } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";
import type { StoreRecord } from "../records/record.ts";
import { objectsIn } from "./response-object.ts";
import type { ResponseObject } from "./response-object.ts";
import { shapeOfObject } from "./response-tree.ts";

/** Followed by a fragment's name, stands among lost fields for that whole fragment. */
export const SPREAD = "...";

/** Hears that a field, or under `SPREAD` a whole fragment, will not come. */
export type OnLoss = (record: StoreRecord, key: string, error: TesseraError) => void;

export interface FailedPart {
  readonly path: Path;
  readonly label: unknown;
  readonly errors: readonly GraphQLFormattedError[];
}

/** Works out what the failed parts of one response would have brought. */
export class FailedParts {
  /** The first failure that could not be tied to a group. */
  unexplained: TesseraError | undefined;
  readonly #groups = new Map<ResponseObject, Group[]>();
  readonly #onLoss: OnLoss;

  constructor(onLoss: OnLoss) {
    this.#onLoss = onLoss;
  }

  add(object: ResponseObject, plan: Plan, part: FailedPart, error: TesseraError): void {
    const groups = failedGroups(object, plan, part);
    if (!groups.length) this.unexplained ??= error;
    for (const { fragment } of groups)
      if (fragment) this.#onLoss(object.record, SPREAD + fragment.name, error);
    ensure(this.#groups, object, () => []).push(...groups);
    const failed = this.groupsAround(object);
    eachUndelivered(object, plan, (holder, { uses, alias, key }) => {
      // A field that another part selects too may still come.
      if (!uses.every((use) => groupsOf(use.part).some((group) => failed.includes(group)))) return;
      if (holder.placeholders?.has(alias)) holder.placeholders.set(alias, "lost");
      this.#onLoss(holder.record, key, error);
    });
  }

  /** The groups that have failed on an object, or further up. */
  groupsAround(object: ResponseObject | undefined): readonly Group[] {
    return object ? [...(this.#groups.get(object) ?? NONE), ...this.groupsAround(object.parent)] : NONE;
  }
}

/** A part's group, and those of the parts around it. */
function groupsOf(part: Part | undefined): Group[] {
  return part ? [part.group, ...groupsOf(part.parent)] : [];
}

/** A label tells which groups failed; so do the errors' own paths, since a part that selects every failing field has. */
function failedGroups(object: ResponseObject, plan: Plan, { path, label, errors }: FailedPart): Group[] {
  const { context } = plan;
  const { fields } = shapeOfObject(plan, object);
  const uses = fields.flatMap((field) => field.uses);
  const failing = errors
    .map((error) =>
      (asPath(error.path) ?? NONE).slice(path.length).filter((step) => typeof step === "string"),
    )
    .filter((keys) => keys.length);
  const selects = (node: Selection, keys: readonly string[]): boolean => {
    if (!isField(node))
      return !isDelayed(context, node, "defer") && node.selections.some((inner) => selects(inner, keys));
    if (node.alias !== keys[0]) return false;
    return (
      keys.length < 2 || !node.selections || node.selections.some((inner) => selects(inner, keys.slice(1)))
    );
  };
  const isNamed = (group: Group): boolean =>
    label != null && activeDirective(context, group, "defer")?.label === label;
  const selectsAll = (group: Group): boolean =>
    failing.length > 0 &&
    failing.every((keys) => uses.some((use) => use.part?.group === group && selects(use.node, keys)));

  const groups = [...new Set(uses.flatMap((use) => groupsOf(use.part)))];
  // An emulated part has a request of its own, so its failure says nothing of the others.
  const emulated = groups.filter(({ partId }) => partId && partId === label);
  const found = emulated.length ? emulated : groups.filter((group) => isNamed(group) || selectsAll(group));
  if (found.length) return found;
  const undelivered = fields.filter((field) => !field.local && object.get(field) === undefined);
  const owed = new Set(undelivered.flatMap((field) => field.uses.flatMap((use) => use.part?.group ?? [])));
  return owed.size === 1 ? [...owed] : [];
}

/** Visits each deferred field at or below an object that the response has not delivered. */
export function eachUndelivered(
  object: ResponseObject,
  plan: Plan,
  visit: (object: ResponseObject, field: ShapeField, plan: Plan) => void,
): void {
  for (const field of shapeOfObject(plan, object).fields) {
    if (field.local) continue;
    const value = object.get(field);
    if (value === undefined) visit(object, field, plan);
    else if (field.plan?.defers)
      for (const child of objectsIn(value)) eachUndelivered(child, field.plan, visit);
  }
}
