import { aborted, failure, messageOf, type TesseraError } from "../support/errors.ts";
import { attempt, cameWithData, isFailure, wasExecuted, type Setback } from "./attempt.ts";
import { isEmptyData } from "./envelope.ts";
import { readHeaders } from "./headers.ts";
import { payloadsOf } from "./payloads.ts";
import { responseIn } from "./response-errors.ts";
import type { Transport, TransportRequest } from "./types.ts";
import { LONGEST_TIMEOUT, unlessAborted } from "./waiting.ts";

/**
 * The options of {@link auth}.
 * @example auth(transport, { token: () => tokens.access, refresh: () => tokens.renew() })
 */
export interface AuthOptions {
  /** The current token, sent as `Authorization: Bearer …`. Leave it out if a cookie or `http`'s `headers` has it. */
  token?: () => string | null | undefined | Promise<string | null | undefined>;
  /** Gets new credentials, and stores them where `token` finds them. Throws if the user has to sign in. */
  refresh: () => unknown;
  /** Milliseconds after which a refresh counts as failed. 30,000 by default. */
  timeout?: number;
  /**
   * Which failures mean expired credentials. By default status 401, or the code `UNAUTHENTICATED`.
   * It is also asked about a query whose root fields are all null with errors, but never about a mutation that gave data
   * or failed only after its first field.
   */
  when?: (error: TesseraError, request: TransportRequest) => boolean;
}

function isExpired(error: TesseraError, { kind }: TransportRequest): boolean {
  // The fields before the one that was refused may have had their effect.
  if (kind === "mutation" && wasExecuted(error)) return false;
  return (
    error.status === 401 || !!error.errors?.some(({ extensions }) => extensions?.code === "UNAUTHENTICATED")
  );
}

/** The response key of the field that a mutation is sure to run first. Nothing for a spread, or a field with a directive. */
function firstFieldOf(text: string): string | undefined {
  const outline = text.replace(/"(\\.|[^"\\])*"|#.*/g, "").replace(/\([^()]*\)/g, " ");
  const [, key, directive] = /^\s*mutation\b[^{]*\{\s*(\w+)(?:\s*:\s*\w+)?\s*(@?)/.exec(outline) ?? [];
  return directive || key === "__typename" ? undefined : key;
}

/**
 * Whether a mutation failed only after its first field, which has then had its effect. An error within that field
 * shows nothing: the field may be a mere namespace, as in `books { add }`.
 */
function gotPastFirstField(error: TesseraError, { query = "" }: TransportRequest): boolean {
  const first = wasExecuted(error) && firstFieldOf(query);
  return !!first && !error.errors!.some(({ path }) => path?.[0] === first);
}

/** Whether `when` is to be asked. It never is about a mutation that is known to have had an effect. */
function mayBeRefusal(setback: Setback, request: TransportRequest): boolean {
  const { kind } = request;
  if (kind === "mutation") return !cameWithData(setback) && !gotPastFirstField(setback.error, request);
  // A resolver that refuses a nullable root field gives a null, under status 200.
  return isFailure(setback) || (kind === "query" && isEmptyData(setback.partial?.data));
}

/** The server's refusal, so that checks for a 401 still hold, with the reason that it could not be cured. */
function refreshFailure(refusal: TesseraError, cause: unknown): TesseraError {
  return failure(
    refusal.code,
    `The credentials were refused, and refreshing them failed: ${messageOf(cause)}`,
    process.env.NODE_ENV !== "production" && "(Have the user sign in again; see `error.cause`.)",
    { ...responseIn(refusal), cause },
  );
}

/**
 * Sends a token with each request. When the server refuses it, refreshes it once for all the requests that
 * were refused, and sends each of them once more. An operation with its own `Authorization` header is left alone.
 * @example
 * const transport = auth(http({ url: "/graphql" }), {
 *   token: () => session.accessToken,
 *   refresh: () => session.renew(),
 * });
 */
export function auth(transport: Transport, options: AuthOptions): Transport {
  const { token, refresh, timeout = 30_000, when = isExpired } = options;
  let running: Promise<unknown> | undefined;
  let lastFinished: Promise<unknown> | undefined;

  function startRefresh(): Promise<unknown> {
    let timer: ReturnType<typeof setTimeout>;
    const outcome = new Promise((resolve, reject) => {
      // A refresh that goes through this transport, and is refused itself, would wait for itself forever.
      timer = setTimeout(
        () => reject(new Error(`no answer in ${timeout} ms.`)),
        Math.min(timeout, LONGEST_TIMEOUT),
      );
      Promise.resolve().then(refresh).then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
      running = undefined;
      lastFinished = outcome;
    });
    return outcome;
  }

  async function signed(request: TransportRequest): Promise<TransportRequest> {
    const current = await unlessAborted(Promise.resolve(token?.()), request.signal);
    return current
      ? { ...request, headers: { ...request.headers, authorization: `Bearer ${current}` } }
      : request;
  }

  return async function* (request) {
    if ("authorization" in readHeaders(request.headers)) return yield* payloadsOf(transport, request);

    // A new request does not wait for a running refresh, because it may be that refresh's own mutation.
    const finishedBefore = lastFinished;
    const refusal = yield* attempt(
      transport,
      await signed(request),
      (setback) => mayBeRefusal(setback, request) && when(setback.error, request),
    );
    if (!refusal) return;

    // A refusal that arrives after a refresh is about the credentials from before it.
    if (lastFinished === finishedBefore) running ??= startRefresh();
    try {
      await unlessAborted(Promise.resolve(running ?? lastFinished), request.signal);
    } catch (cause) {
      if (request.signal.aborted) throw aborted(request.signal.reason);
      if (!refusal.partial || isFailure(refusal)) throw refreshFailure(refusal.error, cause);
      // Null fields with their errors are an answer: that of a visitor who is not signed in.
      // If it had later parts, they were given up, so it has to be asked for again.
      if (!refusal.partial.hasNext) return yield refusal.partial;
    }
    yield* payloadsOf(transport, await signed(request));
  };
}
