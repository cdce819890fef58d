import type { ErrorIndex } from "../../incremental/error-index.ts";
import { causesBelow } from "../../plan/causes.ts";
import type { Cause } from "../../plan/causes.ts";
import type { PlanContext, ShapeField, Plan } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import { isList } from "../../support/json.ts";
import { isGone } from "../records/annotations.ts";
import type { Spoiled } from "../records/annotations.ts";
import { linksIn, StoreRecord } from "../records/record.ts";
import { meets } from "../read/failures.ts";

/** One null in a field's value that errors caused. */
export interface Failure {
  /** The list positions that lead to it. */
  readonly position: readonly number[];
  readonly errors: readonly GraphQLFormattedError[];
  /** The fields below it that failed. None if it failed itself, and so failed for every selection. */
  readonly causes: readonly Cause[];
}

export interface FailureSearch {
  readonly field: ShapeField;
  readonly context: PlanContext;
  /** The errors at or below the field. */
  readonly errors: ErrorIndex;
  /** The length of the field's path. */
  readonly depth: number;
}

export function failuresIn(value: unknown, { field, context, errors, depth }: FailureSearch): Failure[] {
  const nodes = field.uses.map(({ node }) => node);
  const failures: Failure[] = [];
  const causesOf = ({ path = NONE }: GraphQLFormattedError): readonly Cause[] => {
    const aliases = path.slice(depth).filter((step) => !/^\d/.test(String(step)));
    return aliases.length ? causesBelow(context, nodes, aliases as string[]) : NONE;
  };
  const visit = (item: unknown, index: ErrorIndex, position: readonly number[]): void => {
    if (item === null) {
      const causes = index.errors.map(causesOf);
      failures.push({
        position,
        errors: index.errors,
        causes: causes.every((each) => each.length) ? causes.flat() : NONE,
      });
    } else if (isList(item)) {
      for (const [step, below] of index.steps)
        if (typeof step === "number") visit(item[step], below, [...position, step]);
    }
  };
  visit(value, errors, NONE);
  return failures;
}

/** A field's value as it is stored, with what its readers need to know about the nulls in it. */
export interface Salvage {
  readonly value: unknown;
  /** Those of the nulls that remain in the value. */
  readonly errors: readonly GraphQLFormattedError[];
  readonly spoiled: readonly Spoiled[];
}

/**
 * Keeps the good value in each place that came as null only because a field below it failed.
 * A record that `holdsPages` is kept whatever failed, since the next answer can bring back only the first of them.
 */
export function salvage(
  incoming: unknown,
  stored: unknown,
  failures: readonly Failure[],
  holdsPages = false,
): Salvage {
  if (!failures.length) return { value: incoming, errors: NONE, spoiled: NONE };
  const errors: GraphQLFormattedError[] = [];
  const spoiled: Spoiled[] = [];
  const byPosition = new Map<string, Failure[]>();
  for (const failure of failures) ensure(byPosition, failure.position.join(), () => []).push(failure);
  const present = new Set<unknown>(linksIn(incoming));

  function visit(value: unknown, old: unknown, position: readonly number[]): unknown {
    const here = byPosition.get(position.join()) ?? NONE;
    const usable =
      old instanceof StoreRecord ? !isGone(old) && !present.has(old) : isList(old) && !position.length;
    const failedBelow = here.length > 0 && here.every(({ causes }) => causes.length);
    const spared = failedBelow || (holdsPages && here.length > 0);
    const kept = value === null && usable && spared ? old : value;
    for (const { causes, errors: found } of here) {
      if (kept === null) errors.push(...found);
      else if (typeof kept === "object")
        spoiled.push([kept instanceof StoreRecord ? kept : null, { causes, errors: found }]);
    }
    if (kept === null && failedBelow) {
      const causes = here.flatMap((failure) => failure.causes);
      spoiled.push([null, { causes, errors: here.flatMap((failure) => failure.errors), unknown: true }]);
    }
    if (!isList(value)) return kept;
    const counterparts = counterpartsOf(value, isList(old) ? old : NONE);
    return value.map((item, index) => visit(item, counterparts[index], [...position, index]));
  }

  return { value: visit(incoming, stored, NONE), errors, spoiled };
}

/**
 * The failures that stand when a plan's response puts `value` in the place of `before`: it says nothing of the fields
 * that it does not ask for. The failure behind a null goes to what has come in the null's place.
 */
export function standingFailures(
  known: readonly Spoiled[],
  before: unknown,
  value: unknown,
  plan: Plan,
): Spoiled[] {
  const present = new Set(linksIn(value));
  const standing: Spoiled[] = [];
  for (const [spoiled, { unknown, ...failure }] of known) {
    for (const target of unknown ? inPlaceOfNulls(before, value) : [spoiled]) {
      const isThere = target ? present.has(target) : isList(value);
      if (isThere && !meets(target ?? value, plan, failure, "deferred too")) standing.push([target, failure]);
    }
  }
  return standing;
}

/** Null stands for the whole of a list. */
function inPlaceOfNulls(before: unknown, value: unknown): (StoreRecord | null)[] {
  if (before === null) return [value instanceof StoreRecord ? value : null];
  if (!isList(before) || !isList(value)) return [];
  return counterpartsOf(before, value).filter(
    (item, index): item is StoreRecord => before[index] === null && item instanceof StoreRecord,
  );
}

/**
 * For each item of a list, the old item that was in its place. A null has no identity, so it goes by its neighbours:
 * the items between two known rows have counterparts only if there are as many of them as before.
 */
function counterpartsOf(items: readonly unknown[], old: readonly unknown[]): unknown[] {
  const positions = new Map(old.map((item, index) => [item, index]));
  const counterparts: unknown[] = [];
  let next = 0;
  for (const [index, item] of items.entries()) {
    const position = item instanceof StoreRecord ? positions.get(item) : undefined;
    if (position === undefined) continue;
    const between = old.slice(next, position);
    const candidates =
      between.length === index - counterparts.length ? between : between.filter((row) => !isGone(row));
    if (candidates.length === index - counterparts.length)
      for (const row of candidates) counterparts.push(row);
    counterparts[index] = item;
    next = position + 1;
  }
  return counterparts.concat(old.slice(next, next + items.length - counterparts.length));
}
