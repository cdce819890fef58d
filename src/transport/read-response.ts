import { isObject } from "../support/json.ts";
import { errorsOf, isEmptyData, withErrorList, type Envelope } from "./envelope.ts";
import { isStream, readBody } from "./read-body.ts";
import { responseDetails } from "./response-details.ts";
import { firstPartOnly, ranAsQuery, reasonIn, refused, unusable } from "./response-errors.ts";
import type { Payload, TransportRequest } from "./types.ts";

const HEARTBEAT = /^\s*(\{\s*\}\s*)?$/;

function parseBody(response: Response, text: string): Envelope {
  let body: unknown = text.trim();
  try {
    body = JSON.parse(body as string);
  } catch {
    // The text itself may be the server's reason.
  }
  if (isObject(body)) return body;
  throw unusable(response, "not a JSON object", body === "" ? undefined : body);
}

/** Some servers take the status from a resolver's error. Data beside errors shows that this one ran the operation. */
function checkFailingStatus(response: Response, body: Envelope): void {
  if (!isObject(body.data) || !errorsOf(body)) throw refused(response, body);
}

function checkWholeBody(response: Response, body: Envelope, { kind, method }: TransportRequest): void {
  const errors = errorsOf(body);
  if (kind === "subscription" && isEmptyData(body.data) && (errors || "data" in body)) {
    // With no source of events, the executor calls the field's resolver once, and that finds nothing.
    throw errors ? refused(response, body) : ranAsQuery(response, body);
  }
  if (!body.data && reasonIn(body)) throw refused(response, body);
  if (method === "GET" && body.hasNext === true) throw firstPartOnly(response, body);
}

/** Apollo Router keeps `payload` for the sake of its `extensions`, even when there is no event. */
function isEvent(payload: Envelope): boolean {
  return !!(payload.data || payload.incremental || errorsOf(payload)) || payload.hasNext !== undefined;
}

/** Gives the payloads of a response as they arrive. */
export async function* readResponse(
  response: Response,
  request: TransportRequest,
  maxBytes: number,
): AsyncGenerator<Payload> {
  const { status, headers } = response;
  const streamed = isStream(response);
  let accepted = response.ok;
  let gaveLast = false;
  if (accepted && streamed && request.kind === "subscription") request.onReconnecting?.(undefined);

  for await (const text of readBody(response, request.signal, maxBytes, () => gaveLast)) {
    if (streamed && HEARTBEAT.test(text)) continue;
    const body = parseBody(response, text);
    if (!accepted) checkFailingStatus(response, body);
    accepted = true;
    if (!streamed) checkWholeBody(response, body, request);

    if (streamed && body.payload !== undefined) {
      if (body.payload && isEvent(body.payload)) yield withErrorList(body.payload);
      // Bare errors in a healthy stream are an event like any other. Beside `payload` they are fatal.
      if (errorsOf(body)) throw refused(response, body);
    } else {
      const payload = withErrorList(body);
      if (body.errors) responseDetails.set(payload, { status, headers });
      gaveLast = body.hasNext === false;
      yield payload;
    }
  }
  if (!accepted) throw unusable(response, "empty");
}
