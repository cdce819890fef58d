import { isAbstractType, isObjectType } from "graphql";
import type { GraphQLSchema } from "graphql";
import { directive, isField, isLocal } from "../document/definition.ts";
import type { Field, Group, Selection } from "../document/definition.ts";
import { evaluate } from "../document/variables.ts";
import { ensure } from "../support/collections.ts";
import type { TesseraError } from "../support/errors.ts";
import { isList, isObject, isPlain, own } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { aliasesIn, labelOf } from "./fixture-query.ts";
import type { Delivery, Knowledge } from "./placement.ts";

/** How a deferred part has ended. */
export type Outcome =
  | { readonly data: unknown; readonly error?: undefined }
  | { readonly error: TesseraError };

export interface Setting {
  readonly knowledge: Knowledge;
  readonly schema: GraphQLSchema | undefined;
  readonly variables: JsonObject;
  /** By label, the parts that `deferred` names. */
  readonly parts: ReadonlyMap<string, Outcome | "pending">;
  /** The store is the user's, so a guess must not be left in it as a fact. */
  readonly shared: boolean;
  /** An object whose type nothing tells may get a made-up one. */
  readonly standIns: boolean;
}

/** The selections of one use of a field. */
export interface Use extends Group {
  readonly withheld?: boolean;
}

/** What applies to one object. */
export interface Selected {
  /** The given data, with that of the late parts which have come. */
  data: JsonObject;
  /** By response key. A field that is `withheld` is in a part that has not come, or has failed. */
  readonly fields: Map<string, { readonly node: Field; readonly withheld: boolean }[]>;
  readonly failures: { readonly label: string; readonly error: TesseraError }[];
}

/** Decides which selections apply to an object of a fixture, as a server would. */
export class Selector {
  readonly #setting: Setting;
  /** By "typename condition". A type gives the same answer wherever it occurs, and in every delivery. */
  readonly #decided = new Map<string, { readonly holds: boolean; readonly sure: boolean }>();
  /** The `__typename`s in the data: no other type can satisfy a condition on one of them. */
  readonly #objectTypes = new Set<string>();

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  get answers(): Delivery["answers"] {
    return [...this.#decided]
      .filter(([, { sure }]) => sure || !this.#setting.shared)
      .map(([pair, { holds }]) => [...(pair.split(" ") as [string, string]), holds]);
  }

  noteTypes(value: unknown, seen = new Set<unknown>()): void {
    if (seen.has(value) || !(isList(value) || isPlain(value))) return;
    seen.add(value);
    if (isObject(value) && typeof value.__typename === "string") this.#objectTypes.add(value.__typename);
    for (const inner of Object.values(value)) this.noteTypes(inner, seen);
  }

  /** Whether a condition holds, where the schema or the client can tell. */
  known(typename: string, on: string): boolean | undefined {
    const { schema, knowledge } = this.#setting;
    if (typename === on) return true;
    if (!schema) return knowledge.holds(typename, on);
    const [type, condition] = [schema.getType(typename), schema.getType(on)];
    return isObjectType(type) && isAbstractType(condition) && schema.isSubType(condition, type);
  }

  /** Takes the caller's word that a condition holds. */
  assume(typename: string, on: string): void {
    this.#decided.set(`${typename} ${on}`, { holds: true, sure: false });
  }

  /** The groups with a type condition that are nearest to the object. */
  cases(selections: readonly Selection[]): Group[] {
    return selections.flatMap((node) => {
      if (isField(node) || node.hidden || !this.#includes(node)) return [];
      return node.on ? [node] : this.cases(node.selections);
    });
  }

  /** Whether the data has every field that a group needs now. */
  fits(group: Group, data: JsonObject, on = group.on): boolean {
    if (this.#stateOf(group)) return true;
    return group.selections.every((node) => {
      if (node.hidden || isLocal(node) || !this.#includes(node)) return true;
      if (isField(node)) return node.name === "__typename" || own(data, node.alias) !== undefined;
      return (node.on ?? on) !== on || this.fits(node, data, on);
    });
  }

  select(selections: readonly Selection[], typename: string, data: JsonObject): Selected {
    const selected: Selected = { data, fields: new Map(), failures: [] };
    const doubtful: [Group, withheld: boolean][] = [];

    const enter = (group: Use, withheld: boolean): void => {
      withheld ||= !!group.withheld;
      const state = this.#stateOf(group);
      const ended = state !== "pending" && state;
      if (ended && !withheld) {
        if (ended.error) selected.failures.push({ label: labelOf(group)!, error: ended.error });
        else selected.data = merge(selected.data, ended.data) as JsonObject;
      }
      visit(group.selections, withheld || state === "pending" || !!(ended && ended.error));
    };
    const visit = (nodes: readonly Selection[], withheld: boolean): void => {
      for (const node of nodes.filter((each) => this.#includes(each))) {
        if (isField(node)) {
          if (!node.cases) ensure(selected.fields, node.alias, () => []).push({ node, withheld });
        } else if (!node.on || node.hidden) {
          if (!node.on || this.known(typename, node.on) !== false) enter(node, withheld);
        } else {
          const holds = this.#decide(typename, node.on, this.fits(node, selected.data) || undefined);
          if (holds) enter(node, withheld);
          else if (holds === undefined) doubtful.push([node, withheld]);
        }
      }
    };

    visit(selections, false);
    // A case that has only some of its fields is still meant, if nothing else accounts for them.
    const claims = (group: Group): boolean =>
      aliasesIn(group.selections).some(
        (alias) =>
          alias !== "__typename" && own(selected.data, alias) !== undefined && !selected.fields.has(alias),
      );
    for (const [group, withheld] of doubtful) {
      const meant = doubtful.some(([other]) => other.on === group.on && claims(other));
      // The data of a part that is still to come says nothing yet.
      if (this.#decide(typename, group.on!, meant || (withheld ? undefined : false))) enter(group, withheld);
    }
    return selected;
  }

  #decide(typename: string, on: string, guess: boolean | undefined): boolean | undefined {
    const pair = `${typename} ${on}`;
    const known = this.known(typename, on);
    const holds = known ?? this.#decided.get(pair)?.holds ?? (this.#objectTypes.has(on) ? false : guess);
    if (holds !== undefined)
      this.#decided.set(pair, { holds, sure: known !== undefined || this.#objectTypes.has(on) });
    return holds;
  }

  #condition(node: Selection, name: string): unknown {
    const found = directive(node, name);
    return found && evaluate(found.args, this.#setting.variables).if;
  }

  #includes(node: Selection): boolean {
    return !this.#condition(node, "skip") && this.#condition(node, "include") !== false;
  }

  #stateOf(group: Group): Outcome | "pending" | undefined {
    const { parts, knowledge } = this.#setting;
    const label = labelOf(group);
    const deferring = knowledge.options.incremental !== false && this.#condition(group, "defer") !== false;
    return label && deferring ? parts.get(label) : undefined;
  }
}

function merge(given: unknown, late: unknown): unknown {
  if (isList(given) && isList(late)) return late.map((item, index) => merge(given[index], item));
  if (!isPlain(given) || !isPlain(late)) return late === undefined ? given : late;
  const merged = Object.entries(late).map(([key, value]) => [key, merge(own(given, key), value)]);
  return { ...given, ...Object.fromEntries(merged) };
}
