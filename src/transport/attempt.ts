import { networkFailure, rejection, type TesseraError } from "../support/errors.ts";
import { payloadsOf } from "./payloads.ts";
import { isErrorList, type Envelope } from "./read-response.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

/**
 * Passes a response on, unless it begins with a failure that the caller can cure: that one is returned.
 * Once a payload has been passed on, sending again would repeat it, so every later failure is thrown.
 */
export async function* attempt(
  transport: Transport,
  request: TransportRequest,
  isCurable: (error: TesseraError) => boolean,
): AsyncGenerator<Payload, TesseraError | undefined> {
  let judged = false;
  try {
    for await (const payload of payloadsOf(transport, request)) {
      if (!judged) {
        judged = true;
        // Streams and custom transports give a rejection as a payload.
        const { data, errors } = Object(payload) as Envelope;
        const refusal = !data && isErrorList(errors) && rejection(errors);
        if (refusal && isCurable(refusal)) return refusal;
      }
      yield payload;
    }
    return undefined;
  } catch (thrown) {
    if (judged || request.signal.aborted) throw thrown;
    const error = networkFailure(thrown);
    if (isCurable(error)) return error;
    throw error;
  }
}

/** Whether the server began to run the operation: only an error from a field has a path. */
export function wasExecuted(error: TesseraError): boolean {
  return error.errors?.some(({ path }) => path?.length) ?? false;
}
