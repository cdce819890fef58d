import { objectEndScanner } from "./object-end.ts";

/** Where a framer puts what it finds. */
export interface Frames {
  /** The text of each whole payload, in order. The reader empties it. */
  texts: string[];
  /** The body has said that it is whole. */
  closed?: boolean;
  /** The unfinished payload is past the limit. */
  overflowed?: boolean;
}

/** Takes the next stretch of a body, which may be cut anywhere. `last` comes with the end of the body. */
export type Framer = (text: string, last: boolean) => void;

/** A body that is one payload. */
export function wholeBody(frames: Frames, limit: number): Framer {
  let body = "";
  return (text, last) => {
    body += text;
    frames.overflowed = body.length > limit;
    frames.closed = last;
    if (last) frames.texts.push(body);
  };
}

/** Where the end of a text may be the start of a delimiter. Its only carriage return is its first character. */
function startOfCutDelimiter(text: string, delimiter: string): number {
  const tail = text.slice(-delimiter.length);
  const start = tail.lastIndexOf("\r");
  const isCut = start >= 0 && delimiter.startsWith(tail.slice(start));
  return isCut ? text.length - tail.length + start : text.length;
}

/**
 * A `multipart/mixed` body (RFC 2046). A part is given as soon as its JSON object is whole, because some
 * servers, such as Grafserv, send the delimiter after it only with the next part.
 */
export function multipartBody(frames: Frames, limit: number, boundary: string): Framer {
  const delimiter = `\r\n--${boundary}`;
  let place: "preamble" | "part" | "after object" = "preamble";
  // Only added to until it is given. Searching it again would make this quadratic.
  let collected = "";
  let findObjectEnd = objectEndScanner();
  // What may be the start of a delimiter. The first one may come without its line break.
  let held = "\r\n";

  function give(): void {
    // Headers end at the first empty line. What follows an object is given too, so that junk is not overlooked.
    if (place === "part") frames.texts.push(collected.replace(/^[^{]*?\r\n\r\n/, ""));
    if (place === "after object") frames.texts.push(collected);
    collected = "";
  }

  function collect(piece: string): void {
    frames.closed ||= place === "part" && collected.length < 2 && (collected + piece).startsWith("--");
    if (frames.closed) return;
    const end = place === "part" ? findObjectEnd(piece) : undefined;
    collected += piece.slice(0, end);
    if (end === undefined) return;
    give();
    place = "after object";
    collected = piece.slice(end);
  }

  return (text) => {
    const pieces = (held + text).split(delimiter);
    const unfinished = pieces.pop() ?? "";
    for (const piece of pieces) {
      collect(piece);
      if (frames.closed) return;
      give();
      place = "part";
      findObjectEnd = objectEndScanner();
    }
    const cut = startOfCutDelimiter(unfinished, delimiter);
    collect(unfinished.slice(0, cut));
    held = unfinished.slice(cut);
    frames.overflowed = collected.length > limit;
  };
}

/** The start of a line that sets one of the two fields that matter here. React Native leaves a byte-order mark in. */
const EVENT_FIELD = /^\uFEFF?(event|data)(: ?|$)/;

/** A `text/event-stream` body, by the "distinct connections" mode of GraphQL over SSE. */
export function eventStreamBody(frames: Frames, limit: number): Framer {
  let event = { name: "", data: [] as string[], size: 0 };
  let unfinishedLine = "";
  let endedOnReturn = false;

  function dispatch(): void {
    // A `complete` counts even with no `data` line, which is how gqlgen and others send it.
    frames.closed ||= event.name === "complete";
    const isPayload = ["", "message", "next"].includes(event.name) && event.data.length > 0;
    if (isPayload && !frames.closed) frames.texts.push(event.data.join("\n"));
    event = { name: "", data: [], size: 0 };
  }

  function takeLine(line: string): void {
    if (!line) return dispatch();
    const [start = "", field] = EVENT_FIELD.exec(line) ?? [];
    if (field === "event") event.name = line.slice(start.length);
    if (field === "data") event.data.push(line.slice(start.length));
    event.size += line.length;
  }

  return (text) => {
    // A line break may be cut between its two characters.
    const lines = (endedOnReturn ? text.replace(/^\n/, "") : text).split(/\r\n?|\n/);
    if (text) endedOnReturn = text.endsWith("\r");
    lines[0] = unfinishedLine + lines[0];
    unfinishedLine = lines.pop()!;
    lines.forEach(takeLine);
    frames.overflowed = event.size + unfinishedLine.length > limit;
  };
}
