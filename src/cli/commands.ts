import { type DocumentNode, type GraphQLError, type GraphQLSchema, Kind } from "graphql";
import { buildFirstModule, buildModule } from "../codegen/build-module.ts";
import { checkDocuments } from "../codegen/check-documents.ts";
import { checkSchema } from "../codegen/check-schema.ts";
import { buildManifest } from "../codegen/manifest.ts";
import { printModule } from "../codegen/print-module.ts";
import { isError } from "../codegen/problem.ts";
import type { Request } from "./arguments.ts";
import { loadProjects, type Project } from "./config.ts";
import { type Finding, toFindings } from "./findings.ts";
import { InputError } from "./input-error.ts";
import { loadDocuments, loadSchema } from "./load.ts";
import { isCurrent, type Output, targetOf, writeOutputs } from "./outputs.ts";
import { displayPath } from "./read-text.ts";
import { count, report } from "./report.ts";

interface Checked {
  readonly schema: GraphQLSchema | undefined;
  readonly documents: readonly DocumentNode[];
  readonly problems: readonly GraphQLError[];
}

function needsDocuments({ manifest, prune }: Request): boolean {
  return manifest !== undefined || prune;
}

function refuseToOverwrite({ out, manifest }: Request, inputs: readonly string[]): void {
  const path = [out?.path, manifest].find((each) => each && inputs.map(targetOf).includes(targetOf(each)));
  if (path) throw new InputError(`"${path}" is both an input and an output.`, "Write to another file.");
}

async function checkProject(project: Project, request: Request): Promise<Checked> {
  const exact = needsDocuments(request);
  const sources = await loadSchema(
    project.schemas.map(({ pointer, headers }) => ({ pointer, headers: [...headers, ...request.headers] })),
    project.base,
  );
  const { documents, problems, files } =
    request.documents.length > 0
      ? await loadDocuments(request.documents, process.cwd(), exact)
      : await loadDocuments(
          request.command === "check" || exact ? project.documents : [],
          project.base,
          exact,
        );
  const holders = new Set(documents.map(({ loc }) => loc?.source.name));
  refuseToOverwrite(request, [...sources.files, ...files.filter((file) => holders.has(displayPath(file)))]);
  if (exact && documents.length === 0 && problems.length === 0) {
    throw new InputError(
      `${request.manifest ? "--manifest" : "--prune"} needs documents, and there are none.`,
      'Name the files that hold the operations, as in "src/**/*.tsx".',
    );
  }

  // With part of the schema unread, all that uses that part would be reported too.
  const checked =
    sources.problems.length > 0 ? undefined : checkSchema(sources.documents, request.defaultKey);
  const schema = checked?.schema;
  return {
    schema,
    documents,
    problems: [
      ...sources.problems,
      ...(checked?.problems ?? []),
      ...problems,
      ...(schema ? checkDocuments(schema, documents, request.client) : []),
    ],
  };
}

async function check(projects: readonly Project[], request: Request): Promise<number> {
  const results: Checked[] = [];
  for (const project of projects) results.push(await checkProject(project, request));
  const definitions = results
    .flatMap(({ documents }) => documents)
    .flatMap((document) => document.definitions);
  const operations = count(
    definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION).length,
    "operation",
  );
  const fragments = count(
    definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION).length,
    "fragment",
  );
  const note = results.every(({ schema }) => schema)
    ? `Checked the schema, ${operations} and ${fragments}.`
    : "Documents are checked once the schema can be built.";
  return report(toFindings(results.flatMap(({ problems }) => problems)), [note], request.json);
}

function staleFinding({ path, olderText }: Output): Finding {
  // Upgrading must not fail a build whose files are still right.
  const isOlder = olderText !== undefined && isCurrent({ path, text: olderText });
  return {
    severity: isOlder ? "warning" : "error",
    rule: isOlder ? "older-output" : "stale-output",
    message: isOlder
      ? "An earlier release wrote this file. It works, but lacks what this one adds."
      : "This file is missing or out of date.",
    cure: "Run the same command without --check.",
    file: path,
    related: [],
  };
}

async function generate(project: Project, request: Request): Promise<number> {
  const { schema, documents, problems } = await checkProject(project, request);
  const fail = (all: readonly GraphQLError[]): number =>
    report(toFindings(all), ["Nothing was written."], request.json);
  if (!schema || problems.some(isError)) return fail(problems);

  const outputs: Output[] = [];
  const prunedTo = request.prune ? documents : undefined;
  const module = request.out && buildModule(schema, prunedTo);
  if (request.out && module) {
    const { path, format } = request.out;
    const olderText = request.check ? printModule(buildFirstModule(schema, prunedTo), format) : undefined;
    outputs.push({ path, text: printModule(module, format), olderText });
  }
  if (request.manifest) {
    const built = buildManifest(schema, documents, { ...request.client, schema: module });
    if (built.problems.length > 0) return fail([...problems, ...built.problems]);
    outputs.push({ path: request.manifest, text: `${JSON.stringify(built.manifest, null, 2)}\n` });
  }

  // A file that is up to date is not touched, which would set off watchers.
  const stale = outputs.filter((output) => !isCurrent(output));
  const notes = outputs
    .filter((output) => !stale.includes(output))
    .map(({ path }) => `${path} is up to date.`);
  if (request.check)
    return report([...toFindings(problems), ...stale.map(staleFinding)], notes, request.json);
  writeOutputs(stale);
  return report(toFindings(problems), [...stale.map(({ path }) => `Wrote ${path}.`), ...notes], request.json);
}

/** Runs `check` or `generate`, and returns the exit code. */
export async function run(request: Request): Promise<number> {
  const schemas = request.schemas.map((pointer) => ({ pointer, headers: [] }));
  const projects =
    schemas.length > 0
      ? [{ name: "default", base: process.cwd(), schemas, documents: [] }]
      : await loadProjects(request.config, request.project);
  if (request.command === "check" && request.documents.length === 0) return check(projects, request);

  const project = projects.length === 1 ? projects[0] : projects.find(({ name }) => name === "default");
  if (!project) {
    throw new InputError(
      "The graphql-config file has several projects.",
      `Choose one with --project: ${projects.map(({ name }) => name).join(", ")}.`,
    );
  }
  return request.command === "check" ? check([project], request) : generate(project, request);
}
