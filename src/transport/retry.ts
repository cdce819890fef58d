import type { TesseraError } from "../support/errors.ts";
import { attempt } from "./attempt.ts";
import type { Transport, TransportRequest } from "./types.ts";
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
  /** Which failures to retry. By default `NETWORK`, and the statuses 408, 429, 500, 502, 503 and 504. */
  when?: (error: TesseraError, request: TransportRequest) => boolean;
}

function isTransient({ code, status = 0 }: TesseraError): boolean {
  return code === "NETWORK" || [408, 429, 500, 502, 503, 504].includes(status);
}

/** The milliseconds that `Retry-After` asks for. It holds seconds or a date. */
function requestedWait({ headers }: TesseraError): number {
  const value = headers?.get("retry-after") ?? "";
  return (/^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

/**
 * Sends a failed request again, with exponential backoff and jitter, and no sooner than `Retry-After` says.
 * It never retries once a payload has been delivered, and retries a mutation only if asked.
 * @example
 * const transport = retry(http({ url: "/graphql" }), { attempts: 5 });
 */
export function retry(transport: Transport, options: RetryOptions = {}): Transport {
  const { attempts = 3, delay = 300, maxDelay = 30_000, mutations, when = isTransient } = options;
  return async function* (request) {
    const repeatable = mutations || request.kind !== "mutation";
    for (let sent = 1; ; sent++) {
      const error = yield* attempt(
        transport,
        request,
        (error) => repeatable && sent < attempts && requestedWait(error) <= maxDelay && when(error, request),
      );
      if (!error) return;
      const backoff = Math.min(delay * 2 ** (sent - 1), maxDelay) * (1 - Math.random() / 2);
      await pause(Math.max(backoff, requestedWait(error)), request.signal);
    }
  };
}
