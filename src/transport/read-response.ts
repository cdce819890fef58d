import { failure, rejection, type GraphQLFormattedError, type TesseraError } from "../support/errors.ts";
import { later, type Timer } from "../support/timers.ts";
import { eventStreamBody, multipartBody, wholeBody, type Frames } from "./framing.ts";
import type { Payload } from "./types.ts";

/** The keys of a payload that a transport looks at. Nothing about their values is known yet. */
export interface Envelope {
  data?: unknown;
  errors?: unknown;
  hasNext?: unknown;
  /** The event, in a multipart subscription. */
  payload?: Payload | null;
}

/** Whether this is a list of GraphQL errors that has at least one. */
export function isErrorList(errors: unknown): errors is GraphQLFormattedError[] {
  return (
    Array.isArray(errors) &&
    errors.length > 0 &&
    errors.every((error?: { message?: unknown }) => typeof error?.message === "string")
  );
}

function parseObject(text: string): Envelope | undefined {
  try {
    return text[0] === "{" ? (JSON.parse(text) as Envelope) : undefined;
  } catch {
    return undefined;
  }
}

/** How long a server has to close a body after its last payload. */
const CLOSE_WITHIN = 1000;

async function readToEnd(reader: ReadableStreamDefaultReader, deadline: Timer): Promise<void> {
  // The closing delimiter and the end may each come apart; anything longer is left to the deadline.
  for (let reads = 0; reads < 16; reads++) {
    const { done } = await reader.read().catch(() => ({ done: true }));
    if (done) return clearTimeout(deadline);
  }
}

/** Gives the payloads of a response as they arrive, and lets go of its body however that ends. */
export async function* readResponse(
  response: Response,
  signal: AbortSignal,
  maxBytes: number,
): AsyncGenerator<Payload> {
  const { ok, status, headers } = response;
  const details = { status, headers };
  const type = headers.get("content-type") ?? "";
  const [, quoted, bare] = /boundary=(?:"(.+?)"|([^\s;,]+))/i.exec(type) ?? [];
  const framing = /^multipart\//i.test(type)
    ? multipartBody
    : /^text\/event-stream/i.test(type)
      ? eventStreamBody
      : wholeBody;
  const streamed = framing !== wholeBody;
  const frames: Frames = { texts: [] };
  const feed = framing(frames, maxBytes, quoted ?? bare ?? "-");

  const unusable = (problem: string): TesseraError =>
    failure(
      ok ? "PROTOCOL" : "HTTP",
      ok ? `The response is ${problem}.` : `The server answered ${status}.`,
      process.env.NODE_ENV !== "production" &&
        `Its content type is "${type}". Check that \`url\` is the GraphQL endpoint, that the request is authorized, and the logs of the server and of any proxy before it.`,
      details,
    );
  const tooLarge = (): TesseraError =>
    failure(
      "LIMIT",
      `The response is over maxBytes (${maxBytes}).`,
      process.env.NODE_ENV !== "production" && "Ask for less at a time, or raise `maxBytes`.",
      details,
    );

  // React Native's fetch has no stream, and may have no TextDecoder.
  const reader = (response.body as Partial<ReadableStream<Uint8Array>> | null)?.getReader?.();
  const decoder = reader && new TextDecoder();
  const release = (): void => void reader?.cancel().catch(() => {});
  // A custom fetch may not pass the signal on to its body.
  signal.addEventListener("abort", release);
  let whole = false;
  try {
    while (!frames.closed && !signal.aborted) {
      const chunk = await reader?.read();
      const last = chunk?.done ?? true;
      feed(decoder?.decode(chunk?.value, { stream: !last }) ?? (await response.text()), last);

      for (const text of frames.texts.splice(0)) {
        if (signal.aborted) break;
        // Framers count UTF-16 units, each of which took one to three bytes.
        if (text.length * 3 > maxBytes && new Blob([text]).size > maxBytes) throw tooLarge();
        if (streamed && /^\s*(\{\s*\}\s*)?$/.test(text)) continue; // A heartbeat.
        const body = parseObject(text.trim());
        if (!body) throw unusable("not a JSON object");

        const { data, errors, payload } = body;
        const wrapped = streamed && payload !== undefined;
        if (ok && wrapped && payload) yield payload;
        // Bare errors in a healthy stream are an event like any other. Beside `payload` they are fatal.
        if ((!ok || !streamed || wrapped) && !data && isErrorList(errors)) throw rejection(errors, details);
        if (!ok) throw unusable("");
        whole = body.hasNext === false;
        if (!wrapped) yield body;
      }
      if (frames.overflowed) throw tooLarge();
      if (last) break;
    }
    if (!ok || !frames.closed || signal.aborted) throw unusable("cut short");
  } finally {
    signal.removeEventListener("abort", release);
    // Only the closing delimiter is left. Cancelling ahead of it would cost the connection, and show as a failure.
    if (whole && reader) void readToEnd(reader, later(release, CLOSE_WITHIN));
    else release();
  }
}
