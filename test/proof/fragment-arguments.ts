// Gives the fragments of a generated document parameters, and works out what each spread then means.
import { parametersOf } from "./documents.ts";
import type { Document, Node, Parameter } from "./documents.ts";
import { KEY_FIELDS } from "./model.ts";
import type { Random } from "./random.ts";

/** Each name has one type. `one`, `two`, `unset` and `yes` hide variables of the operation. */
const PARAMETERS = [
  { name: "size", type: "Int", fallbacks: [undefined, "1", "2", "null"] },
  { name: "one", type: "Int", fallbacks: [undefined, "2"] },
  { name: "two", type: "Int", fallbacks: [undefined, "1"] },
  { name: "unset", type: "Int", fallbacks: [undefined, "1", "2"] },
  { name: "need", type: "Int!", fallbacks: [undefined, "1"] },
  { name: "flag", type: "Boolean", fallbacks: ["true", "false"] },
  { name: "yes", type: "Boolean!", fallbacks: [undefined, "true", "false"] },
  { name: "word", type: "String", fallbacks: [undefined, '"}"'] },
  { name: "where", type: "Where", fallbacks: [undefined, '{a: 1, b: ["}"]}'] },
];

/** What can be passed anywhere. */
const VALUES: Record<string, readonly string[]> = {
  Int: ["1", "2", "null", "$one", "$two", "$unset", "$unset"],
  "Int!": ["1", "2", "$two"],
  Boolean: ["true", "false", "$yes", "$no", "$maybe"],
  "Boolean!": ["true", "false", "$yes", "$no"],
  String: ['"}"', '"$"', "null"],
  Where: ["{a: 2}", '{b: ["}"], a: $one}', "{a: $unset}", "null"],
};

/** Usually valid; the caller has graphql-js decide. */
export function parameterize(plain: Document, random: Random): Document {
  const document = structuredClone(plain);
  let aliases = 0;
  for (const fragment of Object.values(document.fragments)) {
    fragment.parameters = PARAMETERS.filter(() => random.chance(0.4)).map(({ name, type, fallbacks }) => ({
      name,
      type,
      fallback: random.pick(fallbacks),
    }));
    fragment.relay = random.chance(0.5);
  }

  function valueFor(type: string, scope: readonly Parameter[]): string {
    const own = scope.filter((each) => each.type === type || each.type === `${type}!`);
    if (own.length && random.chance(0.75)) return `$${random.pick(own).name}`;
    if (type === "Where" && random.chance(0.6))
      return `{a: ${valueFor("Int", scope)}, b: [${valueFor("String", scope)}]}`;
    return random.pick(VALUES[type]!);
  }

  function visit(node: Node, scope: readonly Parameter[]): void {
    for (const inner of node.selections ?? []) visit(inner, scope);
    if (node.spread) {
      const passed = document.fragments[node.spread]!.parameters!.filter(
        ({ type, fallback }) => (type.endsWith("!") && !fallback) || random.chance(0.7),
      );
      node.passes = Object.fromEntries(passed.map(({ name, type }) => [name, valueFor(type, scope)]));
    }
    if (!scope.length) return;
    if (node.field && node.field !== "__typename" && !KEY_FIELDS.has(node.field) && random.chance(0.6)) {
      node.args = random.chance(0.6)
        ? `(n: ${valueFor("Int", scope)})`
        : `(where: ${valueFor("Where", scope)})`;
      if (random.chance(0.8)) node.alias = `${node.field}P${aliases++}`;
    }
    node.directives = node.directives.map((each) =>
      each === "@defer" && random.chance(0.4) ? `@defer(if: ${valueFor("Boolean", scope)})` : each,
    );
    if (!node.directives.some((each) => /^@(include|skip)/.test(each)) && random.chance(0.15)) {
      const value = valueFor("Boolean", scope);
      if (value !== "$maybe") node.directives.push(`@${random.pick(["include", "skip"])}(if: ${value})`);
    }
  }

  for (const node of document.selections) visit(node, []);
  for (const { selections, parameters } of Object.values(document.fragments))
    for (const node of selections) visit(node, parameters!);
  return document;
}

/** By name, values as GraphQL text. One that is unset is `$unset`, which the operation never sets. */
type Scope = Readonly<Record<string, string>>;

const UNSET = "$unset";
/** The operation's variables as the cases give them, and as they are with the optional ones left out. */
const GIVEN: Scope = { yes: "$yes", no: "$no", one: "1", two: "2" };
export const LEFT_OUT: Scope = { yes: "$yes", no: "$no", two: "2" };

/**
 * The same selections with no parameters: a fragment for each set of values, which has them in their places.
 * The reference reads this, and is checked against what graphql-js makes of the document itself.
 */
export function expand(document: Document, operation = GIVEN): Document {
  if (!Object.values(document.fragments).some(({ parameters }) => parameters)) return document;
  const fragments: Document["fragments"] = {};
  const names = new Map<string, string>();

  function visit(node: Node, scope: Scope): Node {
    const fill = (text: string) =>
      text.replace(/\$(\w+)/g, (_, name: string) => scope[name] ?? operation[name] ?? UNSET);
    const directives = node.directives.map((each) =>
      fill(each)
        .replace("if: false", "if: $no")
        .replace(/if: (true|\$unset)/, "if: $yes"),
    );
    if (!node.spread) {
      const selections = node.selections?.map((inner) => visit(inner, scope));
      return { ...node, args: node.args && fill(node.args), directives, selections };
    }
    const parameters = parametersOf(document, node.spread);
    const values = parameters.map(({ name, fallback = UNSET }) => {
      const value = node.passes?.[name] ? fill(node.passes[name]) : UNSET;
      return [name, value === UNSET ? fallback : value];
    });
    const key = JSON.stringify([node.spread, values]);
    if (!names.has(key)) {
      const { on, selections } = document.fragments[node.spread]!;
      const name = `${node.spread}_${names.size}`;
      names.set(key, name);
      const inner = selections.map((each) => visit(each, Object.fromEntries(values)));
      const misused = parameters.some(
        ({ type }, index) => type.endsWith("!") && values[index]![1] === "null",
      );
      fragments[name] = { on, selections: inner, instanceOf: node.spread, misused };
    }
    return { spread: names.get(key), directives };
  }

  return { root: document.root, selections: document.selections.map((node) => visit(node, {})), fragments };
}
