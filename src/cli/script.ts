import type { AnyNode, Identifier, Literal } from "acorn";
import type { DocumentNode } from "graphql";
import { ensure } from "../support/collections.ts";
import type { Linking } from "./find-literals.ts";
import { nodesOf, withoutTypes } from "./syntax-tree.ts";

/** What an expression stands for, as far as its own file tells. */
export type Value =
  | { readonly kind: "template"; readonly template: Template }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "member"; readonly object: string; readonly name: string }
  | { readonly kind: "import"; readonly from: string; readonly name: string }
  | { readonly kind: "namespace"; readonly from: string }
  | { readonly kind: "gql.tada" }
  | { readonly kind: "unknown" };

/** A document in a script. */
export interface Template {
  /** Absent if the template holds only interpolations. */
  readonly document: DocumentNode | undefined;
  readonly linking: Linking;
  readonly given: readonly Value[];
  readonly callee: Value;
}

/** What is kept of a script's syntax tree: enough to follow an interpolation to its template. */
export interface Script {
  /** As messages show it. */
  readonly name: string;
  readonly templates: readonly Template[];
  /** Scopes are not told apart, so a name has the value of each of its declarations. */
  readonly variables: ReadonlyMap<string, readonly Value[]>;
  readonly exports: ReadonlyMap<string, Value>;
}

/** By the expression whose value is the document. */
type Templates = ReadonlyMap<AnyNode, Template>;

const UNKNOWN: Value = { kind: "unknown" };

export function valueOf(expression: AnyNode | null | undefined, templates?: Templates): Value {
  if (!expression) return UNKNOWN;
  const node = withoutTypes(expression);
  const template = templates?.get(node);
  if (template) return { kind: "template", template };
  if (node.type === "Identifier") return { kind: "variable", name: node.name };
  if (node.type === "MemberExpression" && !node.computed) {
    const { object, property } = node;
    if (object.type !== "Identifier" || property.type !== "Identifier") return UNKNOWN;
    return { kind: "member", object: object.name, name: property.name };
  }
  if (node.type === "CallExpression" && node.callee.type === "Identifier") {
    return node.callee.name === "initGraphQLTada" ? { kind: "gql.tada" } : UNKNOWN;
  }
  return UNKNOWN;
}

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}

function namesIn(patterns: unknown): string[] {
  return nodesOf(patterns).flatMap((node) => (node.type === "Identifier" ? node.name : []));
}

function variablesOf(nodes: readonly AnyNode[], templates: Templates): Map<string, Value[]> {
  const variables = new Map<string, Value[]>();
  const declare = (name: string, value: Value): void => void ensure(variables, name, () => []).push(value);

  for (const node of nodes) {
    if (node.type === "ImportDeclaration") {
      const from = String(node.source.value);
      for (const specifier of node.specifiers) {
        const name = specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : "default";
        const isNamespace = specifier.type === "ImportNamespaceSpecifier";
        declare(
          specifier.local.name,
          isNamespace ? { kind: "namespace", from } : { kind: "import", from, name },
        );
      }
    } else if (node.type === "VariableDeclarator" && node.id.type === "Identifier") {
      declare(node.id.name, valueOf(node.init, templates));
    } else if (node.type === "VariableDeclarator") {
      for (const name of namesIn(node.id)) declare(name, UNKNOWN);
    } else if (node.type === "AssignmentExpression" && node.left.type === "Identifier") {
      declare(node.left.name, UNKNOWN);
    } else if (node.type.includes("Function") && "params" in node) {
      for (const name of namesIn(node.params)) declare(name, UNKNOWN);
    }
  }
  return variables;
}

function exportsOf(nodes: readonly AnyNode[], templates: Templates): Map<string, Value> {
  const exports = new Map<string, Value>();
  for (const node of nodes) {
    if (node.type === "ExportDefaultDeclaration")
      exports.set("default", valueOf(node.declaration, templates));
    if (node.type !== "ExportNamedDeclaration") continue;
    for (const { local, exported } of node.specifiers) {
      // Babel lists `export * as name` here, with no local name.
      if (!(local as typeof local | undefined)) continue;
      const name = nameOf(local);
      const from = node.source && String(node.source.value);
      exports.set(nameOf(exported), from ? { kind: "import", from, name } : { kind: "variable", name });
    }
    if (node.declaration?.type !== "VariableDeclaration") continue;
    for (const { id, init } of node.declaration.declarations) {
      if (id.type === "Identifier") exports.set(id.name, valueOf(init, templates));
    }
  }
  return exports;
}

export function describeScript(name: string, nodes: readonly AnyNode[], templates: Templates): Script {
  return {
    name,
    templates: [...templates.values()],
    variables: variablesOf(nodes, templates),
    exports: exportsOf(nodes, templates),
  };
}
