import { Kind } from "graphql";
import type { Request } from "./arguments.ts";
import { type Checked, checkProject } from "./check-project.ts";
import { loadProjects, type Project } from "./config.ts";
import { inOrder } from "./findings.ts";
import { generate } from "./generate.ts";
import { InputError } from "./input-error.ts";
import { checkLevels } from "./levels.ts";
import { count, report } from "./report.ts";

function describeWork(results: readonly Checked[]): string {
  if (!results.every(({ schema }) => schema)) return "Documents are checked once the schema can be built.";
  if (!results.some(({ searched }) => searched)) return "Checked only the schema: no documents were named.";
  const kinds = results
    .flatMap(({ documents }) => documents)
    .flatMap(({ definitions }) => definitions.map(({ kind }) => kind));
  const operations = kinds.filter((kind) => kind === Kind.OPERATION_DEFINITION).length;
  const fragments = kinds.filter((kind) => kind === Kind.FRAGMENT_DEFINITION).length;
  return `Checked the schema, ${count(operations, "operation")} and ${count(fragments, "fragment")}.`;
}

async function check(projects: readonly Project[], request: Request): Promise<number> {
  const results: Checked[] = [];
  for (const project of projects) results.push(await checkProject(project, request));
  return report(inOrder(results.flatMap(({ findings }) => findings)), [describeWork(results)], request.json);
}

/** Runs `check` or `generate`, and returns the exit code. */
export async function run(request: Request): Promise<number> {
  checkLevels(request);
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
