import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import { codeOf, InputError } from "./input-error.ts";
import type { SchemaSource } from "./load.ts";
import { displayPath, readText } from "./read-text.ts";

/** A schema and its documents. Paths are relative to `base`. */
export interface Project {
  readonly name: string;
  readonly base: string;
  readonly schemas: readonly SchemaSource[];
  readonly documents: readonly string[];
}

const EXTENSIONS = ["ts", "mts", "cts", "js", "mjs", "cjs", "json", "yaml", "yml", "toml"];
const FILE_NAMES = [
  ...EXTENSIONS.map((extension) => `graphql.config.${extension}`),
  ".graphqlrc",
  ...EXTENSIONS.map((extension) => `.graphqlrc.${extension}`),
  "package.json",
];

async function readConfig(path: string): Promise<unknown> {
  const name = displayPath(path);
  if (path.endsWith(".toml"))
    throw new InputError(`Cannot read "${name}".`, "Write it as YAML or JSON, or pass --schema.");
  try {
    if (/\.[cm]?[jt]s$/.test(path)) {
      const exported = (await import(pathToFileURL(path).href)) as { default?: unknown };
      return exported.default ?? exported;
    }
    const text = readText(path);
    if (!path.endsWith(".json"))
      return (await import("yaml")).parse(text, { merge: true, logLevel: "error" }) ?? {};
    const json: unknown = JSON.parse(text);
    return basename(path) === "package.json" && isObject(json) ? json["graphql"] : json;
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (codeOf(error) === "ERR_UNKNOWN_FILE_EXTENSION") {
      throw new InputError(
        `Node ${process.versions.node} cannot import "${name}".`,
        "Use Node 22.18 or later, write the file as JavaScript, YAML or JSON, or pass --schema.",
      );
    }
    const reason = messageOf(error).split("\n")[0]?.replace(/[.:]$/, "");
    throw new InputError(`Cannot read "${name}": ${reason}.`, "Correct the file, or pass --schema.");
  }
}

async function findConfig(folder: string): Promise<{ path: string; config: unknown }> {
  for (const path of FILE_NAMES.map((name) => join(folder, name)).filter((each) => existsSync(each))) {
    const config = await readConfig(path);
    if (config !== undefined) return { path, config };
  }
  if (dirname(folder) !== folder) return findConfig(dirname(folder));
  throw new InputError(
    "There is no schema to read.",
    "Pass --schema SOURCE, or add a graphql-config file such as graphql.config.yml.",
  );
}

function projectOf(name: string, config: unknown, path: string): Project {
  const invalid = (what: string): InputError =>
    new InputError(
      `"${displayPath(path)}" has no usable "${what}"${name === "default" ? "" : ` for the project "${name}"`}.`,
      "Give it a string or a list of strings.",
    );

  /** Fills in `${NAME}` and `${NAME:default}` from the environment. */
  const interpolate = (text: string): string =>
    text.replace(/\$\{(\w+)(?::([^}]*))?\}/g, (_, variable: string, fallback: string | undefined) => {
      const value = process.env[variable] ?? fallback?.trim().replace(/^(["'])(.*)\1$/, "$2");
      if (value !== undefined) return value;
      throw new InputError(
        `"${displayPath(path)}" uses the variable ${variable}, which is not set.`,
        "Set it.",
      );
    });

  function pointers(key: string): SchemaSource[] {
    const entries: unknown[] = isObject(config) ? [config[key] ?? []].flat() : [];
    return entries.flatMap((entry) => {
      if (typeof entry === "string") return { pointer: interpolate(entry), headers: [] };
      if (!isObject(entry)) throw invalid(key);
      return Object.entries(entry).map(([pointer, options]) => ({
        pointer: interpolate(pointer),
        headers: Object.entries(
          isObject(options) && isObject(options["headers"]) ? options["headers"] : {},
        ).map(([header, value]): [string, string] => [header, interpolate(String(value))]),
      }));
    });
  }

  const patterns = (key: string): string[] => pointers(key).map(({ pointer }) => pointer);
  const schemas = pointers("schema");
  if (schemas.length === 0) throw invalid("schema");
  const included = patterns("documents").length > 0 ? patterns("documents") : patterns("include");
  const excluded = included.length > 0 ? patterns("exclude").map((pattern) => `!${pattern}`) : [];
  return { name, base: dirname(path), schemas, documents: [...included, ...excluded] };
}

/** The projects of a graphql-config file: the given one, or the nearest at or above the working folder. */
export async function loadProjects(file: string | undefined, only: string | undefined): Promise<Project[]> {
  if (file && !existsSync(file))
    throw new InputError(`The config file "${file}" does not exist.`, "Check the path.");
  const { path, config } = file
    ? { path: resolve(file), config: await readConfig(resolve(file)) }
    : await findConfig(process.cwd());
  const listed = isObject(config) && isObject(config["projects"]) ? Object.entries(config["projects"]) : [];
  const all = listed.length > 0 ? listed : [["default", config] as const];
  const chosen = all.filter(([name]) => only === undefined || name === only);
  if (chosen.length === 0) {
    throw new InputError(
      `"${displayPath(path)}" has no project "${only}".`,
      `Choose one of: ${all.map(([name]) => name).join(", ")}.`,
    );
  }
  return chosen.map(([name, project]) => projectOf(name, project, path));
}
