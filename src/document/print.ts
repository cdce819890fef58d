import type { TypeNode, ValueNode } from "@0no-co/graphql.web";
import { checkDepth } from "../support/json.ts";
import { isField, markerKey } from "./definition.ts";
import type { Arguments, Definition, Directive, Field, Selection, TypeCases } from "./definition.ts";

export interface Printed {
  readonly text: string;
  /** The variables (with their `$`) and the directives (with their `@`) that the text uses. */
  readonly uses: ReadonlySet<string>;
}

export function printType(node: TypeNode, depth = 0): string {
  checkDepth(depth, "A type");
  if (node.kind === "NamedType") return node.name.value;
  return node.kind === "ListType"
    ? `[${printType(node.type, depth + 1)}]`
    : `${printType(node.type, depth)}!`;
}

/**
 * Prints a definition on one line, then each fragment that it reaches.
 * The directives named in `omit` are left out, and with them any variable that nothing else uses.
 */
export function print(definition: Definition, omit: readonly string[] = []): Printed {
  const uses = new Set<string>();
  const fragments = new Map<string, string>();
  const note = (name: string): string => (uses.add(name), name);
  const parenthesized = (text: string): string => text && `(${text})`;

  const pairs = (args: Arguments, depth = 0): string =>
    args.map(([name, node]) => `${name}: ${value(node, depth)}`).join(", ");

  function value(node: ValueNode, depth = 0): string {
    checkDepth(depth, "An argument");
    switch (node.kind) {
      case "Variable":
        return note(`$${node.name.value}`);
      case "StringValue":
        return JSON.stringify(node.value);
      case "ListValue":
        return `[${node.values.map((item) => value(item, depth + 1)).join(", ")}]`;
      case "ObjectValue":
        return `{${pairs(
          node.fields.map((field) => [field.name.value, field.value]),
          depth + 1,
        )}}`;
      case "NullValue":
        return "null";
      default:
        return String(node.value);
    }
  }

  const directives = (list: readonly Directive[]): string =>
    list
      .map(({ name, args }) =>
        omit.includes(name) ? "" : ` ${note(`@${name}`)}${parenthesized(pairs(args))}`,
      )
      .join("");

  const markers = (marker: Field, cases: TypeCases = new Map()): string =>
    [...cases]
      .map(([on, inner]) => ` ... on ${on} { ${markerKey(marker, on)}: __typename${markers(marker, inner)} }`)
      .join("");

  const block = (selections?: readonly Selection[]): string =>
    selections ? ` { ${selections.map(selection).join(" ")} }` : "";

  function selection(node: Selection): string {
    if (!isField(node) && node.bare) {
      const field = node.selections[0]!;
      return selection({ ...field, directives: [...field.directives, ...node.directives] });
    }
    const applied = directives(node.directives);
    if (isField(node)) {
      const head = node.alias === node.name ? node.name : `${node.alias}: ${node.name}`;
      return (
        head + parenthesized(pairs(node.args)) + applied + block(node.selections) + markers(node, node.cases)
      );
    }
    const { fragment } = node;
    const on = node.on ? ` on ${node.on}` : "";
    if (!fragment) return `...${on}${applied}${block(node.selections)}`;
    if (!fragments.has(fragment.name)) {
      const body = directives(fragment.directives) + block(node.selections);
      fragments.set(fragment.name, `\nfragment ${fragment.name}${on}${body}`);
    }
    return `...${fragment.name}${applied}`;
  }

  const { kind, name, on } = definition;
  const body = directives(definition.directives) + block(definition.selections);
  const variables = definition.variables
    .filter((each) => uses.has(`$${each.name}`))
    .map(
      (each) =>
        `$${each.name}: ${each.type}${each.fallback ? ` = ${value(each.fallback)}` : ""}${directives(each.directives)}`,
    );
  const head =
    kind + (name ? ` ${name}` : "") + (on ? ` on ${on}` : "") + parenthesized(variables.join(", "));
  return { text: head + body + [...fragments.values()].join(""), uses };
}
