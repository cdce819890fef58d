import { checkDepth, isList, isPlain } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { ValuePath } from "./serialize.ts";
import {
  hasToJson,
  isDate,
  isInvalidDate,
  isMadeOfFields,
  isOpaqueFile,
  markAsInstance,
  tagOf,
} from "./value-kinds.ts";

/** Hears of each value that JSON would alter. `what` is a phrase such as "a Set". */
export interface Objections {
  /** Where the walk is. After a throw it leads to the value at fault. */
  readonly path: ValuePath;
  /** It has no JSON form. */
  refuse(what: string, cure: string | false): never;
  /** JSON would write null for it. */
  becomesNull(what: string): void;
  /** A function in a plain object, which JSON leaves out. */
  leftOut(): void;
}

const BOXES = ["String", "Number", "Boolean"];

/** A copy of a value that the caller's later changes cannot reach, with its keys in their order. */
export function sendable(value: unknown, objections: Objections): unknown {
  if (typeof value === "string" || typeof value === "boolean" || value === null || value === undefined) {
    return value;
  }
  if (typeof value === "number") {
    if (!Number.isFinite(value)) objections.becomesNull(String(value));
    return value;
  }
  if (isList(value)) return sendableList(value, objections);
  if (isOpaqueFile(value)) return value;
  if (isDate(value)) return sendableDate(value, objections);
  if (hasToJson(value)) return sendableForm(value, objections);
  return sendableObject(value, objections);
}

function sendableList(list: readonly unknown[], objections: Objections): unknown[] {
  checkDepth(objections.path.length + 1, "A JSON value");
  return Array.from(list, (item, index) => sendableAt(index, item, objections));
}

/** A transport may look at the variables, so a date stays a date, unless its class has a form of its own. */
function sendableDate(date: Date, objections: Objections): unknown {
  const copied = new Date(date.getTime());
  if (isInvalidDate(date)) objections.becomesNull("an invalid date");
  else if (copied.toJSON() !== date.toJSON()) return sendableForm(date, objections);
  return copied;
}

function sendableForm(value: { toJSON(): unknown }, objections: Objections): unknown {
  const form = value.toJSON();
  // That is how the date libraries write an invalid date.
  if (form === null && Number.isNaN(value.valueOf())) objections.becomesNull("an invalid date");
  // JSON asks a value for its form only once, so `toJSON` may give the object itself.
  const asksAgain = hasToJson(form) && !isList(form) && !isDate(form);
  return markAsInstance(asksAgain ? sendableObject(form, objections) : sendable(form, objections));
}

function sendableObject(value: unknown, objections: Objections): unknown {
  const tag = tagOf(value);
  if (typeof value === "object" && BOXES.includes(tag)) return sendable(value!.valueOf(), objections);
  if (!isMadeOfFields(value)) {
    const article = /^[AEIO]/.test(tag) ? "an" : "a";
    objections.refuse(`${article} ${tag}`, process.env.NODE_ENV !== "production" && cureFor(value, tag));
  }
  const fields = sendableFields(value, objections);
  return isPlain(value) ? fields : markAsInstance(fields);
}

function sendableFields(object: JsonObject, objections: Objections): JsonObject {
  checkDepth(objections.path.length + 1, "A JSON value");
  const entries: [string, unknown][] = [];
  for (const [name, item] of Object.entries(object)) {
    if (typeof item !== "function") {
      const copied = sendableAt(name, item, objections);
      if (copied !== undefined) entries.push([name, copied]);
    } else if (isPlain(object) && name !== "toJSON") {
      // In an instance it is a method, and nobody expects those to be sent.
      objections.path.push(name);
      objections.leftOut();
      objections.path.pop();
    }
  }
  return Object.fromEntries(entries);
}

function sendableAt(step: string | number, item: unknown, objections: Objections): unknown {
  objections.path.push(step);
  const copied = sendable(item, objections);
  objections.path.pop();
  return copied;
}

function cureFor(value: unknown, tag: string): string {
  if (tag === "Map") return "Pass `Object.fromEntries(map)`.";
  if (tag === "BigInt") return "Pass it as a string, or give its type a serializer in `scalars`.";
  if (tag === "Promise") return "Await it first.";
  if (typeof value === "function") return "Pass what it returns.";
  if (Symbol.iterator in Object(value)) return "Pass its items as an array: `Array.from(value)`.";
  return "Pass a JSON value, or give its type a serializer in `scalars`.";
}
