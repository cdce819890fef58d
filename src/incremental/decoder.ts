import { NONE } from "../support/collections.ts";
import { rejection } from "../support/errors.ts";
import { isList, isObject, equal } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Path, ResponseEvent, ItemsEvent } from "./events.ts";
import { errorsIn, malformed, objectsIn, pathIn } from "./payload.ts";

interface Announcement {
  readonly path: Path;
  readonly label: unknown;
}

/** Turns the payloads of one response into events, whichever format they are in. It knows no document or store. */
export class PayloadDecoder {
  /** Those of all payloads so far, merged. */
  extensions: JsonObject | undefined;
  #started = false;
  /** The parts that the id format has announced. */
  readonly #announced = new Map<string, Announcement | "failed">();

  /** The events of some payloads, up to the end. Items that follow each other in one list become one event. */
  decodeAll(payloads: readonly unknown[]): ResponseEvent[] {
    const events: ResponseEvent[] = [];
    let run: ({ items: unknown[] } & ItemsEvent) | undefined;
    for (const payload of payloads) {
      for (const event of this.decode(payload)) {
        if (event.kind === "items" && run && continues(run, event)) {
          for (const item of event.items) run.items.push(item);
          continue;
        }
        run = event.kind === "items" ? { ...event, items: [...event.items] } : undefined;
        events.push(run ?? event);
      }
      if (events.at(-1)?.kind === "end") break;
    }
    return events;
  }

  decode(payload: unknown): ResponseEvent[] {
    if (!isObject(payload)) throw malformed("is not a JSON object");
    const { extensions, hasNext } = payload;
    const last = this.#started ? hasNext === false : hasNext !== true;
    const pending = objectsIn(payload, "pending");
    const incremental = objectsIn(payload, "incremental");
    if (isObject(extensions)) this.extensions = { ...this.extensions, ...extensions };

    const events = this.#started
      ? laterEvents(payload)
      : [firstEvent(payload, !last || incremental.length > 0, pending.length > 0)];
    this.#started = true;
    for (const part of pending) {
      this.#announced.set(String(part.id), { path: pathIn(part, "path"), label: part.label });
    }
    for (const entry of incremental) events.push(...this.#incrementalEvents(entry));
    for (const entry of objectsIn(payload, "completed")) events.push(...this.#completionEvents(entry));
    if (last) events.push({ kind: "end" });
    return events;
  }

  #incrementalEvents(entry: JsonObject): readonly ResponseEvent[] {
    const part = this.#announced.get(String(entry.id));
    // Some servers go on sending items for a stream that has failed.
    if (part === "failed") return NONE;
    if (part) return [entryEvent(entry, [...part.path, ...pathIn(entry, "subPath", NONE)], part.label)];
    if (!entry.path) throw malformed("has a part that it never announced");
    return [entryEvent(entry, pathIn(entry, "path"), entry.label)];
  }

  #completionEvents(entry: JsonObject): readonly ResponseEvent[] {
    const id = String(entry.id);
    const part = this.#announced.get(id);
    const errors = errorsIn(entry);
    if (!part) throw malformed("completes a part that it never announced");
    if (part === "failed") return NONE;
    if (errors.length) this.#announced.set(id, "failed");
    return [{ kind: "completed", ...part, errors }];
  }
}

function continues(earlier: ItemsEvent, { path, index, errors }: ItemsEvent): boolean {
  const next = earlier.index === undefined ? undefined : earlier.index + earlier.items.length;
  return index === next && !errors.length && equal(path, earlier.path);
}

function firstEvent(payload: JsonObject, open: boolean, announces: boolean): ResponseEvent {
  const { data } = payload;
  const errors = errorsIn(payload);
  if (data == null) throw errors.length ? rejection(errors) : malformed("has neither data nor errors");
  return { kind: "data", data, errors, open, placeholders: open && !announces };
}

/** What a later payload says outside its `incremental` and `completed`. */
function laterEvents(payload: JsonObject): ResponseEvent[] {
  if (payload.path != null) return [entryEvent(payload, pathIn(payload, "path"), payload.label, true)];
  // A socket that reconnects runs the operation again, and its items would be added twice.
  if (payload.data != null && payload.hasNext === true && !payload.incremental)
    throw malformed("began a second time");
  const errors = errorsIn(payload);
  return errors.length ? [{ kind: "errors", errors }] : [];
}

function entryEvent(entry: JsonObject, path: Path, label: unknown, flat = false): ResponseEvent {
  const { data, items } = entry;
  const errors = errorsIn(entry);
  if (items === undefined) return { kind: "part", path, label, data, errors, flat };
  const end = path.at(-1);
  const index = typeof end === "number" ? end : undefined;
  const listPath = index === undefined ? path : path.slice(0, -1);
  if (isList(items)) return { kind: "items", path: listPath, index, items, errors };
  if (items !== null) throw malformed('has malformed "items"');
  const reasons = errors.length ? errors : [{ message: "The server gave up a stream without an error." }];
  return { kind: "completed", path: listPath, label, errors: reasons };
}
