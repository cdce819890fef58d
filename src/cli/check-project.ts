import type { DocumentNode, GraphQLSchema } from "graphql";
import { checkDocuments } from "../codegen/check-documents.ts";
import { checkSchema } from "../codegen/check-schema.ts";
import type { Request } from "./arguments.ts";
import { checkInterpolations } from "./check-interpolations.ts";
import type { Project } from "./config.ts";
import { type Finding, inOrder, isErrorFinding, toFindings, warnOfNewErrors } from "./findings.ts";
import { InputError } from "./input-error.ts";
import { withoutOneOf } from "./introspection.ts";
import { withLevels } from "./levels.ts";
import { loadDocuments, loadSchema } from "./load.ts";
import { targetOf } from "./outputs.ts";
import { displayPath } from "./read-text.ts";
import type { Loaded } from "./sources.ts";

export interface Checked {
  readonly schema: GraphQLSchema | undefined;
  readonly documents: readonly DocumentNode[];
  /** The documents that release 0.1.0 read too: all but the `#graphql` templates. */
  readonly olderDocuments: readonly DocumentNode[];
  /** Whether any document files were named. */
  readonly searched: boolean;
  readonly findings: readonly Finding[];
}

interface Verdict {
  readonly schema: GraphQLSchema | undefined;
  readonly findings: readonly Finding[];
}

function refuseToOverwrite({ out, manifest }: Request, inputs: readonly string[]): void {
  const path = [out?.path, manifest].find((each) => each && inputs.map(targetOf).includes(targetOf(each)));
  if (path) throw new InputError(`"${path}" is both an input and an output.`, "Write to another file.");
}

function judge(
  types: readonly DocumentNode[],
  documents: readonly DocumentNode[],
  request: Request,
): Verdict {
  const { schema, problems } = checkSchema(types, request.defaultKey);
  const inDocuments = schema ? checkDocuments(schema, documents, request.client) : [];
  return { schema, findings: toFindings([...problems, ...inDocuments]) };
}

/**
 * Release 0.1.0 saw neither `#graphql` templates nor a URL's `@oneOf`. An upgrade must not fail a build,
 * so an error that shows only with those is a warning. Its place does not tell: an operation in such a
 * template can cause an error in any fragment that it spreads.
 */
function judgeCompatibly(types: Loaded, { documents, hinted }: Loaded, request: Request): Verdict {
  const { schema, findings } = judge(types.documents, [...documents, ...hinted], request);
  const seesMore = hinted.length > 0 || types.fetched.length > 0;
  if (!schema || !seesMore || !findings.some(isErrorFinding)) return { schema, findings };
  const olderTypes = types.documents.map((each) =>
    types.fetched.includes(each) ? withoutOneOf(each) : each,
  );
  return { schema, findings: warnOfNewErrors(findings, judge(olderTypes, documents, request).findings) };
}

function asError(finding: Finding): Finding {
  return { ...finding, severity: "error" };
}

function unmatchedPattern(pattern: string): Finding {
  return {
    severity: "warning",
    rule: "unmatched-pattern",
    message: "This pattern matches no file that can be read.",
    cure: "Correct it, or remove it.",
    file: pattern,
    related: [],
  };
}

function noDocuments(patterns: readonly string[]): Finding {
  return {
    severity: "warning",
    rule: "no-documents",
    message: "No operation or fragment was found, so only the schema was checked.",
    cure: "Name the files that hold the documents. In a script, mark each with gql, graphql, /* GraphQL */ or #graphql.",
    file: patterns.join(", "),
    related: [],
  };
}

/** Reads a project's schema and documents, and finds all that is wrong with them. */
export async function checkProject(project: Project, request: Request): Promise<Checked> {
  const exact = request.manifest !== undefined || request.prune;
  const types = await loadSchema(
    project.schemas.map(({ pointer, headers }) => ({ pointer, headers: [...headers, ...request.headers] })),
    project.base,
  );
  const isNamed = request.documents.length > 0;
  const configured = request.command === "check" || exact ? project.documents : [];
  const patterns = isNamed ? request.documents : configured;
  const loaded = await loadDocuments(patterns, isNamed ? process.cwd() : project.base, exact);
  // Of two fragments with one name the first is used, so a `#graphql` template changes no other document.
  const documents = [...loaded.documents, ...loaded.hinted];

  const holders = new Set(documents.map(({ loc }) => loc?.source.name));
  refuseToOverwrite(request, [
    ...types.files,
    ...loaded.files.filter((file) => holders.has(displayPath(file))),
  ]);
  const isEmpty = documents.length === 0 && loaded.problems.length === 0;
  if (exact && isEmpty) {
    throw new InputError(
      `${request.manifest ? "--manifest" : "--prune"} needs documents, and there are none.`,
      'Name the files that hold the operations, as in "src/**/*.tsx".',
    );
  }

  // With part of the schema unread, all that uses that part would be reported too.
  const verdict: Verdict =
    types.problems.length > 0
      ? { schema: undefined, findings: toFindings(types.problems) }
      : judgeCompatibly(types, loaded, request);
  const ofReading = toFindings([...loaded.problems, ...checkInterpolations(loaded.scripts, documents)]);
  const ofPatterns = [...types.unmatched, ...loaded.unmatched].map(unmatchedPattern);
  if (isEmpty && patterns.length > 0) ofPatterns.push(noDocuments(patterns));

  // What leaves the command with nothing to work on fails it, whatever the level of its rule.
  const hasNothingToWrite = exact && documents.length === 0;
  const findings = inOrder([
    ...(verdict.schema ? withLevels(verdict.findings, request) : verdict.findings),
    ...(hasNothingToWrite ? ofReading.map(asError) : withLevels(ofReading, request)),
    ...withLevels(ofPatterns, request),
  ]);
  return {
    schema: verdict.schema,
    documents,
    olderDocuments: loaded.documents,
    searched: patterns.length > 0,
    findings,
  };
}
