import { ensure, NONE } from "../support/collections.ts";
import { hiddenField } from "./definition.ts";
import type { Field, Group, Selection, TypeCases } from "./definition.ts";
import type { Condition, Scope, Site } from "./merged-objects.ts";

/**
 * Markers for only those type conditions that have no witness: a response key that comes with the object
 * whenever the condition holds, and that nothing outside the condition selects.
 */
export class LeanMarkers {
  /** A fragment is printed once, so its field gets the markers that any of its uses needs. */
  readonly #needed = new Map<Field, TypeCases>();
  #count = 0;

  study(sites: readonly Site[]): void {
    if (!sites.some((site) => site.conditions.length)) return;
    const witnessed = witnessedScopes(sites);
    for (const { field, conditions } of sites) {
      for (const condition of conditions) {
        if (!hasWitness(condition, witnessed)) this.#mark(field, condition.path);
      }
    }
  }

  additionsTo(field: Field): readonly Selection[] {
    const cases = this.#needed.get(field);
    // Each marker has its own name: merged selections can arrive in different parts of a response.
    return cases ? [{ ...hiddenField("__typename", `_is${this.#count++}`), cases }] : NONE;
  }

  #mark(field: Field, path: readonly string[]): void {
    let level = ensure(this.#needed, field, () => new Map());
    for (const on of path) level = ensure(level, on, () => new Map());
  }
}

/** The scopes, each just inside a type condition, that have a witness of that condition. */
function witnessedScopes(sites: readonly Site[]): Set<Scope> {
  const proven = typesProvenByKey(sites);
  const witnessed = new Set<Scope>();
  for (const { claims } of promptSites(sites)) {
    for (const { field, condition, certain, scope } of claims) {
      // The store takes neither `__typename` nor a key that only the client added as evidence.
      if (!condition || !certain || field.hidden || field.alias === "__typename") continue;
      if (proven.get(field.alias)!.includes(condition.on)) witnessed.add(scope);
    }
  }
  return witnessed;
}

/** For each response key, the type conditions that all of its selections stand under. */
function typesProvenByKey(sites: readonly Site[]): Map<string, readonly string[]> {
  const proven = new Map<string, readonly string[]>();
  for (const { claims } of sites) {
    for (const { field, path, types } of claims) {
      const shared = proven.get(field.alias)?.filter((on) => types.has(on));
      proven.set(field.alias, shared ?? path);
    }
  }
  return proven;
}

/** The sites that come with the object. In a part that may come later, an absent key proves nothing. */
function promptSites(sites: readonly Site[]): Site[] {
  const sitesWithin = new Map<Group, number>();
  for (const { parts } of sites) {
    for (const part of parts) sitesWithin.set(part, (sitesWithin.get(part) ?? 0) + 1);
  }
  return sites.filter(({ parts }) => parts.every((part) => sitesWithin.get(part) === sites.length));
}

/** A witness of the same type serves this use too, if it is asked for whenever this use is. */
function hasWitness({ key, scope }: Condition, witnessed: ReadonlySet<Scope>): boolean {
  for (let around: Scope | undefined = scope; around; around = around.outer) {
    const use = around.inner.get(key);
    if (use && witnessed.has(use)) return true;
  }
  return false;
}
