import { ensure, NONE } from "../support/collections.ts";
import { own } from "../support/json.ts";
import type { CompileOptions } from "./augment.ts";
import { directive, isField, isLocal } from "./definition.ts";
import type { Definition, Field, Group, Selection } from "./definition.ts";

/** What must be so for a selection to run. Where a scope is reached, so is each scope around it. */
export interface Scope {
  readonly outer?: Scope;
  /** By a type condition's `key`, or by the selection whose directive may leave it out or delay it. */
  readonly inner: Map<string | Selection, Scope>;
}

/** One use of a type condition. */
export interface Condition {
  readonly on: string;
  /** Equal for all uses of this type on this object. */
  readonly key: string;
  /** The scope that it stands in. */
  readonly scope: Scope;
  /** The conditions from the object down to this one, as they are nested. */
  readonly path: readonly string[];
}

/** Where a selection stands within its object. */
interface Position {
  /** The type that it is selected on, where the document or the schema module tells. */
  readonly owner: string | undefined;
  readonly scope: Scope;
  /** The deferred fragments around it, from the root down. */
  readonly parts: readonly Group[];
  readonly path: readonly string[];
  /** The types in `path`. */
  readonly types: ReadonlySet<string>;
  /** The last condition that added to `types`. */
  readonly condition?: Condition;
  /** No directive between the object and here can leave it out or delay it. */
  readonly certain: boolean;
}

/** One selection of a field. */
export interface Claim extends Position {
  readonly field: Field;
}

/** One of the selection sets that merge into an object. A fragment's field is a site once for each spread. */
export interface Site {
  /** The field that has the selection set. */
  readonly field: Field;
  readonly type: string | undefined;
  /** The deferred fragments around the field. */
  readonly parts: readonly Group[];
  readonly claims: Claim[];
  /** Those that the author wrote. */
  readonly conditions: Condition[];
}

type Found = Pick<Site, "claims" | "conditions">;

const NO_TYPES: ReadonlySet<string> = new Set();

function scopeWithin(outer: Scope, guard: string | Selection): Scope {
  return ensure(outer.inner, guard, () => ({ outer, inner: new Map() }));
}

/**
 * Calls `visit` for each response path below the root, with all that is selected there under any condition.
 * It sees each selection once for each spread that reaches it, and `resolve` bounds that number.
 */
export function forEachMergedObject(
  definition: Definition,
  { schema, incremental }: CompileOptions,
  visit: (sites: readonly Site[]) => void,
): void {
  function pastDirectives(node: Selection, position: Position): Position {
    const deferred = incremental !== false && !isField(node) && directive(node, "defer");
    if (!deferred && !directive(node, "include") && !directive(node, "skip")) return position;
    const parts = deferred ? [...position.parts, node] : position.parts;
    return { ...position, parts, scope: scopeWithin(position.scope, node), certain: false };
  }

  function collect(selections: readonly Selection[], outer: Position, depth: number, found: Found): void {
    for (const node of selections) {
      if (isLocal(node)) continue;
      let position = pastDirectives(node, outer);
      if (isField(node)) {
        found.claims.push({ ...position, field: node });
        continue;
      }
      if (node.on) position = pastCondition(node.on, position, depth);
      if (position.condition !== outer.condition && !node.hidden) found.conditions.push(position.condition!);
      collect(node.selections, position, depth, found);
    }
  }

  function siteOf({ field, owner, scope, parts }: Claim, depth: number): Site {
    const type = own(own(schema?.fields, owner), field.name);
    const site: Site = { field, type, parts, claims: [], conditions: [] };
    collect(field.selections ?? NONE, startOf(type, scope, parts), depth, site);
    return site;
  }

  function descend(claims: readonly Claim[], depth: number): void {
    const links = new Map<string, Claim[]>();
    for (const claim of claims) {
      if (claim.field.selections) ensure(links, claim.field.alias, () => []).push(claim);
    }
    for (const merged of links.values()) {
      const sites = merged.map((claim) => siteOf(claim, depth));
      visit(sites);
      const below = sites.flatMap((site) => site.claims);
      descend(below, depth + 1);
    }
  }

  const { kind, on, selections } = definition;
  const type = kind === "fragment" ? on : schema?.roots[kind];
  const root: Found = { claims: [], conditions: [] };
  collect(selections, startOf(type, { inner: new Map() }, NONE), 0, root);
  descend(root.claims, 1);
}

function startOf(owner: string | undefined, scope: Scope, parts: readonly Group[]): Position {
  return { owner, scope, parts, path: NONE, types: NO_TYPES, certain: true };
}

function pastCondition(on: string, position: Position, depth: number): Position {
  if (position.path.at(-1) === on) return position;
  const path = [...position.path, on];
  if (position.types.has(on)) return { ...position, owner: on, path };
  const condition = { on, key: `${depth} ${on}`, scope: position.scope, path };
  return {
    ...position,
    owner: on,
    scope: scopeWithin(position.scope, condition.key),
    path,
    types: new Set(path),
    condition,
  };
}
