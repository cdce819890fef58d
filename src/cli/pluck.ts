import type { AnyNode, Expression, SpreadElement, Super } from "acorn";
import { Source } from "graphql";
import { messageOf } from "../support/errors.ts";
import { isRecord } from "./input-error.ts";
import { parseScript } from "./parse-script.ts";
import { EmbeddedSource, type Loaded, parseInto, problemAt, type TextFile } from "./sources.ts";

const TAGS = ["gql", "graphql"];

/** One character of a string or template as it is written: an escape, or itself. */
const WRITTEN_CHARACTER = /\\(?:u\{([\da-f]+)\}|u[\da-f]{4}|x[\da-f]{2}|[^])|[^]/gi;

function nodesOf(tree: unknown): AnyNode[] {
  const nodes: AnyNode[] = [];
  const pending = [tree];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) continue;
    if (isRecord(value) && typeof value["type"] === "string") nodes.push(value as unknown as AnyNode);
    for (const [key, child] of Object.entries(value)) if (key !== "loc") pending.push(child);
  }
  return nodes.sort((one, other) => one.start - other.start);
}

/** The usual names, and those under which the file imports them. */
function tagNames(nodes: readonly AnyNode[]): Set<string> {
  const names = new Set(TAGS);
  for (const node of nodes) {
    if (node.type !== "ImportDeclaration") continue;
    for (const specifier of node.specifiers) {
      const isTag =
        specifier.type === "ImportSpecifier"
          ? specifier.imported.type === "Identifier" && TAGS.includes(specifier.imported.name)
          : node.source.value === "graphql-tag";
      if (isTag) names.add(specifier.local.name);
    }
  }
  return names;
}

function literalsOf(tree: unknown, text: string): Set<Expression | SpreadElement> {
  const nodes = nodesOf(tree);
  const names = tagNames(nodes);
  const isTag = (node: Expression | Super, members: readonly string[]): boolean =>
    node.type === "MemberExpression"
      ? node.property.type === "Identifier" && members.includes(node.property.name)
      : node.type === "Identifier" && names.has(node.name);

  const literals = new Set<Expression | SpreadElement>();
  for (const node of nodes) {
    if (node.type === "TaggedTemplateExpression" && isTag(node.tag, TAGS)) {
      literals.add(node.quasi);
    } else if (node.type === "CallExpression" && node.arguments[0] && isTag(node.callee, ["gql"])) {
      // Not `something.graphql(…)`: that is how other clients, such as Octokit, ask other servers.
      literals.add(node.arguments[0]);
    } else if (node.type === "TemplateLiteral") {
      const before = text.slice(Math.max(0, node.start - 100), node.start);
      if (/\/\*\s*GraphQL\s*\*\/\s*$/i.test(before)) literals.add(node);
    }
  }
  return literals;
}

/** For each character of a literal's value, the offset at which it is written; then the offset of its end. */
function offsetsOf(text: string, start: number, end: number): number[] {
  const offsets: number[] = [];
  for (const { 0: written, 1: codePoint, index } of text.slice(start, end).matchAll(WRITTEN_CHARACTER)) {
    if (written !== "\\\n") offsets.push(start + index);
    if (codePoint && Number.parseInt(codePoint, 16) > 0xffff) offsets.push(start + index);
  }
  return [...offsets, end];
}

interface Part {
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

function partsOf(node: Expression | SpreadElement): Part[] {
  if (node.type === "Literal" && typeof node.value === "string") {
    return [{ value: node.value, start: node.start + 1, end: node.end - 1 }];
  }
  if (node.type !== "TemplateLiteral") {
    // `"…" as const` and the like.
    return node.type.startsWith("TS") && "expression" in node ? partsOf(node.expression as Expression) : [];
  }
  return node.quasis.map(({ value, start, end }, index) => {
    // Parsers disagree on whether a part includes its delimiters, but not on its raw text.
    const from = end - start === value.raw.length ? start : start + 1;
    return {
      value: value.cooked ?? value.raw,
      start: index ? from : node.start + 1,
      end: from + value.raw.length,
    };
  });
}

/** Whether the text ends between definitions, which is where fragments are interpolated. */
function endsAtTopLevel(text: string): boolean {
  const code = text.replace(/"""[^]*?"""|"(?:\\.|[^"\\\n])*"|#.*/g, "").trim();
  return code === "" || (code.endsWith("}") && code.split(/[{(]/).length === code.split(/[})]/).length);
}

/**
 * Adds the documents of a JavaScript or TypeScript file to `loaded`.
 * @param exact Every document must be known in full, so one that is built at run time is an error.
 */
export async function pluckInto(loaded: Loaded, file: TextFile, exact: boolean): Promise<void> {
  const whole = new Source(file.text, file.name);
  let tree: unknown;
  try {
    tree = await parseScript(file);
  } catch (error) {
    const offset = isRecord(error) && typeof error["pos"] === "number" ? error["pos"] : 0;
    const cause = `Syntax Error: ${messageOf(error).replace(/\.? \(\d+:\d+\)$/, "")}.`;
    const cure = "Correct it. If it is valid, as Flow is, run: npm install --save-dev @babel/parser";
    loaded.problems.push(problemAt(whole, offset, cause, { severity: "error", rule: "syntax", cure }));
    return;
  }

  for (const literal of literalsOf(tree, file.text)) {
    const parts = partsOf(literal);
    const textOf = (some: readonly Part[]): string => some.map((part) => part.value).join("\n");
    const cut = parts.slice(0, -1).find((_, index) => !endsAtTopLevel(textOf(parts.slice(0, index + 1))));
    if (cut) {
      loaded.problems.push(
        problemAt(
          whole,
          cut.end,
          "This document is built at run time, so it cannot be checked or persisted.",
          {
            severity: exact ? "error" : "warning",
            rule: "static-document",
            cure: "Pass values as variables, and interpolate only whole fragments, between definitions.",
          },
        ),
      );
    } else {
      const offsets = parts.flatMap(({ start, end }) => offsetsOf(file.text, start, end));
      parseInto(loaded, new EmbeddedSource(textOf(parts), file, offsets));
    }
  }
}
