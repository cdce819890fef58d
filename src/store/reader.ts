import { ensure, NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { deepFreeze, equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { Entity, isGone, isListed, isStored, nodeOf, noteOf } from "./entity.ts";
import type { Plan } from "./plan.ts";
import { storedValue } from "./refs.ts";
import { parsedValue } from "./scalars.ts";
import type { ShapeField } from "./shape.ts";
import { Stamp, View } from "./view.ts";

/** Selects nothing: reading through it only depends on whether the record is there. */
const PRESENCE = { selections: NONE };

/** From this length on, it pays to remember which stored list a result list was read from. */
const LONG_LIST = 32;

/** The memoized view of a record, read or not. */
export function viewFor(record: Entity, plan: Plan): View {
  let view = record.views;
  while (view && view.plan !== plan) view = view.next;
  if (!view) {
    view = new View(record, plan);
    view.next = record.views;
    record.views = view;
  }
  return view;
}

/** Reads a record. Only what has changed since the last read is read again; all else keeps its identity. */
export function read(record: Entity, plan: Plan): View {
  // What a transaction sees is half done, and a response node is not tracked: neither may be memoized.
  const memoized = !plan.operation.cache.origin && !record.source;
  const view = memoized ? viewFor(record, plan) : new View(record, plan);
  if (!view.current) refresh(view, memoized);
  return view;
}

function refresh(view: View, memoized: boolean): void {
  const { record, plan, data: previous, errors: previousErrors } = view;
  const { cache } = plan.operation;
  const shape =
    plan.byType.get(record.typename) ??
    plan.shapeOf(record, (group) => {
      const part = read(record, plan.operation.plan(plan.mode, group));
      part.add(view);
      return part.state === "complete";
    });
  const childrenUnchanged = view.state === "edited" && view.shape === shape && !previousErrors.length;
  let changed = false;
  if (memoized && shape.guessed) cache.conditions.unsure.add(view);
  const tracked = !record.source && cache.origin?.read;
  if (tracked) for (const key of shape.keys) ensure(tracked, record, () => new Set()).add(key);

  view.state = isStored(record) && shape.unanswered !== "required" ? "complete" : "missing";
  view.errors = NONE;
  const data: JsonObject = {};
  // Stamped while it is empty, every result passes here with one hidden class, which keeps this fast.
  void new Stamp(data, view);
  if (record.scope) data.__typename = record.typename;

  for (const field of shape.fields) {
    const { alias } = field;
    const key = record.source ? alias : field.key;
    let value = field.policy && !record.source ? storedValue(cache, record, field) : record.fields[key];
    if (value === undefined) {
      view.state = "missing";
      continue;
    }
    const before = previous?.[alias];
    if (record.annotated) addErrors(view, noteOf(record, key)?.errors);
    if (field.plan) value = readLinks(view, field, value, before, childrenUnchanged);
    else if (field.scalar) value = parsedValue(cache, record, field, value);
    else if (typeof value === "object") {
      if (equal(value, before)) value = before;
      else if (cache.freezes) deepFreeze(value);
    }
    changed ||= !Object.is(value, before);
    if (field.inherited)
      Object.defineProperty(data, alias, { value, enumerable: true, writable: true, configurable: true });
    else data[alias] = value;
  }

  if (view.errors.length && equal(view.errors, previousErrors)) view.errors = previousErrors;
  // An incomplete read leaves the last complete one, so that data which comes back keeps its identity.
  if (view.shape !== shape || (changed && view.state === "complete"))
    view.data = cache.freezes ? Object.freeze(data) : data;
  view.shape = shape;
}

function readLinks(
  view: View,
  field: ShapeField,
  value: unknown,
  before: unknown,
  childrenUnchanged: boolean,
): unknown {
  if (value instanceof Entity) {
    const child = read(value, field.plan!);
    child.add(view);
    if (child.state === "missing") view.state = "missing";
    addErrors(view, child.errors);
    return child.data;
  }
  if (!isList(value)) {
    // A scalar here means that a local write or a snapshot disagrees with this selection.
    if (value !== null) view.state = "missing";
    return null;
  }

  const { operation } = view.plan;
  const { sources, freezes } = operation.cache;
  const old = isList(before) ? before : NONE;
  const source = childrenUnchanged && old.length > LONG_LIST ? sources.get(old) : undefined;
  // A stream or a new page leaves the items before it alone, so they are not read again.
  let start = 0;
  if (source) while (start < source.length && source[start] === value[start]) start++;
  const list = old.slice(0, start);
  let same = old === before;
  for (let index = start; index < value.length; index++) {
    const item = value[index];
    const node = nodeOf(item, field.key);
    // A rollback can bring an evicted item back, and an edge's selection may not cover its node.
    const watched = isGone(item) ? item : node !== item && node;
    if (watched instanceof Entity) read(watched, operation.plan("masked", PRESENCE)).add(view);
    if (!isListed(item, field.key)) continue;
    const result = readLinks(view, field, item, old[list.length], childrenUnchanged);
    same &&= result === old[list.length];
    list.push(result);
  }
  if (same && list.length === old.length) return old;
  if (list.length > LONG_LIST && list.length === value.length) sources.set(list, value);
  return freezes ? Object.freeze(list) : list;
}

function addErrors(view: View, errors: readonly GraphQLFormattedError[] = NONE): void {
  for (const error of errors) {
    if (view.errors === NONE) view.errors = [];
    (view.errors as GraphQLFormattedError[]).push(error);
  }
}
