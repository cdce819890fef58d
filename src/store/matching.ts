import { equal, isList, isObject, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { seemsToHold } from "./conditions.ts";
import { Entity, GUESS, isAnnotation, isEmbedded, isGone } from "./entity.ts";
import type { Plan } from "./plan.ts";
import type { Shape } from "./shape.ts";
import { valueIn } from "./shape.ts";

/** Works out what the objects of one response are: their shape, and which stored record they match. */
export class Matcher {
  /** Deferred fields may be absent from an object that they belong to. */
  open = false;
  /** The objects are from a later part, not from the first payload. */
  later = false;
  /** A marker has shown that a server executed the client's text. */
  #executed = false;
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** The shape of an object. `guesses` receives each condition that had to be guessed; undefined is "too early". */
  shapeOf(
    plan: Plan,
    typename: string,
    json: JsonObject,
    guesses = new Map<string, boolean | undefined>(),
    node?: Entity,
  ): Shape {
    if (this.#cache.conditions.readMarkers(plan, typename, json)) this.#executed = true;
    const root = !!node && !node.scope;
    const has = (alias: string): boolean =>
      own(json, alias) !== undefined || !!(node?.source && alias in node.fields);
    const shape = plan.resolve(typename, root, (group, deferredHere, inPart) => {
      const on = group.on!;
      const holds = seemsToHold(plan, group, has);
      // This condition's marker, or its fields, will come with a part that began further up.
      if (this.open && (this.#executed || (!holds && inPart && !deferredHere && !this.later)))
        return undefined;
      const undecided = !holds && deferredHere && this.open;
      guesses.set(on, undecided ? guesses.get(on) : holds && guesses.get(on) !== false);
      return holds || undecided;
    });
    if (!guesses.size) return shape;
    return plan.resolve(typename, root, ({ on }) =>
      guesses.has(on!) ? (guesses.get(on!) ?? true) : undefined,
    );
  }

  keepGuesses(record: Entity, guesses: Map<string, boolean | undefined>): void {
    for (const [on, holds] of guesses)
      this.#cache.set(record, GUESS + on, holds ?? record.fields[GUESS + on] ?? true);
  }

  /** The record of an object that has an identity. */
  identify(json: unknown, plan: Plan): Entity | undefined {
    const shape = this.peek(json, plan);
    return shape && this.#cache.identities.ofResponse(typenameOf(json), shape, json as JsonObject);
  }

  peek(json: unknown, plan: Plan): Shape | undefined {
    const typename = typenameOf(json);
    if (typeof typename !== "string") return undefined;
    return plan.byType.get(typename) ?? this.shapeOf(plan, typename, json as JsonObject);
  }

  /** Whether the fields that an object shares with an id-less record are equal; `exactly`, and it has all of them. */
  agrees(json: JsonObject, shape: Shape, record: Entity, exactly: boolean): boolean {
    const shared = new Set(["__typename"]);
    for (const field of shape.fields) {
      const value = valueIn(json, field);
      let stored = record.fields[field.key];
      // Only the first items of a stream are here to compare.
      if (field.streamed && this.open && isList(stored) && isList(value))
        stored = stored.slice(0, value.length);
      if (value === undefined || stored === undefined) continue;
      if (!(field.plan ? this.#linksAgree(value, field.plan, stored, exactly) : equal(stored, value)))
        return false;
      shared.add(field.key);
    }
    return !exactly || Object.keys(record.fields).every((key) => shared.has(key) || isAnnotation(key));
  }

  #linksAgree(json: unknown, plan: Plan, stored: unknown, exactly: boolean): boolean {
    if (isList(stored)) {
      return (
        isList(json) &&
        json.length === stored.length &&
        stored.every((item, index) => this.#linksAgree(json[index], plan, item, exactly))
      );
    }
    if (!(stored instanceof Entity)) return json === stored;
    if (typenameOf(json) !== stored.typename || isGone(stored)) return false;
    const record = this.identify(json, plan);
    if (record && !isEmbedded(stored)) return record === stored;
    return this.agrees(json as JsonObject, this.peek(json, plan)!, stored, exactly);
  }
}

function typenameOf(json: unknown): string {
  return (isObject(json) ? json.__typename : undefined) as string;
}
