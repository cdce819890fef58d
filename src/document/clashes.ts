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
  /** No other condition stands between `on` and the object, so `on` can hold wherever a field with none does. */
  readonly direct: boolean;
  readonly fragment: string | undefined;
}

type Surroundings = Omit<Occurrence, "field">;

/**
 * Throws if one response key of one object has two lists of arguments, in a lowered definition.
 * Fields under different type conditions may never meet, which only a schema can tell.
 */
export function checkClashes(selections: readonly Selection[]): void {
  checkObject(occurrencesIn(selections, { on: undefined, direct: true, fragment: undefined }));
}

function occurrencesIn(selections: readonly Selection[], outer: Surroundings): Occurrence[] {
  return selections.flatMap((node) => {
    if (isField(node)) return { ...outer, field: node };
    const on = node.on ?? outer.on;
    const direct = outer.direct && on === (outer.on ?? on);
    return occurrencesIn(node.selections, { on, direct, fragment: node.fragment?.name ?? outer.fragment });
  });
}

function checkObject(occurrences: readonly Occurrence[]): void {
  const byAlias = new Map<string, Occurrence[]>();
  for (const each of occurrences) ensure(byAlias, each.field.alias, () => []).push(each);
  for (const rivals of byAlias.values()) {
    const direct = new Set(rivals.flatMap((each) => (each.direct && each.on) || []));
    for (const type of new Set(rivals.map(({ on }) => on))) {
      // The fields with no condition are checked with each direct one, if there is any.
      if (type) checkMerged(rivals.filter(({ on }) => (on ? on === type : direct.has(type))));
      else if (!direct.size) checkMerged(rivals.filter(({ on }) => !on));
    }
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
    merged.flatMap(({ field, fragment }) =>
      occurrencesIn(field.selections ?? [], { on: undefined, direct: true, fragment }),
    ),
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
