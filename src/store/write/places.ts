import type { Path, ResponseEvent } from "../../incremental/events.ts";
import type { Plan, ShapeField } from "../../plan/types.ts";
import { ensure, NONE } from "../../support/collections.ts";
import { isList } from "../../support/json.ts";
import { ResponseObject } from "./response-object.ts";
import { shapeOfObject } from "./response-tree.ts";

/** How far a path leads into the response: the last object on it, and the steps that remain. */
export interface Place {
  readonly object: ResponseObject;
  readonly plan: Plan;
  /** The path of that object. */
  readonly path: Path;
  readonly rest: Path;
  /** The field that the first remaining step names, and what the response has at the end of its list positions. */
  readonly field?: ShapeField;
  readonly value?: unknown;
}

/** Follows a path through a response, never through the store, whose lists may have changed meanwhile. */
export function locate(root: ResponseObject, rootPlan: Plan, path: Path): Place {
  let object = root;
  let plan = rootPlan;
  for (let at = 0; at < path.length;) {
    const step = path[at];
    const field =
      object.shape.fields.find(({ alias }) => alias === step) ??
      shapeOfObject(plan, object).fields.find(({ alias }) => alias === step);
    let value = field && object.get(field);
    let next = at + 1;
    while (isList(value) && typeof path[next] === "number") value = value[path[next++] as number];
    if (!(value instanceof ResponseObject))
      return { object, plan, path: path.slice(0, at), rest: path.slice(at), field, value };
    object = value;
    plan = field!.plan!;
    at = next;
  }
  return { object, plan, path, rest: NONE };
}

/** The events that came ahead of their place, each under the one field or streamed item that it waits for. */
export class EarlyEvents {
  readonly #waiting = new Map<ResponseObject, Map<string, ResponseEvent[]>>();
  /** The events whose place has come, for the writer to take. */
  readonly ready: ResponseEvent[] = [];

  add(event: ResponseEvent, object: ResponseObject, alias: string, index?: number): void {
    const byName = ensure(this.#waiting, object, () => new Map());
    ensure(byName, nameOf(alias, index), () => []).push(event);
  }

  arrived(object: ResponseObject, alias: string, index?: number): void {
    const byName = this.#waiting.get(object);
    const name = byName && nameOf(alias, index);
    for (const event of byName?.get(name!) ?? NONE) this.ready.push(event);
    byName?.delete(name!);
  }

  /** Whether something waits for an item of a stream. */
  awaitsItemOf(object: ResponseObject, alias: string): boolean {
    return [...(this.#waiting.get(object)?.keys() ?? NONE)].some((name) => name.startsWith(`${alias}.`));
  }
}

function nameOf(alias: string, index: number | undefined): string {
  return index === undefined ? alias : `${alias}.${index}`;
}
