import { fieldsIn, isField, isLocal, markerKey } from "../document/definition.ts";
import type { Field, Selection, TypeCases } from "../document/definition.ts";
import { ensure, NONE } from "../support/collections.ts";
import { isList, isObject, own } from "../support/json.ts";
import { isDelayed, isIncluded } from "./directives.ts";
import type { Part, Plan, PlanContext } from "./types.ts";
import type { JsonObject } from "../support/json.ts";

/**
 * What one object shows about a type condition that its type has no answer for.
 * - `holds`, `fails`: so it is for every object of the type.
 * - `seems`: its fields are there, but other selections ask for them too.
 * - `seems not`: its fields are absent, but a condition around it may be the reason.
 * - `awaited`: its fields are deferred on this object, and none has come yet.
 * - `unknown`: its fields belong to a part that began further up, and has not come yet; or nothing reaches it.
 */
export type Verdict = "holds" | "fails" | "seems" | "seems not" | "awaited" | "unknown";

/** An object as evidence. */
export interface Exhibit {
  /** Empty if it is not known, which leaves every condition open. */
  readonly typename: string;
  /** Deferred fields may yet come. */
  readonly open: boolean;
  /** The program wrote it, so a deferred part that has a field here has come. */
  readonly authored?: boolean;
  /** The value under a field's response key. Objects in it are JSON; what else it holds only shows presence. */
  valueOf(field: Pick<Field, "alias" | "name" | "args">): unknown;
}

/** One selection of a field, with the open conditions that it stands under. */
interface Claim {
  readonly node: Field;
  readonly conditions: readonly string[];
  readonly delay: "none" | "here" | "above";
  /** The innermost group that is deferred on this object. */
  readonly group: Selection | undefined;
}

export function isDenial(verdict: Verdict | undefined): boolean {
  return verdict === "fails" || verdict === "seems not";
}

/** Judges every condition on an object that the type knowledge leaves open, or has only doubtfully denied. */
export function judgeConditions(plan: Plan, exhibit: Exhibit): Map<string, Verdict> {
  return new Hearing(plan, exhibit).verdicts;
}

class Hearing {
  readonly verdicts = new Map<string, Verdict>();
  readonly #context: PlanContext;
  readonly #exhibit: Exhibit;
  readonly #claims: Claim[] = [];
  /** The open conditions, outer ones first, each with the open conditions around each of its uses. */
  readonly #conditions = new Map<string, (readonly string[])[]>();
  readonly #clashing = new Set<string>();
  /** A marker shows that a server ran the text that the client sent. */
  #executed = false;

  constructor(plan: Plan, exhibit: Exhibit) {
    this.#context = plan.context;
    this.#exhibit = exhibit;
    for (const { node, part } of plan.uses) {
      // An object that exists only within a part has arrived with that part.
      const arrived = !part || plan.uses.every((other) => isWithin(other.part, part));
      this.#collect(node.selections ?? NONE, NONE, arrived ? "none" : "above");
    }
    this.#ruleOutClashes();
    this.#findWitnesses(this.#standingClaims(), (field) => [exhibit.valueOf(field)]);
    this.#ruleOutClashes();
    for (const on of this.#conditions.keys()) this.#decide(on, () => this.#weigh(on));
    if (!this.#executed) this.#rescueOrphans();
  }

  #decide(on: string, verdict: () => Verdict): void {
    if (!this.verdicts.has(on)) this.verdicts.set(on, verdict());
  }

  #collect(
    nodes: readonly Selection[],
    conditions: readonly string[],
    delay: Claim["delay"],
    group?: Selection,
  ): void {
    const { types } = this.#context;
    const { typename } = this.#exhibit;
    for (const node of nodes) {
      if (isLocal(node) || !isIncluded(this.#context, node)) continue;
      if (isField(node)) {
        if (node.cases) this.#readMarkers(node, node.cases);
        else if (node.alias !== "__typename") this.#claims.push({ node, conditions, delay, group });
        continue;
      }
      const { on } = node;
      const isOpen = !typename || (on && types.isDoubtful(typename, on));
      const answer = !on || (isOpen ? undefined : types.answer(typename, on));
      if (answer === false) continue;
      if (!answer && !node.hidden) ensure(this.#conditions, on!, () => []).push(conditions);
      const deferred = isDelayed(this.#context, node, "defer");
      this.#collect(
        node.selections,
        answer ? conditions : [...conditions, on!],
        deferred && delay === "none" ? "here" : delay,
        deferred ? node : group,
      );
    }
  }

  /** Beside the marker that is always sent, a missing one is a no. Without it the object may be a mock. */
  #readMarkers(marker: Field, cases: TypeCases): void {
    const executed = this.#exhibit.valueOf(marker) !== undefined;
    this.#executed ||= executed;
    for (const [on, inner] of cases) {
      const present = this.#exhibit.valueOf({ ...marker, alias: markerKey(marker, on) }) !== undefined;
      if (present || executed) this.verdicts.set(on, present ? "holds" : "fails");
      if (present) this.#readMarkers(marker, inner);
    }
  }

  #standingClaims(): Claim[] {
    return this.#claims.filter(({ conditions }) => this.#mayHold(conditions));
  }

  #mayHold(conditions: readonly string[]): boolean {
    return conditions.every((on) => !isDenial(this.verdicts.get(on)));
  }

  #openConditionsOf(claim: Claim): string[] {
    return claim.conditions.filter((on) => this.verdicts.get(on) !== "holds");
  }

  /** A valid document gives one response key to two fields only under types that exclude each other. */
  #ruleOutClashes(): void {
    const sure = new Map<string, string>();
    for (const claim of this.#claims) {
      if (!this.#openConditionsOf(claim).length) sure.set(claim.node.alias, claim.node.name);
    }
    for (const claim of this.#claims) {
      const { alias, name } = claim.node;
      const open = this.#openConditionsOf(claim);
      if (open.length !== 1 || (sure.get(alias) ?? name) === name) continue;
      this.#decide(open[0]!, () => "fails");
      this.#clashing.add(open[0]!);
    }
  }

  /** A key that is there proves the conditions which all of its selections stand under. */
  #findWitnesses(claims: readonly Claim[], valuesOf: (field: Field) => readonly unknown[]): void {
    const byAlias = new Map<string, Claim[]>();
    for (const claim of claims) ensure(byAlias, claim.node.alias, () => []).push(claim);
    for (const rivals of byAlias.values()) {
      if (rivals.every((claim) => !this.#openConditionsOf(claim).length)) continue;
      const values = valuesOf(rivals[0]!.node).filter((value) => value !== undefined);
      if (!values.length) continue;
      // A key field that the client added may be in a mock for reasons of its own.
      if (rivals.every((claim) => claim.node.hidden)) continue;
      for (const on of rivals[0]!.conditions) {
        if (rivals.every((claim) => claim.conditions.includes(on))) this.#decide(on, () => "holds");
      }
      const objects = values.flatMap(objectsIn);
      const below = rivals.flatMap((claim) =>
        fieldsIn(claim.node.selections)
          .filter((node) => node.alias !== "__typename")
          .map((node) => ({ ...claim, node })),
      );
      this.#findWitnesses(below, ({ alias }) => objects.map((object) => own(object, alias)));
    }
  }

  /** For a condition without a witness. */
  #weigh(on: string): Verdict {
    const { open } = this.#exhibit;
    if (!this.#conditions.get(on)!.some((outer) => this.#mayHold(outer))) return "unknown";
    const claims = this.#standingClaims().filter(({ conditions }) => conditions.includes(on));
    const lacking = claims.filter(
      ({ node, conditions }) =>
        conditions.every((each) => each === on || this.verdicts.has(each)) &&
        !node.hidden &&
        this.#lacks(node, this.#exhibit.valueOf(node)),
    );
    const overdue = lacking.filter(
      ({ delay, group }) => !open || delay === "none" || this.#wasWritten(group),
    );
    if (overdue.some((claim) => this.#openConditionsOf(claim).every((each) => each === on))) return "fails";
    if (overdue.length) return "seems not";
    // Fields that others have brought say nothing while a part that may have the marker is still to come.
    const isEarly =
      open && !this.#exhibit.authored && claims.length && claims.every(({ delay }) => delay === "above");
    if (!lacking.length) return isEarly ? "unknown" : "seems";
    return lacking.some(({ delay }) => delay === "here") ? "awaited" : "unknown";
  }

  /** Whether the program has written a field that only this deferred group selects. */
  #wasWritten(group: Selection | undefined): boolean {
    if (!group || !this.#exhibit.authored) return false;
    const shared = new Set(
      this.#claims.filter((claim) => claim.group !== group).map(({ node }) => node.alias),
    );
    return this.#claims.some(
      ({ node }) => !node.hidden && !shared.has(node.alias) && this.#exhibit.valueOf(node) !== undefined,
    );
  }

  /** Whether a field is absent, or something below it that would have come with it. */
  #lacks(field: Field, value: unknown): boolean {
    if (value === undefined) return true;
    const { selections } = field;
    return !!selections && objectsIn(value).some((object) => this.#lacksAny(selections, object));
  }

  #lacksAny(nodes: readonly Selection[], object: JsonObject): boolean {
    const context = this.#context;
    return nodes.some((node) => {
      if (node.hidden || isLocal(node) || !isIncluded(context, node)) return false;
      if (isField(node)) return node.name !== "__typename" && this.#lacks(node, own(object, node.alias));
      const applies = !node.on || context.types.answer(String(own(object, "__typename")), node.on);
      return !!applies && !isDelayed(context, node, "defer") && this.#lacksAny(node.selections, object);
    });
  }

  /** If only failed conditions select a key that is there, the object is incomplete, and not of another type. */
  #rescueOrphans(): void {
    const taken = new Set(this.#standingClaims().map(({ node }) => node.alias));
    for (const { node, conditions } of this.#claims) {
      if (taken.has(node.alias) || node.hidden || this.#exhibit.valueOf(node) === undefined) continue;
      if (conditions.some((on) => this.#clashing.has(on))) continue;
      for (const on of conditions) if (isDenial(this.verdicts.get(on))) this.verdicts.set(on, "seems");
      taken.add(node.alias);
    }
  }
}

function isWithin(part: Part | undefined, outer: Part): boolean {
  return !!part && (part.group === outer.group || isWithin(part.parent, outer));
}

/** The JSON objects in a value, through lists of any depth. */
function objectsIn(value: unknown): JsonObject[] {
  if (isList(value)) return value.flatMap(objectsIn);
  return isObject(value) && Object.hasOwn(value, "__typename") ? [value] : [];
}
