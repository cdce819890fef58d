import { type DocumentNode, GraphQLError, Source } from "graphql";
import type { ProblemExtensions } from "../codegen/problem.ts";
import type { Found } from "./find-files.ts";
import { InputError } from "./input-error.ts";
import { parseDraft } from "./parse-draft.ts";
import type { Script } from "./script.ts";

export interface TextFile {
  /** As messages show it. */
  readonly name: string;
  readonly text: string;
}

/** GraphQL text that knows where each of its characters is in the file that it was cut from. */
export class EmbeddedSource extends Source {
  readonly file: TextFile;
  readonly offsets: readonly number[];

  constructor(body: string, file: TextFile, offsets: readonly number[]) {
    super(body, file.name);
    this.file = file;
    this.offsets = offsets;
  }
}

/** Documents that were read, and what was wrong with those that could not be. */
export interface Loaded extends Found {
  readonly documents: DocumentNode[];
  /** Those of `documents` that came from a URL. */
  readonly fetched: DocumentNode[];
  /** The documents of `#graphql` templates, which are not among `documents`. */
  readonly hinted: DocumentNode[];
  readonly scripts: Script[];
  readonly problems: GraphQLError[];
}

export function startLoading(found: Found): Loaded {
  return { ...found, documents: [], fetched: [], hinted: [], scripts: [], problems: [] };
}

/** A problem at an offset of a source, where there is no syntax node to point at. */
export function problemAt(
  source: Source,
  offset: number,
  cause: string,
  extensions: ProblemExtensions,
): GraphQLError {
  return new GraphQLError(`${cause} ${extensions.cure}`, { source, positions: [offset], extensions });
}

/** Text with only comments holds no document. */
export function isBlank({ body }: Source): boolean {
  return body.replace(/#.*/g, "").trim() === "";
}

/** Adds the document, or its syntax error, to `loaded`. */
export function parseInto(loaded: Loaded, source: Source, isHinted = false): DocumentNode | undefined {
  if (isBlank(source)) return undefined;
  try {
    const document = parseDraft(source);
    (isHinted ? loaded.hinted : loaded.documents).push(document);
    return document;
  } catch (error) {
    if (error instanceof RangeError) {
      throw new InputError(`"${source.name}" is nested too deeply to parse.`, "Flatten it.");
    }
    if (!(error instanceof GraphQLError)) throw error;
    loaded.problems.push(
      problemAt(source, error.positions?.[0] ?? 0, error.message, {
        severity: isHinted ? "warning" : "error",
        rule: "syntax",
        cure: "Correct the GraphQL syntax here.",
      }),
    );
    return undefined;
  }
}
