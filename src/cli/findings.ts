import type { GraphQLError, Source } from "graphql";
import type { ProblemExtensions } from "../codegen/problem.ts";
import { EmbeddedSource } from "./sources.ts";

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One entry of `--format json`. What concerns no line of a file has no place and no excerpt. */
export interface Finding extends Partial<Place>, ProblemExtensions {
  readonly message: string;
  /** The line, and a caret under the column. */
  readonly excerpt?: string;
  readonly related?: readonly Place[];
}

const EXCERPT_REACH = 80;

function locate(source: Source, position: number): Place & { excerpt: string } {
  const embedded = source instanceof EmbeddedSource;
  const text = embedded ? source.file.text : source.body;
  const offset = embedded ? (source.offsets[position] ?? source.offsets.at(-1) ?? 0) : position;
  const lines = text.slice(0, offset).split("\n");
  const before = lines.at(-1) ?? "";
  const shown = before.slice(-EXCERPT_REACH);
  const [after = ""] = text.slice(offset, offset + EXCERPT_REACH).split("\n");
  const gutter = String(lines.length);
  return {
    file: source.name,
    line: lines.length,
    column: before.length + 1,
    excerpt: `${gutter} | ${(shown + after).trimEnd()}\n${" ".repeat(gutter.length)} | ${" ".repeat(shown.length)}^`,
  };
}

function toFinding(error: GraphQLError): Finding {
  const { severity, rule, cure } = error.extensions as ProblemExtensions;
  const [first, ...others] = error.nodes
    ? error.nodes.flatMap(({ loc }) => (loc ? locate(loc.source, loc.start) : []))
    : (error.positions ?? []).flatMap((position) => (error.source ? locate(error.source, position) : []));
  return {
    severity,
    rule,
    message: error.message.slice(0, -cure.length - 1),
    cure,
    ...first,
    related: others.map(({ file, line, column }) => ({ file, line, column })),
  };
}

function identify({ file, line, column, message }: Finding): string {
  return JSON.stringify([file, line, column, message]);
}

export function toFindings(problems: readonly GraphQLError[]): Finding[] {
  return problems.map(toFinding);
}

export function isErrorFinding({ severity }: Finding): boolean {
  return severity === "error";
}

/** The findings, with each error that is not among the `older` ones as a warning. */
export function warnOfNewErrors(findings: readonly Finding[], older: readonly Finding[]): Finding[] {
  const known = new Set(older.map(identify));
  return findings.map((each) => (known.has(identify(each)) ? each : { ...each, severity: "warning" }));
}

/** In the order of the files. A fragment's problem is given once, however many operations spread it. */
export function inOrder(findings: readonly Finding[]): Finding[] {
  const unique = new Map<string, Finding>();
  for (const finding of findings) {
    // Two projects can weigh the same finding differently.
    const isOutweighed = unique.get(identify(finding))?.severity === "error" && !isErrorFinding(finding);
    if (!isOutweighed) unique.set(identify(finding), finding);
  }
  return [...unique.values()].sort(
    (one, other) =>
      (one.file ?? "").localeCompare(other.file ?? "", "en") ||
      (one.line ?? 0) - (other.line ?? 0) ||
      (one.column ?? 0) - (other.column ?? 0),
  );
}
