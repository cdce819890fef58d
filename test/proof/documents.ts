import { parseValue, valueFromASTUntyped } from "graphql";
import { KEY_FIELDS } from "./model.ts";
import type { Model } from "./model.ts";
import type { Random } from "./random.ts";
import type { Args } from "./world.ts";

/** A field (`field`), a spread (`spread`) or an inline fragment (neither). */
export interface Node {
  field?: string;
  alias?: string;
  /** As text, with their parentheses. */
  args?: string;
  spread?: string;
  /** A spread's arguments, by name. */
  passes?: Record<string, string>;
  on?: string;
  directives: string[];
  selections?: Node[];
}

export interface Parameter {
  name: string;
  type: string;
  fallback: string | undefined;
}

export interface Fragment {
  on: string;
  selections: Node[];
  parameters?: Parameter[];
  /** It is written, and spread, with Relay's directives. */
  relay?: boolean;
  /** In an expanded document, the fragment that was written. */
  instanceOf?: string;
  /** In an expanded document, a null has been passed on to one of its non-null parameters. */
  misused?: boolean;
}

export interface Document {
  root: "Query" | "Mutation";
  selections: Node[];
  fragments: Record<string, Fragment>;
}

export const VARIABLES = { yes: true, no: false, one: 1 };
const DECLARATIONS = [
  "$yes: Boolean!",
  "$no: Boolean!",
  "$one: Int",
  "$two: Int = 2",
  "$unset: Int",
  "$maybe: Boolean",
];

/** Several spellings of few values. */
const ARGUMENTS = [
  "",
  "(n: $unset)",
  "(n: 1)",
  "(n: $one)",
  "(n: 2)",
  "(n: $two)",
  "(n: null)",
  '(where: {a: 1, b: ["}"]})',
  '(where: {b: ["}"], a: $one})',
];

const evaluated = new Map<string, Args>();

/** The values of a field's arguments, where no fragment's variable is among them. */
export function argumentsOf({ args = "" }: Node): Args {
  if (!evaluated.has(args))
    evaluated.set(
      args,
      valueFromASTUntyped(parseValue(`{${args.slice(1, -1)}}`), { ...VARIABLES, two: 2 }) as Args,
    );
  return evaluated.get(args)!;
}

const KEEPING = ["@include(if: $yes)", "@skip(if: $no)", "@include(if: true)"];
const DROPPING = ["@include(if: $no)", "@skip(if: $yes)", "@skip(if: true)"];

export const isDropped = (node: Node) => node.directives.some((each) => DROPPING.includes(each));
export const isDelayed = (node: Node) =>
  node.directives.some((each) => /^@(defer|stream)/.test(each) && !each.includes("if: $no"));

/** Usually valid; the caller has graphql-js decide. */
export function generateDocument(model: Model, random: Random, root: Document["root"]): Document {
  const fragments: Document["fragments"] = {};
  const deferRate = random.pick([0, 0.4, 0.7]);
  const streamRate = random.pick([0, 0, 0.4]);
  const keyRate = random.pick([0, 0.5, 0.5, 1]);
  const aliasRate = random.pick([0.05, 0.3]);
  let budget = 6 + random.below(30);
  let names = 0;

  const overlaps = (a: string, b: string) =>
    model.types.get(a)!.members.some((member) => model.types.get(b)!.members.includes(member));
  const condition = () => (random.chance(0.12) ? [random.pick([...KEEPING, ...DROPPING])] : []);

  function delay(name: string, args: string[]): string {
    if (random.chance(0.3)) args.push(`label: "L${names++}"`);
    if (random.chance(0.15)) args.push(random.pick(["if: $yes", "if: $no"]));
    return args.length ? `@${name}(${args.join(", ")})` : `@${name}`;
  }

  function field(parent: string, name: string, depth: number): Node {
    const node: Node = { field: name, directives: condition() };
    if (random.chance(aliasRate)) node.alias = `${name.replace(/^_+/, "u")}A`;
    else if (random.chance(0.02)) node.alias = random.pick(["id", "x", "p", "valueOf"]);
    if (name === "code") node.directives.push("@identity");
    if (name === "__typename" || KEY_FIELDS.has(name)) return node;
    if (random.chance(0.15)) {
      const index = random.below(ARGUMENTS.length);
      node.args = ARGUMENTS[index];
      if (random.chance(0.8)) node.alias = name + index;
    }
    const { type, named } = model.fields.get(name)!;
    if (type.startsWith("[") && parent !== "Mutation" && random.chance(streamRate)) {
      node.directives.push(delay("stream", random.chance(0.6) ? [`initialCount: ${random.below(3)}`] : []));
      if (random.chance(0.5)) node.alias = `${name}S${names++}`;
    }
    if (model.types.has(named)) node.selections = selections(named, depth + 1);
    return node;
  }

  function group(parent: string, depth: number): Node {
    const directives = condition();
    if (parent !== "Mutation" && random.chance(deferRate)) directives.push(delay("defer", []));
    const on = random.pick([parent, ...[...model.types.keys()].filter((type) => overlaps(type, parent))]);
    if (random.chance(0.2)) return { directives, selections: selections(parent, depth) };
    if (random.chance(0.4)) return { on, directives, selections: selections(on, depth) };
    if (random.chance(0.1)) directives.push("@unmask");
    // Only finished fragments are listed, so there is no cycle.
    const known = Object.keys(fragments).filter((name) => overlaps(fragments[name]!.on, parent));
    if (known.length && random.chance(0.4)) return { spread: random.pick(known), directives };
    const spread = `F${names++}`;
    fragments[spread] = { on, selections: selections(on, depth) };
    return { spread, directives };
  }

  function selections(parent: string, depth: number): Node[] {
    const { fields } = model.types.get(parent)!;
    const links = fields.filter((name) => model.types.has(model.fields.get(name)!.named));
    const leaves = fields.filter((name) => !links.includes(name));
    const nodes = random.times(1, 3, () => {
      const room = budget-- > 0;
      if (room && random.chance(fields.length ? 0.35 : 0.9)) return group(parent, depth);
      if (room && links.length && depth < 4 && random.chance(depth ? 0.45 : 0.9))
        return field(parent, random.pick(links), depth);
      return field(parent, leaves.length && random.chance(0.95) ? random.pick(leaves) : "__typename", depth);
    });
    const keys = random.chance(keyRate) ? fields.filter((name) => KEY_FIELDS.has(name)) : [];
    return [...keys.map((key) => field(parent, key, depth)), ...nodes];
  }

  return { root, selections: selections(root, 0), fragments };
}

/**
 * `written` is what a user writes. `standard` lacks the client's own directives, and Relay's spelling of arguments.
 * `plain` also lacks incremental delivery, and has the `__typename` that results gain.
 */
export type Dialect = "written" | "standard" | "plain";

const OMITTED = { written: /^$/, standard: /^@(identity|unmask)/, plain: /^@(identity|unmask|defer|stream)/ };

const listed = (items: readonly string[], head = "") => (items.length ? `${head}(${items.join(", ")})` : "");

/** What a spread passes to the parameters that are in use. */
function passedBy({ spread, passes }: Node, document: Document): string[] {
  if (!passes) return [];
  return parametersOf(document, spread!).flatMap(({ name }) =>
    passes[name] ? `${name}: ${passes[name]}` : [],
  );
}

function variablesIn(nodes: Node[], document: Document): string[] {
  return nodes.flatMap((node) => [
    ...([node.args, ...node.directives, ...passedBy(node, document)].join().match(/(?<=\$)\w+/g) ?? []),
    ...variablesIn(node.selections ?? [], document),
  ]);
}

/** Only those that the fragment uses, so that a document stays valid as it shrinks. */
export function parametersOf(document: Document, name: string): Parameter[] {
  const { parameters, selections } = document.fragments[name]!;
  if (!parameters) return [];
  const used = variablesIn(selections, document);
  return parameters.filter((each) => used.includes(each.name));
}

/** The operation, or the fragment named `only`, with the fragments that it reaches. */
export function printDocument(document: Document, dialect: Dialect, only?: string): string {
  const reached = new Set(only ? [only] : []);
  const isRelay = (name: string) => dialect === "written" && document.fragments[name]!.relay;
  const block = (nodes: Node[], extra = ""): string => `{ ${extra}${nodes.map(one).join(" ")} }`;
  function one(node: Node): string {
    const { field, alias, args = "", spread, on, directives, selections } = node;
    if (spread) reached.add(spread);
    const call = spread && spread + listed(passedBy(node, document), isRelay(spread) ? " @arguments" : "");
    const head = field
      ? `${alias ? `${alias}: ` : ""}${field}${args}`
      : `...${call ?? (on ? ` on ${on}` : "")}`;
    const body = selections ? [block(selections, field && dialect === "plain" ? "__typename " : "")] : [];
    return [head, ...directives.filter((each) => !OMITTED[dialect].test(each)), ...body].join(" ");
  }

  const lines = only ? [] : [block(document.selections)];
  const free = variablesIn(document.selections, document);
  for (const name of reached) {
    const { on, selections } = document.fragments[name]!;
    const parameters = parametersOf(document, name);
    const head = isRelay(name)
      ? `${name} on ${on}${listed(parameters.map(inRelaySpelling), " @argumentDefinitions")}`
      : `${name}${listed(parameters.map(inDraftSpelling))} on ${on}`;
    lines.push(`fragment ${head} ${block(selections)}`);
    free.push(
      ...variablesIn(selections, document).filter((used) => !parameters.some((each) => each.name === used)),
    );
  }
  const text = lines.join("\n");
  if (only) return text;
  const used = DECLARATIONS.filter((each) => {
    const variable = each.split(":")[0]!;
    return text.includes(variable) && free.includes(variable.slice(1));
  });
  return `${document.root.toLowerCase()} Q${listed(used)} ${text}`;
}

function inDraftSpelling({ name, type, fallback }: Parameter): string {
  return `$${name}: ${type}${fallback ? ` = ${fallback}` : ""}`;
}

function inRelaySpelling({ name, type, fallback }: Parameter): string {
  return `${name}: {type: "${type}"${fallback ? `, defaultValue: ${fallback}` : ""}}`;
}
