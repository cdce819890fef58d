import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The code blocks of docs/testing.md, by the file name that each is marked with. */
export function examples(): Record<string, string> {
  const page = readFileSync(join(import.meta.dirname, "../../docs/testing.md"), "utf8");
  const blocks = [...page.matchAll(/^```\w+(?: file=(\S+))?\n(.*?)^```$/gms)];
  if (blocks.some(([, name]) => !name))
    throw new Error("Mark each example with file=NAME, so that it is run.");
  return Object.fromEntries(blocks.map(([, name, code]) => [name, code]));
}
