import type { DocumentNode, GraphQLError, GraphQLSchema } from "graphql";
import { failure } from "../support/errors.ts";
import { buildModule } from "./build-module.ts";
import { checkIdentities } from "./check-schema.ts";
import { withDefaultKey } from "./default-key.ts";
import { type ModuleFormat, printModule } from "./print-module.ts";
import { isError } from "./problem.ts";

const FORMATS: readonly ModuleFormat[] = ["typescript", "javascript", "commonjs"];

/**
 * The options of {@link generateSchemaModule}.
 * @example generateSchemaModule(schema, { format: "javascript", documents })
 */
export interface GenerateOptions {
  /** The language to write. The default is `"typescript"`. */
  readonly format?: ModuleFormat;
  /** Keeps only what these documents reach. Pass every document that the app runs. */
  readonly documents?: readonly DocumentNode[] | undefined;
  /** A field, such as `"id"`, that is the key of every type which has it and declares no other. */
  readonly defaultKey?: string | undefined;
}

function describe({ source, locations, message }: GraphQLError): string {
  const [start] = locations ?? [];
  return source && start ? `${source.name}:${start.line}:${start.column}: ${message}` : message;
}

/**
 * Returns the text of the schema module, as `tessera-graphql generate` writes it.
 * Directives are read from the schema's SDL, so a schema built in code or by introspection has no keys but the `defaultKey`.
 * @throws A `TesseraError` that lists each of `schemaRules` that the schema breaks.
 * @example
 * const schema = buildSchema(sdl, { assumeValidSDL: true });
 * await writeFile("src/schema.generated.ts", generateSchemaModule(schema));
 */
export function generateSchemaModule(schema: GraphQLSchema, options: GenerateOptions = {}): string {
  const { format = "typescript" } = options;
  if (!FORMATS.includes(format))
    throw failure("DOCUMENT", `There is no format "${format}".`, `Use one of ${FORMATS.join(", ")}.`);
  const keyed = withDefaultKey(schema, options.defaultKey);
  const errors = checkIdentities(keyed).filter(isError);
  if (errors.length > 0) {
    throw failure("DOCUMENT", `The schema's identities are not valid.\n${errors.map(describe).join("\n")}`);
  }
  return printModule(buildModule(keyed, options.documents), format);
}
