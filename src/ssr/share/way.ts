import type { Route, Step } from "../../client/requests/routes.ts";
import type { Mode, Plan, ShapeField } from "../../plan/types.ts";
import type { Operation } from "../../store/operation.ts";
import { StoreRecord } from "../../store/records/record.ts";
import type { WayStep } from "./marker.ts";

/** The fields of a query along a way. They follow from the types alone, so the store need not have the objects. */
export function fieldsAlong(operation: Operation, mode: Mode, way: readonly WayStep[]): ShapeField[] {
  let plan = operation.plan(mode);
  return way.map(({ alias }, depth) => {
    const typename = way[depth - 1]?.typename ?? operation.root.typename;
    const shape = plan.shapeOf({ typename, root: !depth, guess: () => undefined });
    const field = shape.fields.find((each) => each.alias === alias)!;
    plan = field.plan!;
    return field;
  });
}

/** The plan of the object at the end of a way. */
export function planAtEnd(operation: Operation, mode: Mode, way: readonly WayStep[]): Plan {
  return fieldsAlong(operation, mode, way).at(-1)?.plan ?? operation.plan(mode);
}

/** A route to a record, through stand-ins for the objects above it, of which the browser knows only the types. */
export function routeAlong(operation: Operation, way: readonly WayStep[], goal: StoreRecord): Route {
  let holder = operation.root;
  return fieldsAlong(operation, "full", way).map((field, depth): Step => {
    const { typename, index } = way[depth]!;
    const record = depth === way.length - 1 ? goal : new StoreRecord(typename, holder, field.key);
    const step = { holder, field, record, breaksPath: index !== undefined };
    holder = record;
    return step;
  });
}
