import { type DocumentNode, isExecutableDefinitionNode, Source } from "graphql";
import { type FileKind, findFiles, SCRIPT_EXTENSION } from "./find-files.ts";
import { InputError } from "./input-error.ts";
import { introspect, parseIntrospection } from "./introspection.ts";
import type { PluckOptions } from "./pluck.ts";
import { decode, displayPath, readBytes, readText } from "./read-text.ts";
import { type Loaded, parseInto, startLoading } from "./sources.ts";

export interface SchemaSource {
  /** A path, folder, glob or URL. */
  readonly pointer: string;
  readonly headers: readonly [name: string, value: string][];
}

const schemaFiles: FileKind = {
  name: "schema",
  extensions: /\.(graphqls?|gqls?|sdl|json|[cm]?[jt]s|[jt]sx)$/i,
  inFolder: "**/*.{graphql,graphqls,gql}",
  cure: "Check the pattern: it should match .graphql or .json files.",
};

const documentFiles: FileKind = {
  name: "document",
  extensions: /\.(graphql|gql|[cm]?[jt]s|[jt]sx)$/i,
  inFolder: "**/*",
  cure: "Check the pattern: it should match .graphql, .ts, .tsx, .js or .jsx files.",
};

async function loadScript(loaded: Loaded, path: string, options: PluckOptions): Promise<void> {
  const bytes = readBytes(path);
  // Most files hold no document, and need neither a parser nor a known encoding.
  if (/\.d\.[cm]?ts$/i.test(path) || !/gql|graphql/i.test(decode(bytes))) return;
  const { pluckInto } = await import("./pluck.ts");
  await pluckInto(loaded, { name: displayPath(path), text: readText(path, bytes) }, options);
}

export async function loadSchema(sources: readonly SchemaSource[], base: string): Promise<Loaded> {
  const urls = sources.filter(({ pointer }) => /^https?:\/\//i.test(pointer));
  const patterns = sources.filter((source) => !urls.includes(source)).map(({ pointer }) => pointer);
  const loaded = startLoading(findFiles(patterns, base, schemaFiles));

  for (const { pointer, headers } of urls) loaded.fetched.push(await introspect(pointer, headers));
  loaded.documents.push(...loaded.fetched);
  for (const path of loaded.files) {
    if (SCRIPT_EXTENSION.test(path)) {
      await loadScript(loaded, path, { exact: true, hints: false });
      continue;
    }
    const text = readText(path);
    if (/\.json$/i.test(path) || /^\s*\{\s*"/.test(text)) {
      loaded.documents.push(parseIntrospection(text, displayPath(path)));
    } else {
      parseInto(loaded, new Source(text, displayPath(path)));
    }
  }

  const hasTypes = loaded.documents.some(({ definitions }) => !definitions.every(isExecutableDefinitionNode));
  if (!hasTypes && loaded.problems.length === 0) {
    throw new InputError(
      `There are no type definitions in "${patterns.join('", "')}".`,
      "Pass the server's SDL, its introspection result or its URL as --schema.",
    );
  }
  return loaded;
}

/** @param exact A document that is built at run time is an error, not a warning. */
export async function loadDocuments(
  patterns: readonly string[],
  base: string,
  exact: boolean,
): Promise<Loaded> {
  const loaded = startLoading(findFiles(patterns, base, documentFiles));
  for (const path of loaded.files) {
    if (SCRIPT_EXTENSION.test(path)) await loadScript(loaded, path, { exact, hints: true });
    else if (documentFiles.extensions.test(path))
      parseInto(loaded, new Source(readText(path), displayPath(path)));
  }
  // A shell may have expanded "src/*" to styles and images too, so only a list without one source file is wrong.
  const [first] = loaded.files;
  if (first && !loaded.files.some((path) => documentFiles.extensions.test(path))) {
    throw new InputError(
      `Cannot read documents from "${displayPath(first)}".`,
      "Pass .graphql, .ts, .tsx, .js or .jsx files.",
    );
  }
  // Globs often match the schema's files, or a server's `typeDefs`, as well.
  const isExecutable = ({ definitions }: DocumentNode): boolean =>
    definitions.some(isExecutableDefinitionNode);
  return {
    ...loaded,
    documents: loaded.documents.filter(isExecutable),
    hinted: loaded.hinted.filter(isExecutable),
  };
}
