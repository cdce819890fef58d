import { aborted, failure, networkFailure } from "../support/errors.ts";
import { encodeRequest } from "./encode-request.ts";
import { readHeaders, type GivenHeaders } from "./headers.ts";
import { readResponse } from "./read-response.ts";
import type { Transport, TransportRequest } from "./types.ts";
import { explainUploadFailure, uploadHeaders } from "./upload-headers.ts";

/**
 * The options of {@link http}, which `createClient` takes too.
 * @example http({ url: "/graphql", headers: { "x-client": "web" } })
 */
export interface HttpOptions {
  /** The GraphQL endpoint. It may come straight from `process.env`: if it is unset, each request says so. */
  url: string | undefined;
  /**
   * Sent with every request; a function is asked each time. An operation's own `headers` win.
   * One whose value is `undefined` or `null` is left out.
   */
  headers?: GivenHeaders | ((request: TransportRequest) => GivenHeaders | Promise<GivenHeaders>);
  /** Used in place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** As in `fetch`: `"include"` sends cookies to another origin. */
  credentials?: RequestCredentials;
  /** The largest response, part or event to accept. 64 MiB by default. */
  maxBytes?: number;
  /** How to ask for subscriptions: `"sse"` (the default), or `"multipart"` as Apollo Router has them. */
  subscriptions?: "sse" | "multipart";
}

const JSON_TYPES = "application/graphql-response+json, application/json;q=0.9";

function acceptFor({ kind, incremental }: TransportRequest, { subscriptions }: HttpOptions): string {
  if (kind === "subscription") {
    // graphql-sse compares the whole header, so SSE can have no fallback beside it.
    return subscriptions === "multipart"
      ? "multipart/mixed;boundary=graphql;subscriptionSpec=1.0,application/json"
      : "text/event-stream";
  }
  // Servers take the first multipart entry, and Apollo Server may refuse the older format there.
  return incremental
    ? `multipart/mixed;incrementalSpec=v0.2, multipart/mixed;deferSpec=20220824, ${JSON_TYPES}`
    : JSON_TYPES;
}

/**
 * Sends operations with `fetch`, and reads JSON, multipart and SSE responses.
 * `File` and `Blob` variables, and React Native's `{ uri, name, type }`, go as uploads.
 * @example
 * const client = createClient({ transport: retry(http({ url: "/graphql", credentials: "include" })) });
 */
export function http(options: HttpOptions): Transport {
  return async function* (request) {
    const { url, headers: common, credentials, maxBytes = 2 ** 26, fetch: send = fetch } = options;
    const { signal } = request;
    let isUpload = false;
    try {
      if (!url) {
        throw failure(
          "NETWORK",
          "The `url` option is missing.",
          process.env.NODE_ENV !== "production" &&
            "Pass the GraphQL endpoint to createClient or http. If it comes from an environment variable, check that it is set.",
        );
      }
      const [search, body] = encodeRequest(request);
      isUpload = typeof body === "object";
      const headers: Record<string, string> = {
        accept: acceptFor(request, options),
        // A GET has the content type too: without it, Apollo Server takes the request for a forgery.
        "content-type": "application/json",
        ...(isUpload ? uploadHeaders(url) : {}),
        ...readHeaders(typeof common === "function" ? await common(request) : common),
        ...readHeaders(request.headers),
      };
      // Only fetch knows the boundary of a form.
      if (isUpload) delete headers["content-type"];

      const target = search ? url + (/\?/.test(url) ? "&" : "?") + search : url;
      const response = await send(target, {
        method: body ? "POST" : "GET",
        headers,
        body,
        credentials,
        signal,
      });
      yield* readResponse(response, request, maxBytes);
    } catch (thrown) {
      if (signal.aborted) throw aborted(signal.reason);
      const error = networkFailure(thrown);
      throw process.env.NODE_ENV !== "production" && isUpload ? explainUploadFailure(error) : error;
    }
  };
}
