import type { AnyNode } from "acorn";
import { type GraphQLError, Source } from "graphql";
import { messageOf } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import { findLiterals, type Literal } from "./find-literals.ts";
import { parseScript } from "./parse-script.ts";
import { describeScript, type Template, valueOf } from "./script.ts";
import { EmbeddedSource, isBlank, type Loaded, parseInto, problemAt, type TextFile } from "./sources.ts";
import { nodesOf } from "./syntax-tree.ts";

export interface PluckOptions {
  /** Every document must be known in full, so one that is built at run time is an error. */
  readonly exact: boolean;
  /** Whether to read `#graphql` templates. */
  readonly hints: boolean;
}

/** One character of a string or template as it is written: an escape, or itself. */
const WRITTEN_CHARACTER = /\\(?:u\{([\da-f]+)\}|u[\da-f]{4}|x[\da-f]{2}|[^])|[^]/gi;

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

function partsOf(node: AnyNode): Part[] {
  if (node.type === "Literal" && typeof node.value === "string") {
    return [{ value: node.value, start: node.start + 1, end: node.end - 1 }];
  }
  if (node.type !== "TemplateLiteral") return [];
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

function textOf(parts: readonly Part[]): string {
  return parts.map((part) => part.value).join("\n");
}

/** What keeps a literal's text from being read as a document, if anything does. */
function obstacleIn(
  file: TextFile,
  literal: Literal,
  parts: readonly Part[],
  exact: boolean,
): GraphQLError | undefined {
  const whole = new Source(file.text, file.name);
  if (literal.isHinted && /^\s*#.*\{/.test(textOf(parts))) {
    return problemAt(whole, literal.text.start + 1, "The rest of the line after #graphql is a comment.", {
      severity: "warning",
      rule: "syntax",
      cure: "Start the document on the next line.",
    });
  }
  const cut = parts.slice(0, -1).find((_, index) => !endsAtTopLevel(textOf(parts.slice(0, index + 1))));
  if (!cut) return undefined;
  return problemAt(
    whole,
    cut.end,
    "This document is built at run time, so it cannot be checked or persisted.",
    {
      severity: exact && !literal.isHinted ? "error" : "warning",
      rule: "static-document",
      cure: "Pass values as variables, and interpolate only whole fragments, between definitions.",
    },
  );
}

/** Adds a literal's document, or its problem, to `loaded`. There is a template only if all its text is known. */
function readLiteral(loaded: Loaded, file: TextFile, literal: Literal, exact: boolean): Template | undefined {
  const parts = partsOf(literal.text);
  if (parts.length === 0) return undefined;
  const obstacle = obstacleIn(file, literal, parts, exact);
  if (obstacle) {
    loaded.problems.push(obstacle);
    return undefined;
  }
  const offsets = parts.flatMap(({ start, end }) => offsetsOf(file.text, start, end));
  const source = new EmbeddedSource(textOf(parts), file, offsets);
  const document = parseInto(loaded, source, literal.isHinted);
  if (!document && !isBlank(source)) return undefined;
  return {
    document,
    linking: literal.linking,
    given: literal.given.map((expression) => valueOf(expression)),
    callee: valueOf(literal.callee),
  };
}

/** Adds the documents of a JavaScript or TypeScript file to `loaded`. */
export async function pluckInto(
  loaded: Loaded,
  file: TextFile,
  { exact, hints }: PluckOptions,
): Promise<void> {
  const whole = new Source(file.text, file.name);
  let tree: unknown;
  try {
    tree = await parseScript(file);
  } catch (error) {
    const offset = isObject(error) && typeof error["pos"] === "number" ? error["pos"] : 0;
    const cause = `Syntax Error: ${messageOf(error).replace(/\.? \(\d+:\d+\)$/, "")}.`;
    const cure = "Correct it. If it is valid, as Flow is, run: npm install --save-dev @babel/parser";
    loaded.problems.push(problemAt(whole, offset, cause, { severity: "error", rule: "syntax", cure }));
    return;
  }

  const nodes = nodesOf(tree);
  const templates = new Map<AnyNode, Template>();
  for (const literal of findLiterals(nodes, file.text)) {
    if (literal.isHinted && !hints) continue;
    const template = readLiteral(loaded, file, literal, exact);
    if (template) templates.set(literal.whole, template);
  }
  loaded.scripts.push(describeScript(file.name, nodes, templates));
}
