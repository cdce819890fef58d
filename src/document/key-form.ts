import { ensure } from "../support/collections.ts";
import { checkDepth, isList, isPlain } from "../support/json.ts";
import { isInstanceCopy, isOpaqueFile, markAsInstance } from "./value-kinds.ts";

const fileIds = new WeakMap<object, string>();

/** A copy whose JSON is the same for equal values, whatever the order of their keys, and differs for each file. */
export function keyForm(value: unknown, sorted = true, depth = 1): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (isList(value)) {
    checkDepth(depth, "A JSON value");
    return value.map((item) => keyForm(item, sorted, depth + 1));
  }
  const plain = isPlain(value);
  if (!plain && !isInstanceCopy(value)) return isOpaqueFile(value) ? { $file: idOf(value) } : value;

  checkDepth(depth, "A JSON value");
  const sorts = sorted && plain;
  const names = Object.keys(value).filter((name) => value[name] !== undefined);
  if (sorts) names.sort();
  const form = Object.fromEntries(names.map((name) => [name, keyForm(value[name], sorts, depth + 1)]));
  return plain ? form : markAsInstance(form);
}

/** It is random because keys outlive the page in snapshots, where a count would meet another file's number. */
function idOf(file: object): string {
  return ensure(fileIds, file, () => Math.random().toString(36).slice(2));
}
