import { readFileSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { messageOf } from "../support/errors.ts";
import { InputError } from "./input-error.ts";

/** A path as messages show it. */
export function displayPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith(`..${sep}..${sep}`) || isAbsolute(near) ? path : near.replaceAll(sep, "/");
}

/** Source text starts with a byte-order mark or an ASCII character, and either shows UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

/** Decodes without the byte-order mark and with LF line ends, so that how a file was saved never shows. */
export function decode(bytes: Uint8Array, fatal = false): string {
  return new TextDecoder(encodingOf(bytes), { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
}

export function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(
      `Cannot read "${displayPath(path)}": ${messageOf(error)}.`,
      "Check the path and its permissions.",
    );
  }
}

export function readText(path: string, bytes = readBytes(path)): string {
  try {
    const text = decode(bytes, true);
    if (!text.startsWith("\0")) return text;
  } catch {
    // Reported below. Guessing a code page could change a string in a manifest.
  }
  const line = decode(bytes).split("\uFFFD")[0]?.split("\0")[0]?.split("\n").length;
  throw new InputError(
    `"${displayPath(path)}" is neither UTF-8 nor UTF-16: see line ${line}.`,
    "Save it as UTF-8.",
  );
}
