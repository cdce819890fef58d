import { NONE } from "../support/collections.ts";
import { checkDepth } from "../support/json.ts";
import { isField, isLocal, markerKey, isParameterName } from "./definition.ts";
import type {
  Arguments,
  Definition,
  Directive,
  Field,
  Group,
  Selection,
  TypeCases,
  Variable,
} from "./definition.ts";
import type { TypeNode, ValueNode } from "./syntax.ts";

export interface Printed {
  readonly text: string;
  /** The variables (with their `$`) and the directives (with their `@`) that the text uses. */
  readonly uses: ReadonlySet<string>;
  /** It has no trace of fragment arguments, so a server can read it. */
  readonly plain: boolean;
}

/**
 * Prints a definition on one line, then each fragment that it reaches.
 * The directives named in `omit` are left out, and with them any variable that nothing else uses.
 * Fragment arguments come out in a form that no server reads, so `lower` a definition that is to be sent.
 * Servers' allow-lists hold this text, so not even its spacing may change.
 */
export function print(definition: Definition, omit: readonly string[] = []): Printed {
  const printer = new Printer(omit);
  return { text: printer.document(definition), uses: printer.uses, plain: printer.plain };
}

/** As `print`, but with fragment arguments as an author writes them, so that parsing it gives the same definition. */
export function printAuthored(definition: Definition): Printed {
  const printer = new Printer(NONE, true);
  return { text: printer.document(definition), uses: printer.uses, plain: printer.plain };
}

/** A list of arguments, which is equal for two lists exactly when they are written alike. */
export function printArguments(args: Arguments): string {
  return new Printer(NONE).arguments(args);
}

/** A type as it is written, such as `[ID!]!`. */
export function printType(node: TypeNode, depth = 0): string {
  checkDepth(depth, "A type");
  if (node.kind === "NamedType") return node.name.value;
  if (node.kind === "ListType") return `[${printType(node.type, depth + 1)}]`;
  return `${printType(node.type, depth)}!`;
}

class Printer {
  readonly uses = new Set<string>();
  plain = true;
  readonly #omit: readonly string[];
  /** The line of each fragment reached so far, after those that it spreads. */
  readonly #fragments = new Map<string, string>();
  readonly #authored: boolean;

  constructor(omit: readonly string[], authored = false) {
    this.#omit = omit;
    this.#authored = authored;
  }

  document(definition: Definition): string {
    // The body comes first, because it tells which variables to declare.
    const body = this.#directives(definition.directives) + this.#block(definition.selections);
    const declared =
      definition.parameters ?? definition.variables.filter(({ name }) => this.uses.has(`$${name}`));
    const variables = declared.map((variable) => this.#variable(variable));
    const name = definition.name ? ` ${definition.name}` : "";
    const head = definition.kind + name + condition(definition) + parenthesized(variables.join(", "));
    return head + body + [...this.#fragments.values()].join("");
  }

  #variable({ name, type, fallback, directives }: Variable): string {
    const initial = fallback ? ` = ${this.#value(fallback, 0)}` : "";
    return `$${name}: ${type}${initial}${this.#directives(directives)}`;
  }

  #block(selections: readonly Selection[] | undefined): string {
    if (!selections) return "";
    const printed = selections.filter((node) => !this.#omits(node)).map((node) => this.#selection(node));
    // GraphQL has no empty selection set.
    return ` { ${printed.join(" ") || "__typename"} }`;
  }

  #omits(node: Selection): boolean {
    if (!isField(node) && node.bare) return this.#omits(node.selections[0]!);
    return isLocal(node) && this.#omit.includes("client");
  }

  #selection(node: Selection): string {
    if (isField(node)) return this.#field(node);
    if (!node.bare) return this.#group(node);
    const field = node.selections[0]!;
    return this.#selection({ ...field, directives: [...field.directives, ...node.directives] });
  }

  #field(node: Field): string {
    const head = node.alias === node.name ? node.name : `${node.alias}: ${node.name}`;
    const applied = this.arguments(node.args) + this.#directives(node.directives);
    const cases = node.cases ? markers(node, node.cases) : "";
    return head + applied + this.#block(node.selections) + cases;
  }

  #group(node: Group): string {
    const { fragment, selections } = node;
    const applied = this.#directives(node.directives);
    if (!fragment) return `...${condition(node)}${applied}${this.#block(selections)}`;
    if (fragment.template) this.plain = false;
    const name = fragment.name + this.arguments(node.args ?? NONE);
    if (this.#authored && fragment.template) this.#template(fragment.template);
    else if (!this.#fragments.has(name)) {
      const body = this.#directives(fragment.directives) + this.#block(selections);
      this.#fragments.set(name, `\nfragment ${name}${condition(node)}${body}`);
    }
    return `...${name}${applied}`;
  }

  #template(template: Definition): void {
    const { name, parameters, directives, selections } = template;
    if (this.#fragments.has(name!)) return;
    const declared = parenthesized(parameters!.map((each) => this.#variable(each)).join(", "));
    const body = this.#directives(directives) + this.#block(selections);
    this.#fragments.set(name!, `\nfragment ${name}${declared}${condition(template)}${body}`);
  }

  #directives(directives: readonly Directive[]): string {
    let text = "";
    for (const { name, args } of directives) {
      if (this.#omit.includes(name)) continue;
      this.uses.add(`@${name}`);
      text += ` @${name}${this.arguments(args)}`;
    }
    return text;
  }

  arguments(args: Arguments): string {
    return parenthesized(args.map(([name, value]) => `${name}: ${this.#value(value, 0)}`).join(", "));
  }

  #value(node: ValueNode, depth: number): string {
    checkDepth(depth, "An argument");
    switch (node.kind) {
      case "Variable": {
        const variable = `$${node.name.value}`;
        this.uses.add(variable);
        if (this.#authored) return variable.replace(/\w+\./, "");
        if (node.fallback || isParameterName(variable)) this.plain = false;
        return node.fallback ? `${variable} ?? ${this.#value(node.fallback, depth)}` : variable;
      }
      case "StringValue":
        return JSON.stringify(node.value);
      case "ListValue":
        return `[${node.values.map((item) => this.#value(item, depth + 1)).join(", ")}]`;
      case "ObjectValue": {
        const fields = node.fields.map(
          ({ name, value }) => `${name.value}: ${this.#value(value, depth + 1)}`,
        );
        return `{${fields.join(", ")}}`;
      }
      case "NullValue":
        return "null";
      default:
        return String(node.value);
    }
  }
}

function markers(marker: Field, cases: TypeCases): string {
  let text = "";
  for (const [on, inner] of cases) {
    text += ` ... on ${on} { ${markerKey(marker, on)}: __typename${markers(marker, inner)} }`;
  }
  return text;
}

function condition({ on }: Group): string {
  return on ? ` on ${on}` : "";
}

function parenthesized(text: string): string {
  return text ? `(${text})` : "";
}
