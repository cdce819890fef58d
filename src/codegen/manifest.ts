import { createHash } from "node:crypto";
import { type DocumentNode, type GraphQLError, type GraphQLSchema, Kind } from "graphql";
import type { CompileOptions } from "../document/augment.ts";
import { compile, type Compiled, compileDefinition } from "../document/compile.ts";
import { pageDocument } from "../document/narrow.ts";
import { TesseraError } from "../support/errors.ts";
import { resolveFragments } from "./fragments.ts";
import { pageTargets } from "./page-targets.ts";
import { problem } from "./problem.ts";

export interface PersistedOperation {
  /** The SHA-256 hash of the body, in hex. */
  readonly id: string;
  readonly name: string | undefined;
  readonly type: string;
  readonly body: string;
}

function persist({ text, name, kind }: Compiled): PersistedOperation {
  return { id: createHash("sha256").update(text).digest("hex"), name, type: kind, body: text };
}

/** Each text that a client with these options can send for the documents, in the order of their ids. */
export function buildManifest(
  schema: GraphQLSchema,
  documents: readonly DocumentNode[],
  options: CompileOptions,
): { operations: PersistedOperation[]; problems: GraphQLError[] } {
  const byText = new Map<string, Compiled>();
  const problems: GraphQLError[] = [];
  for (const document of resolveFragments(documents)) {
    const [meant] = document.definitions;
    if (meant.kind !== Kind.OPERATION_DEFINITION) continue;
    try {
      const whole = compile(document, options);
      byText.set(whole.text, whole);
      for (const target of pageTargets(schema, whole.source)) {
        const page = compileDefinition(pageDocument(whole.source, target, options).definition, options);
        byText.set(page.text, page);
      }
    } catch (error) {
      if (!(error instanceof TesseraError)) throw error;
      const cure = `The client would refuse it too: ${error.code === "LIMIT" ? "simplify" : "correct"} it.`;
      problems.push(problem("client-limits", meant, error.message, cure));
    }
  }
  const operations = [...byText.values()].map(persist).sort((one, other) => (one.id < other.id ? -1 : 1));
  return { operations, problems };
}
