import type { Plan, Shape } from "../../plan/types.ts";
import { isDenial, judgeConditions } from "../../plan/witnesses.ts";
import type { Verdict } from "../../plan/witnesses.ts";
import { own } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { GUESS } from "../records/annotations.ts";
import type { StoreRecord } from "../records/record.ts";
import type { WriterParts } from "./parts.ts";

/** An object's shape, with what was found about the conditions that its type has no answer for. */
export interface Ruling {
  readonly shape: Shape;
  readonly verdicts?: ReadonlyMap<string, Verdict>;
}

export interface Evidence {
  /** The program wrote the object, so it says nothing about other objects of its type. */
  readonly authored: boolean;
  /** Deferred fields may be absent from an object that they belong to. */
  readonly open: boolean;
}

/** The shape of an object, if that follows from its type and nothing in the object speaks against it. */
export function plainShape(plan: Plan, typename: string, json: JsonObject): Shape | undefined {
  const shape = plan.shapeOfType(typename);
  return shape && shape.doubts.length && isContradicted(shape, json) ? undefined : shape;
}

function isContradicted({ doubts }: Shape, json: JsonObject): boolean {
  return doubts.some((alias) => own(json, alias) !== undefined);
}

/** Decides the type conditions on an object of a response, and learns what a server's object proves. */
export function rule(
  plan: Plan,
  typename: string,
  root: boolean,
  json: JsonObject,
  evidence: Evidence,
): Ruling {
  const { types } = plan.context;
  const byType = plan.shapeOf({ typename, root, guess: () => true });
  if (!byType.guessed && !isContradicted(byType, json)) return { shape: byType };
  const verdicts = judgeConditions(plan, {
    typename,
    ...evidence,
    valueOf: ({ alias }) => own(json, alias),
  });
  for (const [on, verdict] of verdicts) {
    if (!evidence.authored && (verdict === "holds" || verdict === "fails"))
      types.learn(typename, on, verdict === "holds");
  }
  return { shape: plan.shapeOf({ typename, root, guess: (on) => !isDenial(verdicts.get(on)) }), verdicts };
}

/** Notes on a record the conditions that only its own object speaks for. Tells whether a later part may change one. */
export function keepGuesses(
  parts: WriterParts,
  record: StoreRecord,
  { verdicts }: Ruling,
  { authored }: Evidence,
): boolean {
  let undecided = false;
  for (const [on, verdict] of verdicts ?? []) {
    if (parts.types.answer(record.typename, on) !== undefined) continue;
    const known = record.fields[GUESS + on] as boolean | undefined;
    let guess: boolean | undefined = !isDenial(verdict);
    if (verdict === "unknown") guess = known;
    // Neither fields that are still to come, nor those that a program left out, overturn what was known.
    else if (verdict === "awaited" || (authored && !guess)) guess = known ?? guess;
    undecided ||= verdict === "unknown" || verdict === "awaited";
    parts.records.set(record, GUESS + on, guess);
  }
  return undecided;
}
