import { networkFailure, type TesseraError } from "../support/errors.ts";
import { attempt, isFailure } from "./attempt.ts";
import { CutShort } from "./response-errors.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";
import { pause } from "./waiting.ts";

/**
 * The options of {@link retry}.
 * @example retry(transport, { attempts: 5, maxDelay: 10_000 })
 */
export interface RetryOptions {
  /** How often to send a request at most, the first time included. 3 by default. */
  attempts?: number;
  /** Milliseconds before the second try, doubled for each later one. Jitter takes off up to half. 300 by default. */
  delay?: number;
  /** The longest wait in milliseconds. If `Retry-After` asks for more, the request fails. 30,000 by default. */
  maxDelay?: number;
  /** Retries mutations too. One whose answer was lost then runs twice, so they must be idempotent. */
  mutations?: boolean;
  /**
   * Opens a subscription again when its connection is lost. Each event starts the count of `attempts` again.
   * Events from the time in between are missed.
   */
  subscriptions?: boolean;
  /** Which failures to retry. By default `NETWORK`, and the statuses 408, 429, 500, 502, 503 and 504. */
  when?: (error: TesseraError, request: TransportRequest) => boolean;
}

/** Keeps the backoff a number under `attempts: Infinity`. */
const MOST_DOUBLINGS = 64;

function isTransient({ code, status = 0 }: TesseraError): boolean {
  return code === "NETWORK" || [408, 429, 500, 502, 503, 504].includes(status);
}

/** The milliseconds that `Retry-After` asks for. It holds seconds or a date. */
export function requestedWait({ headers }: TesseraError): number {
  const value = headers?.get("retry-after") ?? "";
  return (/^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

/** One request's tries so far. */
interface Tries {
  /** Since the start, or since the last event and counting the sending that brought it. */
  sent: number;
  /** `onReconnecting` was last given an error. */
  offline: boolean;
}

/** The request for the inner transport, which says that it is open whether or not it was ever lost. */
function reportingChanges(request: TransportRequest, tries: Tries): TransportRequest {
  if (request.kind !== "subscription") return request;
  const onReconnecting = (error: TesseraError | undefined): void => {
    if (!error && !tries.offline) return;
    tries.offline = !!error;
    request.onReconnecting?.(error);
  };
  return { ...request, onReconnecting };
}

/**
 * Sends a failed request again, with exponential backoff and jitter, and no sooner than `Retry-After` says.
 * Unless asked, it does not retry a mutation, nor anything that has delivered a payload.
 * @example
 * const transport = retry(http({ url: "/graphql" }), { attempts: 5, subscriptions: true });
 */
export function retry(transport: Transport, options: RetryOptions = {}): Transport {
  const { attempts = 3, delay = 300, maxDelay = 30_000, mutations, subscriptions, when } = options;

  function reconnects({ kind }: TransportRequest): boolean {
    return !!subscriptions && kind === "subscription";
  }

  function mayRetry(error: TesseraError, request: TransportRequest, { sent }: Tries): boolean {
    if (request.kind === "mutation" && !mutations) return false;
    if (!(sent < attempts) || requestedWait(error) > maxDelay) return false;
    if (when) return when(error, request);
    return (
      isTransient(error) || (reconnects(request) && error instanceof CutShort && error.code === "PROTOCOL")
    );
  }

  /** Passes on the payloads of one sending. Returns the error that ended it, if that calls for another. */
  async function* sendOnce(
    request: TransportRequest,
    tries: Tries,
  ): AsyncGenerator<Payload, TesseraError | undefined> {
    let curable: TesseraError | undefined;
    let delivered = false;
    const payloads = attempt(transport, request, (setback) => {
      if (isFailure(setback) && mayRetry(setback.error, request, tries)) curable = setback.error;
      return !!curable;
    });
    try {
      for await (const payload of payloads) {
        delivered = true;
        tries.sent = 1;
        // Not every transport says when it is open.
        if (tries.offline) request.onReconnecting?.(undefined);
        yield payload;
      }
      return curable;
    } catch (thrown) {
      if (!delivered || !reconnects(request) || request.signal.aborted) throw thrown;
      const error = networkFailure(thrown);
      if (mayRetry(error, request, tries)) return error;
      throw error;
    }
  }

  return async function* (given) {
    const tries: Tries = { sent: 0, offline: false };
    const request = reportingChanges(given, tries);
    for (;;) {
      tries.sent++;
      const error = yield* sendOnce(request, tries);
      if (!error) return;
      if (request.kind === "subscription") request.onReconnecting?.(error);
      const backoff = Math.min(delay * 2 ** Math.min(tries.sent - 1, MOST_DOUBLINGS), maxDelay);
      await pause(Math.max(backoff * (1 - Math.random() / 2), requestedWait(error)), request.signal);
    }
  };
}
