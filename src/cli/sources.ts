import { type DocumentNode, GraphQLError, parse, Source } from "graphql";
import { InputError } from "./input-error.ts";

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
export interface Loaded {
  readonly documents: DocumentNode[];
  readonly problems: GraphQLError[];
  readonly files: string[];
}

/** A problem at an offset of a source, where there is no syntax node to point at. */
export function problemAt(
  source: Source,
  offset: number,
  cause: string,
  extensions: { severity: "error" | "warning"; rule: string; cure: string },
): GraphQLError {
  return new GraphQLError(`${cause} ${extensions.cure}`, { source, positions: [offset], extensions });
}

/** Adds the document, or its syntax error, to `loaded`. Text with only comments holds no document. */
export function parseInto(loaded: Loaded, source: Source): void {
  if (source.body.replace(/#.*/g, "").trim() === "") return;
  try {
    loaded.documents.push(parse(source));
  } catch (error) {
    if (error instanceof RangeError) {
      throw new InputError(`"${source.name}" is nested too deeply to parse.`, "Flatten it.");
    }
    if (!(error instanceof GraphQLError)) throw error;
    const extensions = {
      severity: "error",
      rule: "syntax",
      cure: "Correct the GraphQL syntax here.",
    } as const;
    loaded.problems.push(problemAt(source, error.positions?.[0] ?? 0, error.message, extensions));
  }
}
