import { ensure, NONE } from "../support/collections.ts";
import type { GraphQLFormattedError } from "../support/errors.ts";
import { copy, deepFreeze, equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { Entity, GONE, isGone, isStored, linksIn, nodeOf, noteOf } from "./entity.ts";
import type { Plan } from "./plan.ts";
import { storedValue } from "./refs.ts";
import { parsedValue } from "./scalars.ts";
import type { Shape, ShapeField } from "./shape.ts";
import { addReader, stamp, View, viewOf } from "./view.ts";

/** Selects nothing: reading through it only depends on whether the record is there. */
const PRESENCE = { selections: NONE };

/** From this length on, it pays to remember which stored list a result list was read from. */
const LONG_LIST = 32;

/** The memoized view of a record, read or not. */
export function viewFor(record: Entity, plan: Plan): View {
  if (plan.lastView?.record === record) return plan.lastView;
  // A plan that has never been read has no view to look for.
  let view = plan.lastView === undefined ? undefined : record.views;
  while (view && view.plan !== plan) view = view.next;
  if (!view) {
    view = new View(record, plan);
    view.next = record.views;
    record.views = view;
  }
  return (plan.lastView = view);
}

/** Reads a record. Only what has changed since the last read is read again; all else keeps its identity. */
export function read(record: Entity, plan: Plan): View {
  // What a transaction sees is half done, and a response node is not tracked: neither may be memoized.
  const memoized = !plan.operation.cache.origin && !record.source;
  const view = memoized ? viewFor(record, plan) : new View(record, plan);
  if (view.state === "outdated" || view.state === "edited") refresh(view, memoized);
  return view;
}

function refresh(view: View, memoized: boolean): void {
  const { record, plan, data: previous, errors: previousErrors } = view;
  const { cache } = plan.operation;
  const shape = plan.byType.get(record.typename) ?? decideShape(view);
  const edited = view.state === "edited" && view.shape === shape && !previousErrors;
  // An eviction, or its rollback, shifts the items of a list.
  const changedChildren =
    edited && !view.changedChildren?.some(wasEverEvicted) ? view.changedChildren : undefined;
  if (view.changedChildren) view.changedChildren = [];
  let changed = false;
  if (shape.guessed && memoized) cache.conditions.unsure.add(view);
  if (cache.origin?.read && !record.source) noteRead(cache.origin.read, record, shape);

  view.state = isStored(record) && shape.unanswered !== "required" ? "complete" : "missing";
  if (previousErrors) view.errors = undefined;
  if (shape.withholds || view.partial) view.partial = shape.withholds;
  const data: JsonObject = {};
  // Stamped while it is empty, every result passes here with one hidden class, which keeps this fast.
  stamp(data, view);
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
    const note = noteOf(record, key);
    if (note) addErrors(view, note.errors);
    // To a selection without `@stream`, half a list is not the list.
    if (note?.unfinished) {
      if (!field.streamed) view.state = "missing";
      else if (note.unfinished === true) view.partial = true;
    }
    if (field.plan) value = readLinks(view, field, value, before, changedChildren);
    else if (field.scalar) value = parsedValue(record, field, value);
    else if (typeof value === "object") {
      if (equal(value, before)) value = before;
      else if (linksIn(value).length) view.state = "missing";
      else {
        // A response node's list may still be growing.
        if (record.source) value = copy(value);
        if (cache.freezes) deepFreeze(value);
      }
    }
    changed ||= !Object.is(value, before);
    if (!field.inherited) data[alias] = value;
    else Object.defineProperty(data, alias, { value, enumerable: true, writable: true, configurable: true });
  }

  if (previousErrors && equal(view.errors, previousErrors)) view.errors = previousErrors;
  // An incomplete read leaves the last complete one, so that data which comes back keeps its identity.
  if (view.shape !== shape || (changed && view.state === "complete")) {
    view.data = cache.freezes ? Object.freeze(data) : data;
  }
  view.shape = shape;
  if (record.readers && memoized) addReader(view);
}

/** A deferred group counts once all of its fields are there. */
function decideShape(view: View): Shape {
  const { record, plan } = view;
  return plan.shapeOf(record, (group) => {
    const part = read(record, plan.operation.plan(plan.mode, group));
    part.add(view);
    return part.state === "complete";
  });
}

function wasEverEvicted(result: unknown): boolean {
  return GONE in viewOf(result)!.record.fields;
}

function noteRead(fields: Map<Entity, Set<string>>, record: Entity, shape: Shape): void {
  for (const key of shape.keys) ensure(fields, record, () => new Set()).add(key);
}

function readLinks(
  view: View,
  field: ShapeField,
  value: unknown,
  before: unknown,
  changedChildren: readonly unknown[] | undefined,
): unknown {
  if (value instanceof Entity) {
    const child = read(value, field.plan!);
    child.add(view, !view.data);
    if (child.state === "missing") view.state = "missing";
    if (child.partial) view.partial = true;
    if (child.errors) addErrors(view, child.errors);
    return child.data;
  }
  if (isList(value))
    return readList(view, field, value, isList(before) ? before : undefined, changedChildren);
  // A scalar here means that a local write or a snapshot disagrees with this selection.
  if (value !== null) view.state = "missing";
  return null;
}

function readList(
  view: View,
  field: ShapeField,
  stored: readonly unknown[],
  old: readonly unknown[] | undefined,
  changedChildren: readonly unknown[] | undefined,
): readonly unknown[] {
  const { operation } = view.plan;
  const { sources, freezes } = operation.cache;
  const source = changedChildren && old && sources.get(old);
  // A stream, a new page or a change to a few items leaves the others alone, so they are not read again.
  let length = 0;
  if (source === stored) length = old!.length;
  else if (source) while (length < old.length && source[length] === stored[length]) length++;
  // Made at its final size: a list that grows by pushing takes several times the room.
  const list = length
    ? (length < old!.length ? old!.slice(0, length) : old!).concat(stored.slice(length))
    : stored.slice();
  let same = !!old;
  for (const result of length ? changedChildren! : NONE) {
    for (let at = -1; (at = old!.indexOf(result, at + 1)) >= 0 && at < length;) {
      list[at] = readLinks(view, field, stored[at], undefined, undefined);
      same &&= list[at] === result;
    }
  }
  for (let index = length; index < stored.length; index++) {
    const item = stored[index];
    const node = nodeOf(item, field.key);
    // A rollback can bring an evicted item back, and an edge's selection may not cover its node.
    const watched = isGone(item) ? item : node !== item && node;
    if (watched instanceof Entity) read(watched, operation.plan("masked", PRESENCE)).add(view);
    if (item === undefined || isGone(watched)) continue;
    const result = readLinks(view, field, item, old?.[length], changedChildren);
    same &&= result === old![length];
    list[length++] = result;
  }
  // The items that were not read again may lack parts too. Parts tend to come in order, so the last one usually tells.
  if (source && view.partial === false)
    view.partial = list.findLastIndex((item) => viewOf(item)?.partial) >= 0;
  if (length > LONG_LIST) view.changedChildren ??= [];
  if (length < list.length) list.length = length;
  const result = same && length === old!.length ? old! : freezes ? Object.freeze(list) : list;
  if (length > LONG_LIST && length === stored.length && !isList(stored.findLast(Boolean)))
    sources.set(result, stored);
  return result;
}

function addErrors(view: View, errors: readonly GraphQLFormattedError[] = NONE): void {
  for (const error of errors) ((view.errors ??= []) as GraphQLFormattedError[]).push(error);
}
