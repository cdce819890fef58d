import { syntaxError } from "./syntax-error.ts";

/** What a string literal means, and the offset just past its closing quote. */
export interface StringLiteral {
  readonly value: string;
  readonly end: number;
}

/** A surrogate is valid only as one half of a pair in the four-digit form, so the pair is tried first. */
const ESCAPE =
  /\\(?:["\\/bfnrt]|u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|u([\da-fA-F]{4})|u\{([\da-fA-F]+)\})/y;

/** Reads the `"string"` whose opening quote is at `start`. */
export function readString(text: string, start: number): StringLiteral {
  let value = "";
  let copied = start + 1;
  let offset = copied;
  while (text[offset] !== '"') {
    const character = text[offset];
    if (character === undefined || character === "\n" || character === "\r") {
      throw syntaxError(text, offset, "the string has no closing quote");
    }
    if (character === "\\") {
      const escape = readEscape(text, offset);
      value += text.slice(copied, offset) + escape.value;
      offset = escape.end;
      copied = offset;
    } else {
      offset++;
    }
  }
  return { value: value + text.slice(copied, offset), end: offset + 1 };
}

function readEscape(text: string, start: number): StringLiteral {
  ESCAPE.lastIndex = start;
  const match = ESCAPE.exec(text);
  if (!match) throw syntaxError(text, start, "the escape is unknown (write a backslash as \\\\)");
  const end = start + match[0].length;
  const digits = match[1] ?? match[2];
  // The other escapes mean what they do in JSON.
  if (digits === undefined) return { value: JSON.parse(`"${match[0]}"`) as string, end };
  const point = parseInt(digits, 16);
  const isSurrogate = point >= 0xd800 && point <= 0xdfff;
  if (isSurrogate || point > 0x10ffff) throw syntaxError(text, start, `${match[0]} is not a character`);
  return { value: String.fromCodePoint(point), end };
}

/** Reads the `"""block string"""` whose first quote is at `start`. */
export function readBlockString(text: string, start: number): StringLiteral {
  let close = text.indexOf('"""', start + 3);
  while (close >= 0 && text[close - 1] === "\\") close = text.indexOf('"""', close + 3);
  if (close < 0) throw syntaxError(text, text.length, "the block string has no closing quotes");
  const raw = text.slice(start + 3, close).replaceAll('\\"""', '"""');
  return { value: dedent(raw), end: close + 3 };
}

/** Drops the indentation that the lines after the first have in common, and blank lines at both ends. */
function dedent(raw: string): string {
  const lines = raw.split(/\r\n?|\n/);
  let common = Infinity;
  let first = lines.length;
  let last = -1;
  for (const [index, line] of lines.entries()) {
    const indent = line.search(/[^\t ]/);
    if (indent < 0) continue;
    if (index > 0) common = Math.min(common, indent);
    first = Math.min(first, index);
    last = index;
  }
  return lines
    .map((line, index) => (index > 0 ? line.slice(common) : line))
    .slice(first, last + 1)
    .join("\n");
}
