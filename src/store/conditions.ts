import { isField, markerKey } from "../document/definition.ts";
import type { Field, Group, TypeCases } from "../document/definition.ts";
import { ensure, NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import type { Entity } from "./entity.ts";
import type { Plan } from "./plan.ts";
import type { View } from "./view.ts";

/** What is known for sure about which interfaces and unions each object type belongs to. */
export class Conditions {
  /** By typename, then by condition. */
  readonly known = new Map<string, Map<string, boolean>>();
  /** The views that rest on a guess or lack an answer. */
  readonly unsure = new Set<View>();
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  answer(typename: string, on: string): boolean | undefined {
    if (typename === on) return true;
    const possibleTypes = this.#cache.options.schema?.possibleTypes;
    if (!possibleTypes) return this.known.get(typename)?.get(on);
    const members = own(possibleTypes, on);
    if (!members) return false;
    // A type that is in no list is newer than the schema module.
    return (
      members.includes(typename) ||
      (Object.values(possibleTypes).flat().includes(typename) ? false : undefined)
    );
  }

  /** Whether a condition is known not to hold for a record. */
  excludes(record: Entity, on: string): boolean {
    return !!record.scope && this.answer(record.typename, on) === false;
  }

  learn(typename: string, on: string, holds: boolean): void {
    if (this.answer(typename, on) !== undefined) return;
    const answers = ensure(this.known, typename, () => new Map()).set(on, holds);
    this.#cache.onRollback(() => answers.delete(on));
    this.reconsider();
  }

  /** Learns from the markers in one object of a response, and tells whether it had any. */
  readMarkers(plan: Plan, typename: string, json: JsonObject): boolean {
    let found = false;
    const read = (marker: Field, cases: TypeCases): void => {
      found = true;
      for (const [on, inner] of cases) {
        const holds = markerKey(marker, on) in json;
        this.learn(typename, on, holds);
        if (holds) read(marker, inner);
      }
    };
    for (const { node } of plan.uses) {
      for (const each of node.selections ?? NONE) {
        if (isField(each) && each.cases && json[each.alias]) read(each, each.cases);
      }
    }
    return found;
  }

  reconsider(): void {
    for (const view of this.unsure) view.invalidate();
    this.unsure.clear();
  }
}

/** Without markers, a condition is taken to hold when the fields that it asks for are there. */
export function seemsToHold(
  plan: Plan,
  group: Group,
  has: (alias: string) => boolean,
  on = group.on,
): boolean {
  return group.selections.every((node) => {
    if (node.hidden || !plan.includes(node)) return true;
    if (isField(node)) return node.name === "__typename" || has(node.alias);
    return (node.on ?? on) !== on || plan.delays(node, "defer") || seemsToHold(plan, node, has, on);
  });
}
