import { failure } from "../support/errors.ts";
import { attempt } from "./attempt.ts";
import { automatic } from "./automatic-hashes.ts";
import { NOT_FOUND, postingIfPartsAreLost, says, withHash, withoutText } from "./request-by-id.ts";
import { responseIn } from "./response-errors.ts";
import type { Transport } from "./types.ts";

/**
 * The options of {@link persistedQueries}. With neither `manifest` nor `documentIds`, it is automatic.
 * @example persistedQueries(transport, { manifest, get: false })
 */
export interface PersistedQueriesOptions {
  /** The texts that the server has stored, by id, as the CLI writes them. No text is sent then. */
  manifest?: Readonly<Record<string, string>>;
  /**
   * Sends the id that gql.tada or GraphQL Code Generator put on the document. The stored text must select
   * `__typename` in every object, and have no `@identity`, `@connection` or `@unmask`.
   */
  documentIds?: boolean;
  /** Sends the ids of queries with GET, which a CDN can cache. On by default. */
  get?: boolean;
}

const CLIENT_DIRECTIVE = /Unknown directive "@?(identity|connection|_?unmask)"/;

function idsByText(manifest: unknown): Map<string, string> {
  const entries = Object.entries(Object(manifest) as Record<string, unknown>);
  if (
    typeof manifest !== "object" ||
    Array.isArray(manifest) ||
    entries.some(([, text]) => typeof text !== "string")
  ) {
    throw failure(
      "DOCUMENT",
      "The manifest is not an object of ids and texts.",
      process.env.NODE_ENV !== "production" &&
        "Pass the parsed JSON that `tessera-graphql generate` writes: the module's default export, not its path.",
    );
  }
  return new Map(entries.map(([id, text]) => [text as string, id]));
}

function stored(transport: Transport, options: PersistedQueriesOptions, get: boolean): Transport {
  const ids = idsByText(options.manifest ?? {});
  return async function* (request) {
    const name = request.operationName ?? "(anonymous)";
    const ownId = options.documentIds ? request.documentId : undefined;
    const id = ownId ?? ids.get(request.query ?? "");
    if (!id) {
      throw failure(
        "DOCUMENT",
        `Operation ${name} ${options.manifest ? "is not in the manifest" : "has no document id"}.`,
        process.env.NODE_ENV !== "production" &&
          (options.manifest
            ? "Write the manifest again with `tessera-graphql generate`, with the same schema module and options as the client."
            : "Use gql.tada's `graphql.persisted` or GraphQL Code Generator's `persistedDocuments`, or pass a `manifest` too. Queries that the client writes, such as those for further pages, need the manifest."),
      );
    }

    // Some servers look for the id in `documentId`, others in Apollo's extension.
    const refusal = yield* attempt(
      transport,
      withoutText(withHash(request, id), id, get),
      ({ error, partial }) => !partial && (says(error, NOT_FOUND) || says(error, CLIENT_DIRECTIVE)),
    );
    if (!refusal) return;
    throw failure(
      "GRAPHQL",
      `The server cannot run stored operation ${name} (${id}): ${refusal.error.errors?.[0]?.message}`,
      process.env.NODE_ENV !== "production" &&
        (ownId
          ? "(Store the document on the server under this id. Its text must select __typename in every object and have no @identity, @connection or @unmask; the manifest of `tessera-graphql generate` has such texts.)"
          : "(Give the server the manifest of this build.)"),
      responseIn(refusal.error),
    );
  };
}

/**
 * Sends an id in place of an operation's text. By default the id is the text's SHA-256, and the text follows
 * if the server does not know it yet. With `manifest` or `documentIds`, the server must have it already.
 * @example
 * const automatic = persistedQueries(http({ url: "/graphql" }));
 * const allowListed = persistedQueries(http({ url: "/graphql" }), { manifest });
 */
export function persistedQueries(transport: Transport, options: PersistedQueriesOptions = {}): Transport {
  const { manifest, documentIds, get = true } = options;
  const inner = postingIfPartsAreLost(transport);
  return manifest || documentIds ? stored(inner, options, get) : automatic(inner, get);
}
