import { createHash } from "node:crypto";
import { type DocumentNode, type GraphQLError, type GraphQLSchema, Kind } from "graphql";
import type { CompileOptions } from "../document/augment.ts";
import { compile, compileDefinition } from "../document/compile.ts";
import { pageDocument } from "../document/page.ts";
import { TesseraError } from "../support/errors.ts";
import { sortedRecord } from "./build-module.ts";
import { resolveFragments } from "./fragments.ts";
import { pageTargets } from "./page-targets.ts";
import { problem } from "./problem.ts";

/** Each text that a client with these options can send for the documents, by its SHA-256 hash. */
export function buildManifest(
  schema: GraphQLSchema,
  documents: readonly DocumentNode[],
  options: CompileOptions,
): { manifest: Record<string, string>; problems: GraphQLError[] } {
  const texts = new Set<string>();
  const problems: GraphQLError[] = [];
  for (const document of resolveFragments(documents)) {
    const [meant] = document.definitions;
    if (meant.kind !== Kind.OPERATION_DEFINITION) continue;
    try {
      const { text, source } = compile(document, options);
      texts.add(text);
      for (const target of pageTargets(schema, source)) {
        texts.add(compileDefinition(pageDocument(source, target, options).definition, options).text);
      }
    } catch (error) {
      if (!(error instanceof TesseraError)) throw error;
      problems.push(
        problem("client-limits", meant, error.message, "The client would refuse it too: simplify it."),
      );
    }
  }
  const hash = (text: string): string => createHash("sha256").update(text).digest("hex");
  return { manifest: sortedRecord([...texts].map((text) => [hash(text), text])), problems };
}
