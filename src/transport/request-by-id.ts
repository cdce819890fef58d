import type { TesseraError } from "../support/errors.ts";
import { attempt } from "./attempt.ts";
import { payloadsOf } from "./payloads.ts";
import { FirstPartOnly } from "./response-errors.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

/** Proxies refuse URLs from about 8 kB, and some CDNs sooner. */
const LONGEST_GET_PARAMETERS = 2000;

/** How a server that looks ids up says that it lacks this one. */
export const NOT_FOUND = /Persisted_?Query_?(Not_?Found|Not_?In_?List)/i;

/** Servers put such signals in the message, in the code, or in both. */
export function says({ errors = [] }: TesseraError, pattern: RegExp): boolean {
  return errors.some(({ message, extensions }) => pattern.test(`${message} ${String(extensions?.code)}`));
}

export function withHash(request: TransportRequest, sha256Hash: string): TransportRequest {
  return { ...request, extensions: { ...request.extensions, persistedQuery: { version: 1, sha256Hash } } };
}

export function withoutText(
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

/** Posts queries that have `@defer` or `@stream`, once the server has shown that its GET gives only their first part. */
export function postingIfPartsAreLost(transport: Transport): Transport {
  let getLosesParts = false;
  async function* send(request: TransportRequest): AsyncGenerator<Payload> {
    if (!getLosesParts) {
      const lost = yield* attempt(transport, request, ({ error }) => error instanceof FirstPartOnly);
      if (!lost) return;
      getLosesParts = true;
    }
    yield* payloadsOf(transport, { ...request, method: "POST" });
  }
  return (request) => (request.method === "GET" && request.incremental ? send(request) : transport(request));
}
