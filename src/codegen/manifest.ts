import { createHash } from "node:crypto";
import { type DocumentNode, type GraphQLError, type GraphQLSchema, Kind } from "graphql";
import type { CompileOptions } from "../document/augment.ts";
import { type Compiled, compileDefinition, definitionOf } from "../document/compile.ts";
import type { Definition } from "../document/definition.ts";
import { pageDocument } from "../document/narrow.ts";
import { print } from "../document/print.ts";
import { refetchDocument } from "../document/refetch.ts";
import { TesseraError } from "../support/errors.ts";
import { emulatedTexts, markedFieldsIn } from "./emulated-texts.ts";
import { resolveFragments } from "./fragments.ts";
import { pageTargets } from "./page-targets.ts";
import { isRefetchable } from "./parameters.ts";
import { problem } from "./problem.ts";
import { type Refetch, refetchesIn, refetchesOf } from "./refetch-targets.ts";

export interface PersistedOperation {
  /** The SHA-256 hash of the body, in hex. */
  readonly id: string;
  readonly name: string | undefined;
  readonly type: string;
  readonly body: string;
}

/** All about a client that decides which texts it sends. */
export interface ManifestOptions extends CompileOptions {
  /** Its transport is wrapped in `emulateDefer`. */
  readonly emulateDefer?: { readonly maxRequests: number } | undefined;
}

/** Gathers the texts of operations, and of all the requests that their results can lead to. */
class Texts {
  readonly byText = new Map<string, Compiled>();
  readonly #schema: GraphQLSchema;
  readonly #options: ManifestOptions;
  readonly #marked: ReadonlySet<string>;
  /** The refetches that were followed, as printed with the client's directives. */
  readonly #followed = new Set<string>();

  constructor(schema: GraphQLSchema, documents: readonly DocumentNode[], options: ManifestOptions) {
    this.#schema = schema;
    this.#options = options;
    this.#marked = markedFieldsIn(options.emulateDefer ? documents : []);
  }

  addOperation(source: Definition): void {
    const options = this.#options;
    this.#add(source);
    for (const target of pageTargets(this.#schema, source)) {
      this.#add(pageDocument(source, target, options).definition);
    }
    for (const refetch of refetchesIn(this.#schema, source, options)) this.#addRefetch(source, refetch);
  }

  addFragment(fragment: Definition): void {
    for (const refetch of refetchesOf(this.#schema, fragment)) this.#addRefetch(undefined, refetch);
  }

  /** The refs that a refetch gives belong to its own query, so pages and further refetches are cut from that. */
  #addRefetch(source: Definition | undefined, { fragment, target }: Refetch): void {
    let definition: Definition;
    try {
      definition = refetchDocument(source, fragment, target, this.#options).definition;
      compileDefinition(definition, this.#options);
    } catch (error) {
      // The client cannot make this request either: it lacks the type of a variable, say. No app need ask for it.
      if (error instanceof TesseraError && error.code === "DOCUMENT") return;
      throw error;
    }
    const { text } = print(definition);
    if (this.#followed.has(text)) return;
    this.#followed.add(text);
    this.addOperation(definition);
  }

  #add(definition: Definition): void {
    const options = this.#options;
    const compiled = compileDefinition(definition, options);
    const texts =
      options.emulateDefer && compiled.incremental
        ? emulatedTexts(compiled.lowered, options, options.emulateDefer.maxRequests, this.#marked)
        : [compiled.text];
    for (const text of texts) this.byText.set(text, compiled);
  }
}

function persist([body, { name, kind }]: [string, Compiled]): PersistedOperation {
  return { id: createHash("sha256").update(body).digest("hex"), name, type: kind, body };
}

/** Each text that a client with these options can send for the documents, in the order of their ids. */
export function buildManifest(
  schema: GraphQLSchema,
  documents: readonly DocumentNode[],
  options: ManifestOptions,
): { operations: PersistedOperation[]; problems: GraphQLError[] } {
  const texts = new Texts(schema, documents, options);
  const problems: GraphQLError[] = [];
  for (const document of resolveFragments(documents)) {
    const [meant] = document.definitions;
    try {
      if (meant.kind === Kind.OPERATION_DEFINITION) texts.addOperation(definitionOf(document));
      else if (isRefetchable(meant)) texts.addFragment(definitionOf(document));
    } catch (error) {
      if (!(error instanceof TesseraError)) throw error;
      const cure = `The client would refuse it too: ${error.code === "LIMIT" ? "simplify" : "correct"} it.`;
      problems.push(problem("client-limits", meant, error.message, cure));
    }
  }
  const operations = [...texts.byText].map(persist).sort((one, other) => (one.id < other.id ? -1 : 1));
  return { operations, problems };
}
