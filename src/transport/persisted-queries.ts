import { failure, type TesseraError } from "../support/errors.ts";
import { attempt, wasExecuted } from "./attempt.ts";
import { payloadsOf } from "./payloads.ts";
import type { Transport, TransportRequest } from "./types.ts";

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

/** Proxies refuse URLs from about 8 kB, and some CDNs sooner. */
const LONGEST_GET_PARAMETERS = 2000;

const NOT_FOUND = /Persisted_?Query_?(Not_?Found|Not_?In_?List)/i;
const NOT_SUPPORTED = /Persisted_?Query_?Not_?Supported/i;
const CLIENT_DIRECTIVE = /Unknown directive "@?(identity|connection|_?unmask)"/;

/** Servers put these signals in the message, in the code, or in both. */
function says({ errors = [] }: TesseraError, pattern: RegExp): boolean {
  return errors.some(({ message, extensions }) => pattern.test(`${message} ${String(extensions?.code)}`));
}

/** How a server that has never heard of hashes, or of GET, turns down a request with no text. */
function wantsText(error: TesseraError): boolean {
  return [400, 405, 422].includes(error.status ?? 0) || says(error, /(must provide|missing) (a )?query/i);
}

function withHash(request: TransportRequest, sha256Hash: string): TransportRequest {
  return { ...request, extensions: { ...request.extensions, persistedQuery: { version: 1, sha256Hash } } };
}

function withoutText(
  request: TransportRequest,
  documentId: string | undefined,
  get: boolean,
): TransportRequest {
  const fitsInUrl = (): boolean =>
    encodeURIComponent(JSON.stringify([request.variables, request.extensions])).length <=
    LONGEST_GET_PARAMETERS;
  const method = get && request.kind === "query" && fitsInUrl() ? "GET" : "POST";
  return { ...request, query: undefined, documentId, method };
}

/** Nothing where there is no Web Crypto: on a page served over plain HTTP, or in React Native. */
async function sha256(text: string): Promise<string | undefined> {
  const subtle = (globalThis.crypto as Partial<Crypto> | undefined)?.subtle;
  if (!subtle) return undefined;
  const digest = await subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function automatic(transport: Transport, get: boolean): Transport {
  let supported = true;
  return async function* (request) {
    // A subscription is sent once and never cached, so a hash would gain nothing.
    const text = supported && request.kind !== "subscription" && request.query;
    const hash = text && (await sha256(text));
    if (!hash) return yield* payloadsOf(transport, request);

    const hashed = withHash(request, hash);
    const miss = yield* attempt(
      transport,
      withoutText(hashed, undefined, get),
      (error) =>
        !wasExecuted(error) && (says(error, NOT_FOUND) || says(error, NOT_SUPPORTED) || wantsText(error)),
    );
    if (!miss) return;
    if (says(miss, NOT_FOUND)) return yield* payloadsOf(transport, hashed);

    if (says(miss, NOT_SUPPORTED)) supported = false;
    for await (const payload of payloadsOf(transport, request)) {
      // Bad variables get those statuses too, so only success with the text shows that the hash was at fault.
      supported = false;
      yield payload;
    }
  };
}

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
            : "Use gql.tada's `graphql.persisted` or GraphQL Code Generator's `persistedDocuments`, or pass a `manifest` too."),
      );
    }

    // Some servers look for the id in `documentId`, others in Apollo's extension.
    const refusal = yield* attempt(
      transport,
      withoutText(withHash(request, id), id, get),
      (error) => says(error, NOT_FOUND) || says(error, CLIENT_DIRECTIVE),
    );
    if (!refusal) return;
    const { status, headers, errors } = refusal;
    throw failure(
      "GRAPHQL",
      `The server cannot run stored operation ${name} (${id}): ${errors?.[0]?.message}`,
      process.env.NODE_ENV !== "production" &&
        (ownId
          ? "(Store the document on the server under this id. Its text must select __typename in every object and have no @identity, @connection or @unmask; the manifest of `tessera-graphql generate` has such texts.)"
          : "(Give the server the manifest of this build.)"),
      { status, headers, errors },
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
  return manifest || documentIds ? stored(transport, options, get) : automatic(transport, get);
}
