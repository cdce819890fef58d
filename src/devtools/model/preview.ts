import { isList, isPlain } from "../../support/json.ts";

/** A list or object that fits in so many characters stays on one line. */
const LINE = 72;
const MAX_DEPTH = 40;

/** JSON for people. It stops after about `limit` characters, so its cost does not depend on the value's size. */
export function preview(value: unknown, limit: number): string {
  let left = limit;

  function print(each: unknown, indent: string): string {
    if (!isList(each) && !isPlain(each)) return leaf(each);
    if (indent.length > MAX_DEPTH * 2) return "…";
    const items: string[] = [];
    for (const key of isList(each) ? each.keys() : Object.keys(each)) {
      if (left <= 0) {
        items.push("…");
        break;
      }
      const name = typeof key === "string" ? `${leaf(key)}: ` : "";
      left -= indent.length + 2;
      items.push(name + print((each as Record<string, unknown>)[key], `${indent}  `));
    }
    const [open, close, space] = isList(each) ? ["[", "]", ""] : ["{", "}", " "];
    if (!items.length) return open + close;
    const line = open + space + items.join(", ") + space + close;
    if (line.length <= LINE) return line;
    return `${open}\n${items.map((item) => `${indent}  ${item}`).join(",\n")}\n${indent}${close}`;
  }

  function leaf(each: unknown): string {
    const room = Math.max(left, 20);
    let text: string;
    if (typeof each === "string")
      text = JSON.stringify(each.length > room ? `${each.slice(0, room)}…` : each);
    else if (each instanceof Date) text = JSON.stringify(each);
    else text = typeof each === "object" && each ? Object.prototype.toString.call(each) : String(each);
    left -= text.length;
    return text;
  }

  return print(value, "");
}

export function oneLine(value: unknown, limit: number): string {
  return preview(value, limit).replace(/\n\s*/g, " ");
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function milliseconds(duration: number): string {
  return duration < 999.5
    ? `${Math.round(duration)} ms`
    : `${(duration / 1000).toFixed(duration < 1e4 ? 2 : 0)} s`;
}
