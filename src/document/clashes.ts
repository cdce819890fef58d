import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { isField } from "./definition.ts";
import type { Field, Selection } from "./definition.ts";
import { printArguments } from "./print.ts";
import type { ValueNode } from "./syntax.ts";

/** A field, with the type condition and the fragment that are nearest around it. */
interface Occurrence {
  readonly field: Field;
  readonly on: string | undefined;
  readonly fragment: string | undefined;
}

/**
 * Throws if one response key of one object has two lists of arguments, in a lowered definition.
 * Fields under different type conditions may never meet, which only a schema can tell.
 */
export function checkClashes(selections: readonly Selection[]): void {
  checkObject(occurrencesIn(selections, undefined, undefined));
}

function occurrencesIn(
  selections: readonly Selection[],
  on: string | undefined,
  fragment: string | undefined,
): Occurrence[] {
  return selections.flatMap((node) =>
    isField(node)
      ? { field: node, on, fragment }
      : occurrencesIn(node.selections, node.on ?? on, node.fragment?.name ?? fragment),
  );
}

function checkObject(occurrences: readonly Occurrence[]): void {
  const byAlias = new Map<string, Occurrence[]>();
  for (const each of occurrences) ensure(byAlias, each.field.alias, () => []).push(each);
  for (const rivals of byAlias.values()) {
    const conditions = new Set(rivals.flatMap(({ on }) => on ?? []));
    if (conditions.size < 2) checkMerged(rivals);
    else for (const type of conditions) checkMerged(rivals.filter(({ on = type }) => on === type));
  }
}

function checkMerged(merged: readonly Occurrence[]): void {
  const first = merged[0]!;
  const other = merged.find((each) => each !== first && callOf(each) !== callOf(first));
  if (other) {
    throw failure(
      "DOCUMENT",
      `${describe(first)} and ${describe(other)} clash: one object cannot have both as "${first.field.alias}".`,
      process.env.NODE_ENV !== "production" &&
        "Spread the fragments with the same arguments and defaults, or alias the field, or the field that leads to the object.",
    );
  }
  checkObject(
    merged.flatMap(({ field, fragment }) => occurrencesIn(field.selections ?? [], undefined, fragment)),
  );
}

function callOf({ field }: Occurrence): string {
  return (
    field.name +
    printArguments(
      field.args.map(([name, value]) => [name, sorted(value)] as const).sort(([a], [b]) => (a < b ? -1 : 1)),
    )
  );
}

/** The order of an input's fields means nothing. */
function sorted(value: ValueNode): ValueNode {
  if (value.kind === "ListValue") return { ...value, values: value.values.map(sorted) };
  if (value.kind !== "ObjectValue") return value;
  const fields = value.fields.map((field) => ({ ...field, value: sorted(field.value) }));
  return { ...value, fields: fields.sort((a, b) => (a.name.value < b.name.value ? -1 : 1)) };
}

function describe(occurrence: Occurrence): string {
  const { fragment } = occurrence;
  return callOf(occurrence) + (fragment ? ` in ${fragment.replace(/__\d+$/, "")}` : "");
}
