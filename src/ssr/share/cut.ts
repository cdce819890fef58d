import { findRoutes } from "../../client/requests/routes.ts";
import type { Route, Step } from "../../client/requests/routes.ts";
import { directive, isField, isParameterName, without } from "../../document/definition.ts";
import type { Definition, Field, Group, Selection } from "../../document/definition.ts";
import { substituteIn } from "../../document/instances.ts";
import { variableNode } from "../../document/literals.ts";
import { printAuthored } from "../../document/print.ts";
import type { Plan } from "../../plan/types.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import { operationOfView } from "../../store/operation.ts";
import type { Operation } from "../../store/operation.ts";
import type { Version } from "../../store/order/transactions.ts";
import type { View } from "../../store/read/view.ts";
import { GUESS } from "../../store/records/annotations.ts";
import { isEmbedded, isRoot, linksIn } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure, NONE } from "../../support/collections.ts";
import { isList } from "../../support/json.ts";
import type { QueryName } from "../wire.ts";
import { ANCHOR, TOP } from "./marker.ts";
import type { Cut, WayStep } from "./marker.ts";

/** An object on the way, and the field that leads to it. */
interface Stop extends WayStep {
  readonly record: StoreRecord;
  readonly node: Field;
  readonly keys: readonly Selection[];
  /** It is a connection or its page info, which means nothing without its field's arguments. */
  readonly paged: boolean;
}

/** A cut, with the records that the response of its `query` begins with, by response key. */
export interface Cutting {
  readonly cut: Cut;
  readonly tops: Readonly<Record<string, StoreRecord>> | undefined;
}

/** A list's rows are shared one by one, so one search serves them all. */
const allRoutes = new WeakMap<Operation, { version: Version; routes: Map<StoreRecord, Route> }>();
/** React sends an object once, however often it occurs. */
const names = new WeakMap<Operation, Map<string, QueryName>>();

/** Describes one result object by queries that select nothing else of its operation but the keys on the way. */
export function cutTo(view: View): Cutting {
  const operation = operationOfView(view);
  const record = operation.store.identities.search(view.record);
  const found = isRoot(record) ? NONE : routeTo(operation, record, view.plan);
  // No server can follow a local field.
  const route = found?.some(({ field }) => field.local) ? undefined : found;
  const stops = route?.map((step) => stopAt(operation, step)) ?? [
    topStop(record, keysOf(operation, record, view.plan.whole)),
  ];
  const own = ownSelections(operation, record, view.plan);
  const offline = !route || (operation.document?.kind !== "query" && !isRoot(record));

  // Each of these counts steps from the root, as `Cut` does.
  const identified = stops.findLastIndex((stop) => !isEmbedded(stop.record) && !stop.paged) + 1;
  const lastRow = stops.findLastIndex((stop) => stop.index !== undefined) + 1;
  const start = Math.max(identified, lastRow, Number(offline));
  const top = stops[start - 1];
  const fromTop = top ? [topStop(top.record, top.keys), ...stops.slice(start)] : stops;
  const anchor = offline || identified === start ? undefined : stops[identified - 1];
  const beside = anchor ? along([topStop(anchor.record, anchor.keys, ANCHOR)], NONE) : NONE;
  const query = nameFor(operation, [...beside, ...along(fromTop, own)]);
  return {
    tops: top && { [TOP]: top.record, ...(anchor && { [ANCHOR]: anchor.record }) },
    cut: offline
      ? { query, home: query, offline, way: fromTop.map(wayStep), anchor: 1, start: 1 }
      : {
          query,
          home: nameFor(operation, along(stops, own)),
          offline,
          way: stops.map(wayStep),
          anchor: identified,
          start,
        },
  };
}

function routeTo(operation: Operation, record: StoreRecord, { window }: Plan): Route | undefined {
  if (!operation.document) return undefined;
  if (window) {
    const isSame = (step: Step): boolean =>
      step.record === record && step.field.plan!.window?.alias === window.alias;
    return findRoutes(operation, isSame, 1).get(record);
  }
  const { version } = operation.store.transactions;
  if (allRoutes.get(operation)?.version !== version)
    allRoutes.set(operation, { version, routes: findRoutes(operation, () => true, Infinity) });
  return allRoutes.get(operation)!.routes.get(record);
}

function stopAt(operation: Operation, { holder, field, record }: Step): Stop {
  const { node } = field.uses.find((use) => directive(use.node, "connection")) ?? field.uses[0]!;
  const value = operation.store.reader.values.goodValue(holder, field, operation);
  return {
    alias: field.alias,
    typename: record.typename,
    index: isList(value) ? linksIn(value).indexOf(record) : undefined,
    record,
    node: { ...node, hidden: false, directives: without(node.directives, "stream", "include", "skip") },
    keys: keysOf(operation, record, field.plan!),
    paged: !!field.plan!.window,
  };
}

function topStop(record: StoreRecord, keys: readonly Selection[], alias = TOP): Stop {
  const node = { name: alias, alias, args: NONE, directives: NONE };
  return { alias, typename: record.typename, record, node, keys, paged: false };
}

function wayStep({ alias, typename, index }: Stop): WayStep {
  return index === undefined ? { alias, typename } : { alias, typename, index };
}

/** The selections that lead along some stops, to `inner` on the last. */
function along(stops: readonly Stop[], inner: readonly Selection[]): readonly Selection[] {
  return stops.reduceRight((below, { node, record, keys }): Selection[] => {
    const selections = [...keys, ...below];
    // The root's own name may be unknown, and its type is certain anyway.
    return [{ ...node, selections: isRoot(record) ? selections : [onType(record.typename, selections)] }];
  }, inner);
}

function onType(on: string, selections: readonly Selection[]): Group {
  return { on, directives: NONE, selections };
}

/** The fields that name a record, wherever its plan selects them. */
function keysOf(operation: Operation, record: StoreRecord, plan: Plan): Selection[] {
  const shape = shapeOfRecord(plan, record);
  const { rules } = operation.store.identifier.rulesOf(shape);
  const rule = rules.find(({ fields }) => fields.every(({ key }) => record.fields[key] !== undefined));
  return shape.fields
    .filter((field) => rule?.fields.includes(field))
    .map(({ name, alias, key, uses, plan: below }): Field => {
      const { node } = uses.find((use) => directive(use.node, "identity")) ?? uses[0]!;
      const [linked] = linksIn(record.fields[key]);
      const inner = below && linked && [onType(linked.typename, keysOf(operation, linked, below))];
      const directives = node.directives.filter((each) => each.name === "identity");
      return { name, alias, args: node.args, directives, selections: below && (inner ?? NONE) };
    });
}

/** What a result's plan selects, as its author wrote it. Another type's cases go, since they are invalid within this type's. */
function ownSelections({ types }: Operation, record: StoreRecord, { uses }: Plan): Selection[] {
  const applies = (node: Selection): boolean =>
    isField(node) ||
    !node.on ||
    isRoot(record) ||
    (types.answer(record.typename, node.on) ?? record.fields[GUESS + node.on]) !== false;
  const applying = (selections: readonly Selection[]): Selection[] =>
    selections.filter(applies).map((node) => {
      const open = !isField(node) && !node.fragment && (!node.on || node.on === record.typename);
      return open ? { ...node, selections: applying(node.selections) } : node;
    });
  return applying(uses.flatMap(({ node }) => authored(node.selections ?? NONE)));
}

function authored(selections: readonly Selection[]): Selection[] {
  return selections
    .filter((node) => !node.hidden)
    .map((node) => (node.selections ? { ...node, selections: authored(node.selections) } : node));
}

function nameFor(operation: Operation, given: readonly Selection[]): QueryName {
  const { values } = operation.variables;
  const source = operation.document?.source;
  // The selections may come from inside a fragment with arguments, whose defaults must now be written out.
  const selections = substituteIn(given, ({ name: { value: name }, fallback }) => {
    if (fallback && values[name] === undefined) return fallback;
    return isParameterName(name) ? undefined : variableNode(name);
  });
  const declared =
    source?.variables ?? Object.keys(values).map((name) => ({ name, type: "Any", directives: NONE }));
  const definition: Definition = {
    kind: "query",
    name: source?.name,
    directives: NONE,
    variables: declared,
    selections,
  };
  const { text, uses } = printAuthored(definition);
  const variables = JSON.stringify(
    Object.fromEntries(Object.entries(values).filter(([name]) => uses.has(`$${name}`))),
  );
  const known = ensure(names, operation, () => new Map());
  return ensure(known, text, () => ({ text, documentId: undefined, variables }));
}
