import { KEY_FIELDS } from "./model.ts";
import type { Model } from "./model.ts";
import type { Random } from "./random.ts";
import type { Args } from "./world.ts";

/** A field (`field`), a spread (`spread`) or an inline fragment (neither). */
export interface Node {
  field?: string;
  alias?: string;
  /** A key of `ARGUMENTS`. */
  args?: string;
  spread?: string;
  on?: string;
  directives: string[];
  selections?: Node[];
}

export interface Document {
  root: "Query" | "Mutation";
  selections: Node[];
  fragments: Record<string, { on: string; selections: Node[] }>;
}

export const VARIABLES = { yes: true, no: false, one: 1 };
const DECLARATIONS = ["$yes: Boolean!", "$no: Boolean!", "$one: Int", "$two: Int = 2", "$unset: Int"];

/** Several spellings of few values. */
export const ARGUMENTS: Record<string, Args> = {
  "": {},
  "(n: $unset)": {},
  "(n: 1)": { n: 1 },
  "(n: $one)": { n: 1 },
  "(n: 2)": { n: 2 },
  "(n: $two)": { n: 2 },
  "(n: null)": { n: null },
  '(where: {a: 1, b: ["}"]})': { where: { a: 1, b: ["}"] } },
  '(where: {b: ["}"], a: $one})': { where: { a: 1, b: ["}"] } },
};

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
      const index = random.below(Object.keys(ARGUMENTS).length);
      node.args = Object.keys(ARGUMENTS)[index];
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
 * `written` is what a user writes. `standard` lacks the client's own directives.
 * `plain` also lacks incremental delivery, and has the `__typename` that results gain.
 */
export type Dialect = "written" | "standard" | "plain";

const OMITTED = { written: /^$/, standard: /^@(identity|unmask)/, plain: /^@(identity|unmask|defer|stream)/ };

/** The operation, or the fragment named `only`, with the fragments that it reaches. */
export function printDocument(document: Document, dialect: Dialect, only?: string): string {
  const reached = new Set(only ? [only] : []);
  const block = (nodes: Node[], extra = ""): string => `{ ${extra}${nodes.map(one).join(" ")} }`;
  function one({ field, alias, args = "", spread, on, directives, selections }: Node): string {
    if (spread) reached.add(spread);
    const head = field
      ? `${alias ? `${alias}: ` : ""}${field}${args}`
      : `...${spread ?? (on ? ` on ${on}` : "")}`;
    const body = selections ? [block(selections, field && dialect === "plain" ? "__typename " : "")] : [];
    return [head, ...directives.filter((each) => !OMITTED[dialect].test(each)), ...body].join(" ");
  }

  const lines = only ? [] : [block(document.selections)];
  for (const name of reached) {
    const { on, selections } = document.fragments[name]!;
    lines.push(`fragment ${name} on ${on} ${block(selections)}`);
  }
  const text = lines.join("\n");
  if (only) return text;
  const used = DECLARATIONS.filter((each) => text.includes(each.split(":")[0]!));
  return `${document.root.toLowerCase()} Q${used.length ? `(${used.join(", ")})` : ""} ${text}`;
}
