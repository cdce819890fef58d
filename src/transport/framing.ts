import { createParser } from "eventsource-parser";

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

/** A `multipart/mixed` body (RFC 2046). A part is given as soon as the delimiter after it is there. */
export function multipartBody(frames: Frames, limit: number, boundary: string): Framer {
  const delimiter = `\r\n--${boundary}`;
  let pastPreamble = false;
  // Only `tail` is searched again, for a delimiter that was cut. Reading `part` would make this quadratic.
  let part = "";
  // The first delimiter may come without its line break.
  let tail = "\r\n";
  return (text) => {
    (tail + text).split(delimiter).forEach((piece, index, pieces) => {
      frames.closed ||= !part && piece.startsWith("--");
      if (frames.closed) return;
      if (index < pieces.length - 1) {
        // Headers end at the first empty line.
        if (pastPreamble) frames.texts.push((part + piece).replace(/^[^{]*?\r\n\r\n/, ""));
        pastPreamble = true;
        part = "";
      } else {
        part += piece.slice(0, -delimiter.length);
        tail = piece.slice(-delimiter.length);
        frames.overflowed = part.length > limit;
      }
    });
  };
}

/** A `text/event-stream` body, by the "distinct connections" mode of GraphQL over SSE. */
export function eventStreamBody(frames: Frames, limit: number): Framer {
  let tail = "\n";
  let unfinished = 0;
  const parser = createParser({
    onEvent({ event = "message", data }) {
      frames.closed ||= event === "complete";
      if (!frames.closed && (event === "next" || event === "message")) frames.texts.push(data);
    },
  });
  return (text, last) => {
    parser.feed(text);
    // Counted from the last empty line. The parser's own limit misses an endless line that it discards.
    unfinished = /\n[\r\n]|\r\r/.test(tail + text) ? 0 : unfinished + text.length;
    frames.overflowed = unfinished > limit;
    tail = (tail + text).slice(-32);
    // gqlgen and others end on a `complete` with no `data` line, and SSE does not dispatch such an event.
    frames.closed ||= last && /\nevent: ?complete\r?\n\s+$/.test(tail);
  };
}
