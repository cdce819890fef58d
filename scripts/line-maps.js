import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** A number as a source map writes it: the sign in the lowest bit, then five bits for each character. */
function encode(number) {
  let rest = Math.abs(number) * 2 + (number < 0 ? 1 : 0);
  let text = "";
  for (; rest >= 32; rest >>= 5) text += BASE64[32 + (rest % 32)];
  return text + BASE64[rest];
}

/** Drops the columns from each source map in a folder. They are most of its size, and a stack trace needs none. */
export function keepOnlyLines(folder) {
  for (const name of readdirSync(folder, { recursive: true })) {
    if (!name.endsWith(".js.map")) continue;
    const path = join(folder, name);
    const payload = JSON.parse(readFileSync(path, "utf8"));
    const map = new SourceMap(payload);
    const code = readFileSync(path.slice(0, -".map".length), "utf8").split("\n");
    let previous = 0;
    const lines = code.map((text, index) => {
      const { originalLine = previous } = map.findEntry(index, text.search(/\S|$/));
      const step = originalLine - previous;
      previous = originalLine;
      return `AA${encode(step)}A`;
    });
    writeFileSync(path, JSON.stringify({ ...payload, mappings: lines.join(";") }));
  }
}
