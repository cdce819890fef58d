import type { DocumentNode, GraphQLSchema } from "graphql";
import { failure } from "../support/errors.ts";
import { generateSchemaModule } from "./generate.ts";
import { formatOf } from "./print-module.ts";

/**
 * The `config` of the GraphQL Code Generator plugin.
 * @example { plugins: ["tessera-graphql/codegen"], config: { prune: true } }
 */
export interface PluginConfig {
  /** Keeps only what the configured documents reach. */
  readonly prune?: boolean;
  /** A field, such as `"id"`, that is the key of every type which has it and declares no other. */
  readonly defaultKey?: string;
}

/**
 * The GraphQL Code Generator plugin. It writes the schema module, in the language of the output's extension.
 * @example
 * generates: { "src/schema.generated.ts": { plugins: ["tessera-graphql/codegen"] } }
 */
export function plugin(
  schema: GraphQLSchema,
  files: readonly { readonly document?: DocumentNode | undefined }[] = [],
  config: PluginConfig = {},
  info?: { readonly outputFile?: string | undefined },
): string {
  const format = info?.outputFile ? formatOf(info.outputFile) : "typescript";
  if (!format) {
    throw failure(
      "DOCUMENT",
      `Cannot write a schema module to "${info?.outputFile}".`,
      "Give the output a name that ends in .ts, .mts, .cts, .js, .mjs or .cjs.",
    );
  }
  const documents = files.flatMap((file) => file.document ?? []);
  if (config.prune && documents.length === 0) {
    throw failure(
      "DOCUMENT",
      "`prune` would leave nothing: there are no documents.",
      "Configure `documents`.",
    );
  }
  // An empty entry in a YAML config is null.
  const defaultKey: unknown = config.defaultKey ?? undefined;
  if (defaultKey !== undefined && typeof defaultKey !== "string") {
    throw failure("DOCUMENT", "`defaultKey` is not a string.", 'Name one field, such as "id".');
  }
  return generateSchemaModule(schema, {
    format,
    defaultKey,
    documents: config.prune ? documents : undefined,
  });
}
