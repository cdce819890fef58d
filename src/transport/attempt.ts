import { networkFailure, rejection, type TesseraError } from "../support/errors.ts";
import { isObject } from "../support/json.ts";
import { errorsOf, type Envelope } from "./envelope.ts";
import { payloadsOf } from "./payloads.ts";
import { responseDetails } from "./response-details.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

/** How a response began, where that was with errors. */
export interface Setback {
  readonly error: TesseraError;
  /** The first payload, if it has data beside its errors. */
  readonly partial?: Envelope;
}

/** Streams and custom transports give a rejection as a payload, and every transport so gives partial data. */
function setbackIn(payload: Payload): Setback | undefined {
  const envelope = Object(payload) as Envelope;
  const errors = errorsOf(envelope);
  if (!errors) return undefined;
  const error = rejection(errors, { ...responseDetails.get(payload), body: payload });
  return envelope.data ? { error, partial: envelope } : { error };
}

/**
 * Passes a response on, unless it begins with a setback that the caller can cure: that one is returned.
 * Once a payload has been passed on, sending again would repeat it, so every later failure is thrown.
 */
export async function* attempt(
  transport: Transport,
  request: TransportRequest,
  isCurable: (setback: Setback) => boolean,
): AsyncGenerator<Payload, Setback | undefined> {
  let judged = false;
  try {
    for await (const payload of payloadsOf(transport, request)) {
      if (!judged) {
        judged = true;
        const setback = setbackIn(payload);
        if (setback && isCurable(setback)) return setback;
      }
      yield payload;
    }
    return undefined;
  } catch (thrown) {
    if (judged || request.signal.aborted) throw thrown;
    const setback = { error: networkFailure(thrown) };
    if (isCurable(setback)) return setback;
    throw setback.error;
  }
}

/** Whether the request failed as a whole: it brought no data, or the server gave it a status other than 2xx. */
export function isFailure({ error: { status = 200 }, partial }: Setback): boolean {
  return !partial || status >= 300;
}

/** Whether the answer has data, even if only null fields, under any status. Then the server has run the operation. */
export function cameWithData({ error, partial }: Setback): boolean {
  const { data } = Object(error.body) as Envelope;
  return !!partial || (isObject(data) && Object.keys(data).length > 0);
}

/** Whether the server began to run the operation: only an error from a field has a path. */
export function wasExecuted(error: TesseraError): boolean {
  return error.errors?.some(({ path }) => path?.length) ?? false;
}
