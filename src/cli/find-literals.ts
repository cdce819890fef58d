import type { AnyNode, CallExpression, TemplateLiteral } from "acorn";
import { withoutTypes } from "./syntax-tree.ts";

/**
 * How a document comes by the fragments that it spreads, when the program runs.
 * - `passed`: it has only those that it is given, as with `gql`.
 * - `joined`: the same, but it is a plain string, so a fragment's text may count on the operation that it is put in.
 * - `compiled`: a build step finds them by name, as in Relay and GraphQL Code Generator.
 * - `by-callee`: `passed` if the function is gql.tada's, and otherwise `compiled`.
 */
export type Linking = "passed" | "joined" | "compiled" | "by-callee";

/** An expression in a script that holds a document, if it is a string or a template. */
export interface Literal {
  readonly text: AnyNode;
  /** The expression whose value is the document: the text with its tag or call. */
  readonly whole: AnyNode;
  readonly linking: Linking;
  /** The expressions that are interpolated, or passed beside the text. */
  readonly given: readonly AnyNode[];
  readonly callee?: AnyNode;
  /** Nothing but a leading `#graphql` says that it is a document. */
  readonly isHinted?: boolean;
}

interface Tag {
  /** The name that it is exported under. */
  readonly name: string;
  readonly from?: unknown;
}

const TAGS = ["gql", "graphql"];

/** By local name: the usual names, and those under which the file imports them. */
function tagsOf(nodes: readonly AnyNode[]): Map<string, Tag> {
  const tags = new Map<string, Tag>(TAGS.map((name) => [name, { name }]));
  for (const node of nodes) {
    if (node.type !== "ImportDeclaration") continue;
    const from = node.source.value;
    for (const specifier of node.specifiers) {
      if (specifier.type !== "ImportSpecifier") {
        if (from === "graphql-tag") tags.set(specifier.local.name, { name: "gql", from });
      } else if (specifier.imported.type === "Identifier" && TAGS.includes(specifier.imported.name)) {
        tags.set(specifier.local.name, { name: specifier.imported.name, from });
      }
    }
  }
  return tags;
}

function interpolationsOf(text: AnyNode): readonly AnyNode[] {
  return text.type === "TemplateLiteral" ? text.expressions : [];
}

function inCall(call: CallExpression, tag: Tag): Literal | undefined {
  const [first, ...rest] = call.arguments.map(withoutTypes);
  if (!first) return undefined;
  const passed = rest.flatMap((argument): AnyNode[] =>
    argument.type === "ArrayExpression" ? argument.elements.filter((item) => item !== null) : [argument],
  );
  const isPassed = rest.length > 0 || /^(tessera-graphql|gql\.tada|graphql-tag)($|\/)/.test(String(tag.from));
  return {
    text: first,
    whole: call,
    linking: isPassed ? "passed" : "by-callee",
    given: [...interpolationsOf(first), ...passed],
    callee: call.callee,
  };
}

function inComment(template: TemplateLiteral, source: string): Literal | undefined {
  const literal = {
    text: template,
    whole: template,
    linking: "joined",
    given: template.expressions,
  } as const;
  const before = source.slice(Math.max(0, template.start - 100), template.start);
  if (/\/\*\s*GraphQL\s*\*\/\s*$/i.test(before)) return literal;
  const isHinted = /^\s*#graphql(?![\w-])/i.test(template.quasis[0]?.value.cooked ?? "");
  return isHinted ? { ...literal, isHinted } : undefined;
}

/** The expressions of a script that are marked as GraphQL, by a tag, a call or a comment. */
export function findLiterals(nodes: readonly AnyNode[], source: string): Literal[] {
  const tags = tagsOf(nodes);

  function tagOf(node: AnyNode, members: readonly string[]): Tag | undefined {
    if (node.type === "Identifier") return tags.get(node.name);
    if (node.type !== "MemberExpression" || node.property.type !== "Identifier") return undefined;
    return members.includes(node.property.name) ? { name: node.property.name } : undefined;
  }

  function literalAt(node: AnyNode): Literal | undefined {
    if (node.type === "TaggedTemplateExpression") {
      const tag = tagOf(node.tag, TAGS);
      const linking = tag?.name === "gql" ? "passed" : "compiled";
      return tag && { text: node.quasi, whole: node, linking, given: node.quasi.expressions };
    }
    if (node.type === "CallExpression") {
      // Not `something.graphql(…)`: that is how other clients, such as Octokit, ask other servers.
      const tag = tagOf(node.callee, ["gql"]);
      return tag && inCall(node, tag);
    }
    return node.type === "TemplateLiteral" ? inComment(node, source) : undefined;
  }

  // A tag or call comes before its text, and says more than a comment on the same text.
  const byText = new Map<AnyNode, Literal>();
  for (const node of nodes) {
    const literal = literalAt(node);
    if (literal && !byText.has(literal.text)) byText.set(literal.text, literal);
  }
  return [...byText.values()];
}
