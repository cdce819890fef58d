import { later, type Timer } from "../support/timers.ts";
import { eventStreamBody, multipartBody, wholeBody, type Framer, type Frames } from "./framing.ts";
import { cutShort, tooLarge } from "./response-errors.ts";

/** How long a server has to close a body after its last payload. */
const CLOSE_WITHIN = 1000;

/** Whether the body is a series of payloads, and not one. */
export function isStream({ headers }: Response): boolean {
  return /^(multipart\/|text\/event-stream)/i.test(headers.get("content-type") ?? "");
}

function framerFor(response: Response, frames: Frames, maxBytes: number): Framer {
  if (!isStream(response)) return wholeBody(frames, maxBytes);
  const type = response.headers.get("content-type") ?? "";
  if (!/^multipart/i.test(type)) return eventStreamBody(frames, maxBytes);
  const [, quoted, bare] = /boundary=(?:"(.+?)"|([^\s;,]+))/i.exec(type) ?? [];
  return multipartBody(frames, maxBytes, quoted ?? bare ?? "-");
}

async function readToEnd(reader: ReadableStreamDefaultReader, deadline: Timer): Promise<void> {
  // The closing delimiter and the end may each come apart; anything longer is left to the deadline.
  for (let reads = 0; reads < 16; reads++) {
    const { done } = await reader.read().catch(() => ({ done: true }));
    if (done) return clearTimeout(deadline);
  }
}

/**
 * Gives the text of each payload as it arrives, and lets go of the body however that ends.
 * `gaveLastPayload` tells, at that moment, whether only the closing mark is left.
 */
export async function* readBody(
  response: Response,
  signal: AbortSignal,
  maxBytes: number,
  gaveLastPayload: () => boolean,
): AsyncGenerator<string> {
  const frames: Frames = { texts: [] };
  const feed = framerFor(response, frames, maxBytes);
  // React Native's fetch has no stream, and may have no TextDecoder.
  const reader = (response.body as Partial<ReadableStream<Uint8Array>> | null)?.getReader?.();
  const decoder = reader && new TextDecoder();
  const release = (): void => void reader?.cancel().catch(() => {});
  // A custom fetch may not pass the signal on to its body.
  signal.addEventListener("abort", release);
  try {
    while (!frames.closed && !signal.aborted) {
      const chunk = await reader?.read();
      const last = chunk?.done ?? true;
      feed(decoder?.decode(chunk?.value, { stream: !last }) ?? (await response.text()), last);

      for (const text of frames.texts.splice(0)) {
        if (signal.aborted) break;
        // Framers count UTF-16 units, each of which took one to three bytes.
        if (text.length * 3 > maxBytes && new Blob([text]).size > maxBytes)
          throw tooLarge(response, maxBytes);
        yield text;
      }
      if (frames.overflowed) throw tooLarge(response, maxBytes);
      if (last) break;
    }
    if (!frames.closed || signal.aborted) throw cutShort(response);
  } finally {
    signal.removeEventListener("abort", release);
    // Cancelling ahead of the closing delimiter would cost the connection, and show as a failure.
    if (gaveLastPayload() && reader) void readToEnd(reader, later(release, CLOSE_WITHIN));
    else release();
  }
}
