import type { TesseraError } from "../support/errors.ts";
import { attempt, cameWithData, wasExecuted, type Setback } from "./attempt.ts";
import type { Envelope } from "./envelope.ts";
import { hasFiles } from "./files.ts";
import { payloadsOf } from "./payloads.ts";
import { NOT_FOUND, says, withHash, withoutText } from "./request-by-id.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

const NOT_SUPPORTED = /Persisted_?Query_?Not_?Supported/i;

/** How graphql-js's own handlers, and Yoga, turn down a request with no text. */
const NO_TEXT = /^Must provide query string/;

/** Other servers have their own words for that, some of them under status 200. */
const ABOUT_TEXT = /\b(query|document|syntax|operation)\b/i;

/** The statuses of a request that was turned down as malformed. */
const MALFORMED = [400, 405, 422];

/** Those of a route, proxy or firewall that takes no GET, or not this one. */
const NO_GET = [404, 406, 414, 415, 431, 501];

/** What is known of a server: whether it looks hashes up. */
type Support = "unknown" | "yes" | "no";

/** Whether the server has said that it had no text to run. */
function lackedText(error: TesseraError): boolean {
  return [NOT_FOUND, NOT_SUPPORTED, NO_TEXT].some((pattern) => says(error, pattern));
}

/** Whether a failure may come from the lack of a text. */
function mayWantText(setback: Setback, { kind, method }: TransportRequest, support: Support): boolean {
  const { error } = setback;
  const { code, status = 0 } = error;
  if (cameWithData(setback) || wasExecuted(error)) return false;
  if (lackedText(error)) return true;
  if (kind === "mutation" && support === "yes") return false;
  if (MALFORMED.includes(status)) return true;
  // A GET may also get the app's own page, or GraphiQL.
  if (method === "GET" && (NO_GET.includes(status) || code === "PROTOCOL")) return true;
  return support !== "yes" && status < 300 && says(error, ABOUT_TEXT);
}

function hasData(payload: Payload): boolean {
  return !!(Object(payload) as Envelope).data;
}

/** Nothing where there is no Web Crypto: on a page served over plain HTTP, or in React Native. */
async function sha256(text: string): Promise<string | undefined> {
  const subtle = (globalThis.crypto as Partial<Crypto> | undefined)?.subtle;
  if (!subtle) return undefined;
  const digest = await subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Sends a request only to see how it ends. */
async function outcomeOf(transport: Transport, request: TransportRequest): Promise<Setback | undefined> {
  const payloads = attempt(transport, request, () => true);
  let step = await payloads.next();
  while (!step.done) step = await payloads.next();
  return step.value;
}

/**
 * Finds out with a harmless query whether the server looks hashes up. It does not if the query fails by its hash
 * just as the mutation did, and works by its text.
 */
async function probe(transport: Transport, mutation: TransportRequest, miss: TesseraError): Promise<Support> {
  const query = "{__typename}";
  const plain: TransportRequest = {
    ...mutation,
    query,
    documentId: undefined,
    operationName: undefined,
    variables: {},
    kind: "query",
    incremental: false,
  };
  const bare = withoutText(withHash(plain, (await sha256(query)) ?? ""), undefined, false);
  const refusal = await outcomeOf(transport, bare);
  if (!refusal || says(refusal.error, NOT_FOUND)) return "yes";
  if (refusal.error.status !== miss.status) return "unknown";
  return (await outcomeOf(transport, plain)) ? "unknown" : "no";
}

/** Automatic persisted queries: the hash goes first, and the text follows if the server needs it. */
export function automatic(transport: Transport, get: boolean): Transport {
  let support: Support = "unknown";

  /** Passes a response on. Data in it shows that the server is as `shown` says. */
  async function* learning(payloads: AsyncIterable<Payload>, shown: Support): AsyncGenerator<Payload> {
    for await (const payload of payloads) {
      if (hasData(payload)) support = shown;
      yield payload;
    }
  }

  return async function* (request) {
    // A hash gains nothing for a subscription, which is sent once. For an upload, a miss would cost the files again.
    const worthHashing = support !== "no" && request.kind !== "subscription" && !hasFiles(request.variables);
    const hash = worthHashing && request.query && (await sha256(request.query));
    if (!hash) return yield* payloadsOf(transport, request);

    const hashed = withHash(request, hash);
    const bare = withoutText(hashed, undefined, get);
    let miss: TesseraError | undefined;
    const byHash = attempt(transport, bare, (setback) => {
      if (mayWantText(setback, bare, support)) miss = setback.error;
      return !!miss;
    });
    yield* learning(byHash, "yes");
    if (!miss) return;

    if (says(miss, NOT_FOUND)) {
      support = "yes";
      return yield* payloadsOf(transport, hashed);
    }
    if (says(miss, NOT_SUPPORTED)) support = "no";
    if (request.kind === "mutation" && !lackedText(miss)) {
      // A server that knew the hash may have run the mutation, and failed only then.
      const found = await probe(transport, request, miss);
      if (found !== "unknown") support = found;
      if (found !== "no") throw miss;
    }
    // Bad variables fail in those ways too, so only success with the text shows that the hash was at fault.
    yield* learning(payloadsOf(transport, request), "no");
  };
}
