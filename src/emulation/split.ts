import type { CompileOptions } from "../document/augment.ts";
import { CLIENT_DIRECTIVES } from "../document/compile.ts";
import { argument, directive, hiddenField, isField, isLocal, without } from "../document/definition.ts";
import type { Definition, Directive, Group, Selection, Variable } from "../document/definition.ts";
import { valueOf, variableNode } from "../document/literals.ts";
import { print } from "../document/print.ts";
import type { ValueNode } from "../document/syntax.ts";
import { evaluate } from "../document/variables.ts";
import { ensure, NONE } from "../support/collections.ts";
import type { JsonObject } from "../support/json.ts";
import { levelsOf } from "./levels.ts";
import type { Level } from "./levels.ts";

export const DEFAULT_MAX_REQUESTS = 6;

/** One deferred group of a query, wherever its fragment is spread. */
export interface Part {
  readonly group: Group;
  /** The response key that stands in its place, and so shows each object that it is owed to. */
  readonly mark: string;
  /** Its `if`, where a variable decides that. The texts know the outcome as the variable `$mark`. */
  readonly condition: ValueNode | undefined;
  /** Its selections, with marks for the parts within it. */
  readonly body: readonly Selection[];
}

export interface Text {
  readonly query: string;
  readonly variables: readonly string[];
}

/** The paths of response keys that a text has to follow. */
type Ways = Set<Level>;

/** An operation as texts for a server that knows neither `@defer` nor `@stream`. */
export class Split {
  readonly root: Level;
  readonly selections: readonly Selection[];
  /** In the document's order. */
  readonly parts: readonly Part[];
  readonly byMark = new Map<string, Part>();
  readonly byGroup = new Map<Group, Part>();
  /** Everything at once. */
  readonly whole: Text;
  /** Without the deferred parts. */
  readonly main: Text;
  readonly #definition: Definition;
  readonly #bodies = new Map<readonly Selection[], Selection[]>();
  readonly #texts = new Map<string, Text>();
  #count = 0;

  /** `definition` is lowered, and has the client's additions. */
  constructor(definition: Definition, options: CompileOptions, marked: readonly string[] = NONE) {
    this.#definition = definition;
    this.selections = definition.selections;
    this.root = levelsOf(definition.selections, options, marked);
    const eager = this.#withMarks(definition.selections);
    this.parts = [...this.byGroup.values()];
    this.whole = this.#print(definition.selections);
    this.main = this.#print(eager);
  }

  /** The parts of each request beside the main one. The last has all that would be too many. */
  batches(maxRequests: number): (readonly Part[])[] {
    const alone = this.parts.length < maxRequests ? this.parts.length : maxRequests - 2;
    const shared = this.parts.slice(alone);
    return [...this.parts.slice(0, alone).map((part) => [part]), ...(shared.length ? [shared] : NONE)];
  }

  /** Whether it goes as one request, with nothing deferred. */
  goesWhole(maxRequests: number): boolean {
    return this.#definition.kind !== "query" || !this.parts.length || maxRequests < 2;
  }

  /** Whether `@include` and `@skip` leave some way to a part. */
  isIncluded({ group }: Part, values: JsonObject): boolean {
    const searched = new Set<readonly Selection[]>();
    const leadsThere = (nodes: readonly Selection[] | undefined): boolean => {
      if (!nodes || searched.has(nodes)) return false;
      searched.add(nodes);
      return nodes.some(
        (node) => isAdmitted(node, values) && (node === group || leadsThere(node.selections)),
      );
    };
    return leadsThere(this.selections);
  }

  /** Every text that may be sent for it. */
  texts(maxRequests: number): Text[] {
    if (this.goesWhole(maxRequests)) return [this.whole];
    const batches = [...this.batches(maxRequests), ...this.parts.map((part) => [part])];
    return [...new Set([this.whole, this.main, ...batches.map((batch) => this.textOf(batch))])];
  }

  /** The query for some parts: their own fields, the fields on the way, and the keys of all the objects there. */
  textOf(parts: readonly Part[]): Text {
    return ensure(this.#texts, parts.map(({ mark }) => mark).join(), () => {
      const wanted = new Map(parts.map((part) => [part.group, part]));
      const ways: Ways = new Set();
      findWays(this.selections, this.root, wanted, false, ways);
      return this.#print(cut(this.selections, this.root, { wanted, ways }, true));
    });
  }

  #withMarks(selections: readonly Selection[]): Selection[] {
    return ensure(this.#bodies, selections, () =>
      selections.map((node) => {
        if (isPart(node)) return this.#standIn(node);
        return node.selections ? { ...node, selections: this.#withMarks(node.selections) } : node;
      }),
    );
  }

  #standIn(group: Group): Group {
    const mark = `_part${this.#count++}`;
    const given = deferCondition(group);
    const condition = given?.kind === "Variable" ? given : undefined;
    const part = { group, mark, condition, body: NONE as readonly Selection[] };
    this.byGroup.set(group, part);
    this.byMark.set(mark, part);
    part.body = this.#withMarks(group.selections);

    const marker = hiddenField("__typename", mark);
    const when = (name: string): Directive[] => [{ name, args: [["if", variableNode(mark)]] }];
    const selections = condition
      ? [
          { ...marker, directives: when("include") },
          { directives: when("skip"), selections: [withBody(part)] },
        ]
      : [marker];
    return { on: group.on, directives: conditionsOf(group), selections };
  }

  #print(selections: readonly Selection[]): Text {
    const flags = this.parts.map(({ mark }): Variable => ({
      name: mark,
      type: "Boolean!",
      directives: NONE,
    }));
    const variables = [...this.#definition.variables, ...flags];
    const { text, uses } = print({ ...this.#definition, selections, variables }, [
      ...CLIENT_DIRECTIVES,
      "defer",
      "stream",
    ]);
    return {
      query: text,
      variables: variables.map(({ name }) => name).filter((name) => uses.has(`$${name}`)),
    };
  }
}

/** Whether its `@include` and `@skip` let it be. */
export function isAdmitted(node: Selection, values: JsonObject): boolean {
  return conditionsOf(node).every(({ name, args }) => !!evaluate(args, values).if === (name === "include"));
}

/** Whether its `if` leaves it deferred. */
export function isPostponed({ condition }: Part, values: JsonObject): boolean {
  return !condition || valueOf(condition, values) !== false;
}

function isDeferred(node: Selection): node is Group {
  return !isField(node) && !!directive(node, "defer");
}

function deferCondition(group: Group): ValueNode | undefined {
  return argument(directive(group, "defer")!.args, "if");
}

/** Whether it is deferred, at least for some variables. */
function isPart(node: Selection): node is Group {
  if (!isDeferred(node)) return false;
  const condition = deferCondition(node);
  return condition?.kind !== "BooleanValue" || condition.value;
}

function conditionsOf({ directives }: Selection): Directive[] {
  return directives.filter(({ name }) => name === "include" || name === "skip");
}

function withBody({ group, body }: Part): Group {
  return { ...group, selections: body };
}

/** Notes the levels that lead to a wanted part, and those that it selects itself. Tells whether there are any. */
function findWays(
  selections: readonly Selection[],
  level: Level,
  wanted: ReadonlyMap<Group, Part>,
  inside: boolean,
  ways: Ways,
): boolean {
  let found = inside;
  for (const node of selections) {
    if (!node.selections || isLocal(node)) continue;
    const next = isField(node) ? level.below.get(node.alias)! : level;
    // A part whose `if` turns out false comes with the one around it.
    const within = isPart(node)
      ? wanted.has(node) || (inside && deferCondition(node)?.kind === "Variable")
      : inside;
    if (!findWays(node.selections, next, wanted, within, ways)) continue;
    ways.add(next);
    found = true;
  }
  return found;
}

/** Keeps the wanted parts whole, and of all else the keys along the ways. A wanted part has its own keys already. */
function cut(
  selections: readonly Selection[],
  level: Level,
  goal: { readonly wanted: ReadonlyMap<Group, Part>; readonly ways: Ways },
  takesKeys: boolean,
): Selection[] {
  return selections.flatMap((node): Selection[] => {
    if (isField(node)) {
      const below = level.below.get(node.alias);
      if (!below || isLocal(node)) return [];
      const isKey = takesKeys && below.isKey && !!level.field;
      if (!node.selections) return isKey ? [node] : [];
      const inner = isKey || goal.ways.has(below) ? cut(node.selections, below, goal, takesKeys) : NONE;
      return inner.length ? [{ ...node, selections: inner }] : [];
    }
    const part = goal.wanted.get(node);
    const inner = cut(node.selections, level, goal, !part && (takesKeys || isDeferred(node)));
    const directives = node.fragment ? conditionsOf(node) : without(node.directives, "defer");
    const rest = inner.length ? [{ on: node.on, directives, selections: inner }] : [];
    return part ? [withBody(part), ...rest] : rest;
  });
}
