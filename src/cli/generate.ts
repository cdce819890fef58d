import type { DocumentNode, GraphQLSchema } from "graphql";
import { buildFirstModule, buildModule } from "../codegen/build-module.ts";
import { buildManifest } from "../codegen/manifest.ts";
import { printManifest } from "../codegen/print-manifest.ts";
import { printModule } from "../codegen/print-module.ts";
import type { SchemaModule } from "../document/schema-module.ts";
import type { Request } from "./arguments.ts";
import { type Checked, checkProject } from "./check-project.ts";
import type { Project } from "./config.ts";
import { type Finding, inOrder, isErrorFinding, toFindings, warnOfNewErrors } from "./findings.ts";
import { withLevels } from "./levels.ts";
import { isCurrent, type Output, writeOutputs } from "./outputs.ts";
import { report } from "./report.ts";

interface Input extends Checked {
  readonly schema: GraphQLSchema;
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

function manifestOf(
  { schema, documents, olderDocuments }: Input,
  module: SchemaModule | undefined,
  request: Request,
): Omit<Output, "path"> & { findings: Finding[] } {
  const build = (from: readonly DocumentNode[]): { text: string; findings: Finding[] } => {
    const { operations, problems } = buildManifest(schema, from, { ...request.client, schema: module });
    return { text: printManifest(operations, request.manifestFormat), findings: toFindings(problems) };
  };
  const current = build(documents);
  if (olderDocuments.length === documents.length) return current;

  const older = build(olderDocuments);
  const couldBeOlder =
    request.manifestFormat === "map" && !request.client.leanText && !request.client.emulateDefer;
  return {
    text: current.text,
    olderText: couldBeOlder ? older.text : undefined,
    findings: warnOfNewErrors(current.findings, older.findings),
  };
}

function buildOutputs(input: Input, request: Request): { outputs: Output[]; findings: Finding[] } {
  const { schema, documents, olderDocuments } = input;
  const outputs: Output[] = [];
  let module: SchemaModule | undefined;
  if (request.out) {
    const { path, format } = request.out;
    module = buildModule(schema, request.prune ? documents : undefined);
    const older = request.check && buildFirstModule(schema, request.prune ? olderDocuments : undefined);
    outputs.push({
      path,
      text: printModule(module, format),
      olderText: older ? printModule(older, format) : undefined,
    });
  }
  if (!request.manifest) return { outputs, findings: [] };
  const { findings, ...texts } = manifestOf(input, module, request);
  return { outputs: [...outputs, { path: request.manifest, ...texts }], findings };
}

/** Writes the files, or with `--check` compares them, and returns the exit code. */
export async function generate(project: Project, request: Request): Promise<number> {
  const checked = await checkProject(project, request);
  const { schema } = checked;
  const fail = (all: readonly Finding[]): number => report(all, ["Nothing was written."], request.json);
  if (!schema || checked.findings.some(isErrorFinding)) return fail(checked.findings);

  const built = buildOutputs({ ...checked, schema }, request);
  const findings = inOrder([...checked.findings, ...withLevels(built.findings, request)]);
  if (findings.some(isErrorFinding)) return fail(findings);

  // A file that is up to date is not touched, which would set off watchers.
  const stale = built.outputs.filter((output) => !isCurrent(output));
  const notes = built.outputs
    .filter((output) => !stale.includes(output))
    .map(({ path }) => `${path} is up to date.`);
  if (request.check) {
    return report([...findings, ...withLevels(stale.map(staleFinding), request)], notes, request.json);
  }
  writeOutputs(stale);
  return report(findings, [...stale.map(({ path }) => `Wrote ${path}.`), ...notes], request.json);
}
