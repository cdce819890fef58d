import { failure, networkFailure, rejection } from "../../support/errors.ts";
import type { TesseraError } from "../../support/errors.ts";
import { isObject } from "../../support/json.ts";
import type { Envelope } from "../../transport/envelope.ts";
import { errorsOf } from "../../transport/envelope.ts";
import { responseDetails } from "../../transport/response-details.ts";
import type { Payload } from "../../transport/types.ts";
import { LONGEST_TIMEOUT } from "../../transport/waiting.ts";

/** The statuses that say "not now", whatever the body is. A 401 passes with a new token. */
const PASSING = [401, 408, 425, 429, 502, 503, 504];

/** Whether a failure leaves open what the server thinks of the mutation. A portal's sign-in page is `PROTOCOL`. */
export function isUndecided({ code, status = 0, errors }: TesseraError): boolean {
  if (PASSING.includes(status) || errors?.some(({ extensions }) => extensions?.code === "UNAUTHENTICATED"))
    return true;
  return (
    code === "NETWORK" || code === "PROTOCOL" || code === "ABORTED" || (code === "HTTP" && status >= 500)
  );
}

/**
 * Sends a mutation once, and gives its payloads. Throws if it has no answer in time, or one that has only errors.
 * It ends when the signal fires, even if the transport does not.
 */
export async function attempt(
  send: (signal: AbortSignal) => AsyncIterable<Payload>,
  controller: AbortController,
  timeout: number,
): Promise<Payload[]> {
  const payloads: Payload[] = [];
  async function gather(): Promise<void> {
    for await (const payload of send(controller.signal)) {
      payloads.push(payload);
      if (!(isObject(payload) && payload.hasNext)) return;
    }
  }
  const timer = timeout <= LONGEST_TIMEOUT ? setTimeout(() => controller.abort(), timeout) : undefined;
  const givenUp = new Promise<never>((_, reject) => {
    controller.signal.addEventListener("abort", () => reject(new Error("it had no answer in time")));
  });
  try {
    await Promise.race([gather(), givenUp]);
  } catch (error) {
    // With the first payload, the server has made the change, whatever becomes of the later parts.
    if (!payloads.length) throw networkFailure(error);
  } finally {
    clearTimeout(timer);
  }
  checkAnswer(payloads[0]);
  // A transport that ignores the signal may go on adding to them.
  return [...payloads];
}

function checkAnswer(first: Payload | undefined): void {
  const envelope = Object(first) as Envelope;
  const { data } = envelope;
  const errors = errorsOf(envelope);
  const hasData =
    isObject(data) && Object.keys(data).some((key) => key !== "__typename" && data[key] !== null);
  if (errors && !hasData) throw rejection(errors, responseDetails.get(first!));
  if (!isObject(data)) throw failure("PROTOCOL", "The response has neither data nor errors.");
}
