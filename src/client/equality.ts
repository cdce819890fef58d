import { argument, directive, isField } from "../document/definition.ts";
import type { Field, Group, Selection } from "../document/definition.ts";
import { instantiate } from "../document/instances.ts";
import type { AnyDocument } from "../document/types.ts";
import { evaluate } from "../document/variables.ts";
import { LazyPlan } from "../plan/plan.ts";
import type { PageWindow } from "../plan/types.ts";
import { shapeOfRecord } from "../store/identity/shapes.ts";
import { operationOfRef, argumentsOfRef } from "../store/operation.ts";
import type { Operation } from "../store/operation.ts";
import { parsedValue } from "../store/read/field-values.ts";
import { viewOf } from "../store/read/result.ts";
import { GUESS, isListed } from "../store/records/annotations.ts";
import { isRoot, StoreRecord } from "../store/records/record.ts";
import { testedFragment } from "../store/results/tested-fragment.ts";
import { ensure } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import { copy, equal, isList, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { requestsOf } from "./requests/operation-requests.ts";

/** One object to describe: the fields that it holds itself, and the record that has the rest. */
interface Subject {
  readonly held: JsonObject | undefined;
  readonly record: StoreRecord | undefined;
  readonly operation: Operation | undefined;
  /** On a paged wrapper, the rows that it shows. */
  readonly window?: PageWindow;
}

/** Stands for an object that lacks some field: it equals only another in the same state. */
class Absent {
  readonly state: "pending" | "failed";

  constructor(state: "pending" | "failed") {
    this.state = state;
  }
}

/**
 * A string that is equal for two values exactly when `fragmentEquals` holds of them: for a `Set`, a `Map`,
 * or comparing across time. Its format is not for parsing or storing.
 * @example const distinct = new Set(animals.map((animal) => fingerprint(Taxonomy, animal)));
 */
export function fingerprint(fragment: AnyDocument, value: object | null | undefined): string {
  const definition = testedFragment(fragment, value);
  if (definition.kind !== "fragment") {
    throw failure(
      "DOCUMENT",
      `Expected a fragment, but ${definition.name ?? "the document"} is a ${definition.kind}.`,
      process.env.NODE_ENV !== "production" && "Move the fields to compare into a fragment.",
    );
  }
  const view = viewOf(value);
  // Two objects that the fragment does not apply to have nothing in which to differ.
  const selections = operationOfRef(value)?.store.refs.excludes(view!.record, definition.on!)
    ? []
    : instantiate(definition, argumentsOfRef(view, definition)).selections;
  const described = describeValue(value ?? null, selections, undefined, "");
  return described instanceof Absent ? described.state : JSON.stringify(described);
}

/**
 * Whether two values agree in all that the fragment selects, nested spreads and type cases included, and nothing else.
 * Fields that a value holds come from the value; masked ones come from its store, as it is now.
 * @example fragmentEquals(Taxonomy, cat, otherCat)
 */
export function fragmentEquals(
  fragment: AnyDocument,
  a: object | null | undefined,
  b: object | null | undefined,
): boolean {
  return fingerprint(fragment, a) === fingerprint(fragment, b);
}

function describeValue(
  value: unknown,
  selections: readonly Selection[],
  operation: Operation | undefined,
  key: string,
  window?: PageWindow,
): unknown {
  if (isList(value)) {
    const items = value
      .filter((item) => isListed(item, key))
      .map((item) => describeValue(item, selections, operation, key));
    return worstAbsence(items) ?? items;
  }
  if (value instanceof StoreRecord)
    return describeObject({ held: undefined, record: value, operation, window }, selections);
  if (!isObject(value)) return value;
  const view = viewOf(value);
  const home = operationOfRef(value);
  return describeObject(
    {
      held: value,
      record: view && home!.store.identities.live(view.record),
      operation: home ?? operation,
      window: view?.plan.window,
    },
    selections,
  );
}

/** The selected fields by response key, with the state of each deferred part that is not there. */
function describeObject(subject: Subject, selections: readonly Selection[]): unknown {
  const fields = new Map<string, Field[]>();
  const parts: string[] = [];
  const collect = (nodes: readonly Selection[]): void => {
    for (const node of nodes) {
      if (!isIncluded(subject, node)) continue;
      if (isField(node)) ensure(fields, node.alias, () => []).push(node);
      else if (applies(subject, node)) {
        const part = isDeferred(subject, node) && describeObject(subject, node.selections);
        if (part instanceof Absent) parts.push(`${node.fragment?.name ?? parts.length} ${part.state}`);
        else collect(node.selections);
      }
    }
  };
  collect(selections);
  const entries = [...fields.keys()]
    .sort()
    .map((alias) => [alias, describeField(subject, fields.get(alias)!)] as const);
  return worstAbsence(entries.map((entry) => entry[1])) ?? { fields: entries, parts };
}

function describeField({ held, record, operation, window }: Subject, nodes: readonly Field[]): unknown {
  const { alias, name, selections } = nodes[0]!;
  const field =
    record && name !== "__typename"
      ? shapeOfRecord(new LazyPlan(operation!, "full", { selections: nodes }, window), record).fields[0]
      : undefined;
  let value = own(held, alias);
  // A result of another selection may use this response key for a different field.
  const heldField = viewOf(held)?.shape.fields.find((each) => each.alias === alias);
  if (field && heldField && !(heldField.name === name && equal(heldField.args, field.args)))
    value = undefined;
  if (value === undefined && record) {
    value = field ? operation!.store.reader.values.look(record, field, operation!).value : record.typename;
    if (value === undefined) {
      const { losses, latest } = requestsOf(operation!);
      return new Absent(losses.has(record, field!.key) || latest?.error ? "failed" : "pending");
    }
    if (field?.scalar) value = parsedValue(record, field, value);
  }
  if (value === undefined && name === "__typename") value = held?.__typename;
  if (value === undefined) return new Absent("pending");
  if (!selections) return [leafOf(value)];
  return describeValue(
    value,
    nodes.flatMap((node) => node.selections!),
    operation,
    name,
    field?.plan?.window,
  );
}

/** JSON alone would take every `Map`, `Set` or `RegExp` for equal, and throw on a `bigint`. */
function leafOf(value: unknown): unknown {
  if (typeof value === "bigint" || value instanceof RegExp) return { [typeof value]: String(value) };
  if (value instanceof Map || value instanceof Set || isList(value))
    return [...(value as Iterable<unknown>)].map(leafOf);
  return copy(value, true);
}

function worstAbsence(values: readonly unknown[]): Absent | undefined {
  const absent = values.filter((value) => value instanceof Absent);
  return absent.find(({ state }) => state === "failed") ?? absent[0];
}

/** The value of a directive's `if`; undefined when it is a variable that the subject does not know. */
function conditionOf({ operation }: Subject, node: Selection, name: string): unknown {
  const { args } = directive(node, name)!;
  return argument(args, "if") ? evaluate(args, operation?.variables.values ?? {}).if : true;
}

function isIncluded(subject: Subject, node: Selection): boolean {
  return (["include", "skip"] as const).every((name) => {
    if (!directive(node, name)) return true;
    const condition = conditionOf(subject, node, name);
    return condition === undefined ? holdsFields(subject, node) : condition === (name === "include");
  });
}

function isDeferred(subject: Subject, group: Group): boolean {
  return !!directive(group, "defer") && conditionOf(subject, group, "defer") !== false;
}

function applies(subject: Subject, group: Group): boolean {
  const { held, record, operation } = subject;
  const { on } = group;
  if (!on || held?.__typename === on || (record && isRoot(record))) return true;
  const known = record && (operation!.types.answer(record.typename, on) ?? record.fields[GUESS + on]);
  return known === undefined ? holdsFields(subject, group) : !!known;
}

/** Where nothing else decides, a selection counts if the value has its fields. */
function holdsFields(subject: Subject, node: Selection): boolean {
  if (isField(node)) return !(describeField(subject, [node]) instanceof Absent);
  return !(describeObject(subject, node.selections) instanceof Absent);
}
