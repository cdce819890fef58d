import type { ClientRequest } from "../client/requests/request.ts";
import { fieldsIn, isField } from "../document/definition.ts";
import type { Group, Selection } from "../document/definition.ts";
import type { CompletedEvent, PartEvent, Path } from "../incremental/events.ts";
import { activeDirective, isDelayed, isIncluded } from "../plan/directives.ts";
import type { Operation } from "../store/operation.ts";
import { locate } from "../store/write/places.ts";
import { ensure, NONE } from "../support/collections.ts";
import { isList, isObject } from "../support/json.ts";

/** One `@defer` of an operation. */
export interface Deferral {
  readonly name: string;
  readonly group: Group;
  readonly label: unknown;
  readonly parent: Deferral | undefined;
  /** The response keys on the way to its object, each after a dot: `.books.author`. */
  readonly place: string;
  /** Its fields at any depth, in the same form. Those of a `@defer` inside it are not its own. */
  readonly fields: Set<string>;
  /** Those that tell nothing of whose part it is: `__typename`, and the keys that the client has added. */
  readonly added: Set<string>;
  /** The named fragments that it brings. */
  readonly fragments: Set<string>;
}

const deferrals = /* @__PURE__ */ new WeakMap<Operation, Deferral[]>();

export function deferralsOf(operation: Operation): readonly Deferral[] {
  return ensure(deferrals, operation, () =>
    operation.document?.incremental ? findDeferrals(operation) : [],
  );
}

function findDeferrals(operation: Operation): Deferral[] {
  const found: Deferral[] = [];
  function visit(selections: readonly Selection[], place: string, around: Deferral | undefined): void {
    for (const node of selections) {
      if (!isIncluded(operation, node)) continue;
      if (isField(node)) {
        const field = `${place}.${node.alias}`;
        if (node.hidden || node.name === "__typename") around?.added.add(field);
        else around?.fields.add(field);
        visit(node.selections ?? NONE, field, around);
        continue;
      }
      const deferral = isDelayed(operation, node, "defer") ? add(node, place, around) : around;
      if (node.fragment) deferral?.fragments.add(node.fragment.name);
      visit(node.selections, place, deferral);
    }
  }
  function add(group: Group, place: string, parent: Deferral | undefined): Deferral {
    const { label } = activeDirective(operation, group, "defer")!;
    const name = nameOf(group, label);
    found.push({
      name,
      group,
      label,
      parent,
      place,
      fields: new Set(),
      added: new Set(),
      fragments: new Set(),
    });
    return found.at(-1)!;
  }
  visit(operation.document!.selections, "", undefined);
  return found;
}

/** Its fragment's name; for an inline one, that of the one fragment in it, or its label, or its fields. */
function nameOf({ fragment, selections }: Group, label: unknown): string {
  const [first, ...others] = selections.filter(({ hidden }) => !hidden);
  const named = fragment ?? (first && !others.length && !isField(first) ? first.fragment : undefined);
  if (named) return named.name;
  if (typeof label === "string") return label;
  const own = fieldsIn(selections).filter(({ hidden }) => !hidden);
  return `{ ${own.map(({ alias }) => alias).join(" ")} }`;
}

export function placeOf(path: Path): string {
  return path.map((step) => (typeof step === "string" ? `.${step}` : "")).join("");
}

/** The path of the object that a deferral begins on, given a path at or below it. */
export function anchorOf({ place }: Deferral, path: Path): Path {
  let length = path.length;
  while (length > 0 && placeOf(path.slice(0, length)) !== place) length--;
  return path.slice(0, length);
}

/**
 * Whose part an event is. Servers name a part only by a label, which most documents lack, so the fields tell:
 * it belongs to those that select the most of them. That is more than one only for fields that they share.
 */
export function ownersOf(request: ClientRequest, event: PartEvent | CompletedEvent): readonly Deferral[] {
  const place = placeOf(event.path);
  const candidates = deferralsAt(request, event.path);
  const labelled = candidates.filter(
    ({ label, group }) => event.label != null && (event.label === label || event.label === group.partId),
  );
  if (labelled.length) return labelled;

  const fields = new Set([
    place,
    ...event.errors.map(({ path = NONE }) => placeOf(isList(path) ? path : NONE)),
  ]);
  const collect = (value: unknown, at: string): void => {
    if (isList(value)) return value.forEach((item) => collect(item, at));
    for (const [alias, inner] of isObject(value) ? Object.entries(value) : NONE) {
      const field = `${at}.${alias}`;
      if (!candidates.some((each) => each.fields.has(field))) continue;
      fields.add(field);
      collect(inner, field);
    }
  };
  if (event.kind === "part") collect(event.data, place);
  // The field that leads to a part belongs to the one around it, and must not speak for that.
  if (candidates.some((each) => each.place === place)) fields.delete(place);
  const scores = candidates.map((each) => [...fields].filter((field) => each.fields.has(field)).length);
  const best = Math.max(0, ...scores);
  return candidates.filter((each, index) => (best ? scores[index] === best : each.place === place));
}

/** Those that begin on the way to a path, or at its end. */
export function deferralsAt(request: ClientRequest, path: Path): Deferral[] {
  const place = `${placeOf(path)}.`;
  return deferralsOf(request.operation).filter(
    (each) => place.startsWith(`${each.place}.`) && mayApply(request, each, path),
  );
}

/** False where the response has shown that its object is of another type. */
function mayApply({ response, operation }: ClientRequest, deferral: Deferral, path: Path): boolean {
  const root = response?.tree.root;
  if (!root) return true;
  const { object, rest } = locate(root, operation.plan("full"), anchorOf(deferral, path));
  if (rest.length || object.shape.unanswered) return true;
  const parts = object.shape.fields.flatMap(({ uses }) => uses.map(({ part }) => part));
  return parts.some((innermost) => {
    for (let part = innermost; part; part = part.parent) if (part.group === deferral.group) return true;
    return false;
  });
}
