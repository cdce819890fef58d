import { compileDefinition } from "../../document/compile.ts";
import { variableIn } from "../../document/definition.ts";
import { narrowDocument, type NarrowDocument } from "../../document/narrow.ts";
import type { Anchor, NarrowTarget } from "../../document/narrow.ts";
import { bindVariables } from "../../document/variables.ts";
import type { Plan, ShapeField } from "../../plan/types.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import { Operation } from "../../store/operation.ts";
import { isEmbedded, isRoot, linksIn } from "../../store/records/record.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import type { ResponseObject } from "../../store/write/response-object.ts";
import { NONE, ensure } from "../../support/collections.ts";
import { isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";

/** One field on the way from an operation's root to an object. */
export interface Step {
  readonly holder: StoreRecord;
  readonly field: ShapeField;
  readonly record: StoreRecord;
  /** No request can follow it to this one record: it is a list, or a local field. */
  readonly breaksPath: boolean;
}

export type Route = readonly Step[];

/** A place in an operation's data that the store has no links to, because a server sent it without the rest. */
export interface Outpost {
  readonly route: Route;
  isInvalidated(): boolean;
}

/** By operation, under names that their owner chooses. */
export const outposts = /* @__PURE__ */ new WeakMap<Operation, Map<string, Outpost>>();

/** The way through the store to each record that `isGoal` accepts. It stops when it has found so many. */
export function findRoutes(
  operation: Operation,
  isGoal: (step: Step) => boolean,
  limit: number,
): Map<StoreRecord, Route> {
  const routes = new Map<StoreRecord, Route>();
  const { values } = operation.store.reader;
  const route: Step[] = [];
  function visit(holder: StoreRecord, plan: Plan): void {
    for (const field of shapeOfRecord(plan, holder).fields) {
      const value = field.plan && values.goodValue(holder, field, plan.context);
      for (const record of linksIn(value)) {
        if (routes.size >= limit) return;
        const step = { holder, field, record, breaksPath: isList(value) || field.local };
        route.push(step);
        if (!routes.has(record) && isGoal(step)) routes.set(record, [...route]);
        visit(record, field.plan!);
        route.pop();
      }
    }
  }
  visit(operation.root, operation.plan("full"));
  for (const outpost of outposts.get(operation)?.values() ?? NONE) {
    const last = outpost.route.at(-1);
    if (!last || routes.size >= limit) continue;
    route.splice(0, route.length, ...outpost.route);
    if (!routes.has(last.record) && isGoal(last)) routes.set(last.record, outpost.route);
    visit(last.record, last.field.plan!);
  }
  return routes;
}

/** The way by which a response reached one of its objects. */
export function routeInResponse({ parent, via, record }: ResponseObject): Route {
  if (!parent) return [];
  return [
    ...routeInResponse(parent),
    { holder: parent.record, field: via!, record, breaksPath: isList(parent.get(via!)) },
  ];
}

/** The object that `node(id:)` could fetch: the last of the first `length` steps that has an id, if the path does not break after it. */
export function anchorOf(route: Route, length: number): (Anchor & { readonly id: unknown }) | undefined {
  const lastBreak = route.findLastIndex((step) => step.breaksPath);
  const index = route.slice(0, length).findLastIndex(({ field, record }, at) => {
    return (
      at >= lastBreak &&
      !isEmbedded(record) &&
      !isRoot(record) &&
      shapeOfRecord(field.plan!, record).keys.has("id")
    );
  });
  const record = route[index]?.record;
  return record && { depth: index + 1, typename: record.typename, id: record.fields.id };
}

/** An operation that was cut down to one place, and the response keys that lead there in its response. */
export interface Narrowed {
  readonly operation: Operation;
  readonly way: readonly string[];
}

export interface NarrowValues {
  readonly count?: number;
  readonly cursor?: unknown;
  readonly id?: unknown;
  /** Variables of the operation that get other values. */
  readonly changed?: JsonObject;
}

/** By compiled document and target. Each page of a list is asked for with the same cut. */
const cuts = new WeakMap<object, Map<string, NarrowDocument>>();

export function narrow(owner: Operation, target: NarrowTarget, given: NarrowValues): Narrowed {
  const { path, anchor, paging, spread } = target;
  const key = JSON.stringify([path, anchor?.depth, anchor?.typename, paging, spread]);
  const { definition, names } = ensure(
    ensure(cuts, owner.document!, () => new Map<string, NarrowDocument>()),
    key,
    () => narrowDocument(owner.document!.source, target, owner.options),
  );
  const document = compileDefinition(definition, owner.options);
  const { count = 0, cursor = "", id = "", changed } = given;
  const values = {
    ...owner.variables.values,
    ...changed,
    [names[0]]: count,
    [names[1]]: cursor,
    [names[2]]: id,
  };
  // The values are in their JSON form already, so no scalar is serialized again.
  const operation = new Operation(owner.home, document, bindVariables(document, values, {}));
  return { operation, way: anchor ? ["node", ...path.slice(anchor.depth)] : path };
}

/** The same query with other values, in their JSON form, for some variables. */
export function withChanged(owner: Operation, changed: JsonObject): Operation {
  const document = owner.document!;
  return new Operation(
    owner.home,
    document,
    bindVariables(document, { ...owner.variables.values, ...changed }, {}),
  );
}

/** The variable that a field is given for an argument. */
export function variableFor({ uses }: ShapeField, name: string): string | undefined {
  return variableIn(uses[0]!.node.args, name);
}
