import type { ClientEvent, DeliveryEvent, EndEvent, RequestEvent } from "../../observe/types.ts";
import { NONE } from "../../support/collections.ts";
import { isList, isObject } from "../../support/json.ts";
import { oneLine, plural, preview } from "./preview.ts";

const MAX_REQUESTS = 200;
/** For one request: its newest marks, payloads and errors. */
const MAX_MARKS = 200;
const MAX_PAYLOADS = 50;
const MAX_ERRORS = 50;
/** In characters: one payload, and all that a request keeps. */
const PAYLOAD_SIZE = 20_000;
const PAYLOADS_SIZE = 100_000;

export interface Mark {
  readonly time: number;
  readonly kind: "data" | "defer" | "stream" | "failed";
  readonly text: string;
}

/** One request, as text: the log keeps none of the app's objects. */
export class LoggedRequest {
  readonly id: number;
  readonly name: string;
  readonly opening: Omit<RequestEvent, "variables">;
  readonly variables: string;
  readonly marks: Mark[] = [];
  readonly payloads: { readonly number: number; readonly time: number; readonly text: string }[] = [];
  readonly errors = new Set<string>();
  payloadCount = 0;
  /** When anything last happened to it. */
  latest: number;
  end: Pick<EndEvent, "outcome" | "duration" | "error"> | undefined;
  #size = 0;

  constructor({ variables, ...opening }: RequestEvent) {
    this.id = opening.requestId;
    this.name = opening.operationName ?? `(unnamed ${opening.kind})`;
    this.opening = opening;
    this.variables = preview(variables, PAYLOAD_SIZE);
    this.latest = opening.time;
  }

  /** It had ended before anything listened. */
  get earlier(): boolean {
    return this.id < 0;
  }

  addPayload(time: number, payload: unknown): void {
    const text = preview(payload, PAYLOAD_SIZE);
    this.payloads.push({ number: ++this.payloadCount, time, text });
    this.#size += text.length;
    // The first payload stays, since the later ones make little sense without it.
    while (this.payloads.length > MAX_PAYLOADS || (this.#size > PAYLOADS_SIZE && this.payloads.length > 2)) {
      this.#size -= this.payloads.splice(1, 1)[0]!.text.length;
    }
    if (this.opening.kind === "subscription") this.#mark({ time, kind: "data", text: "Event" });
    else if (this.payloadCount === 1) this.#mark({ time, kind: "data", text: "First payload" });
    if (isObject(payload) && isList(payload.errors)) this.addErrors(payload.errors);
  }

  addPart({ time, kind, name, path, count, failed, errors }: DeliveryEvent): void {
    const what = failed ? `${name} failed` : kind === "stream" ? `${plural(count, "item")} of ${name}` : name;
    const where = path.join(".");
    const text = where && where !== name ? `${what} at ${where}` : what;
    this.#mark({ time, kind: failed ? "failed" : kind, text });
    this.addErrors(errors);
  }

  addErrors(errors: readonly unknown[]): void {
    for (const error of errors.slice(0, MAX_ERRORS)) {
      if (this.errors.size >= MAX_ERRORS) return;
      const { message = error, path = NONE } = isObject(error) ? error : {};
      const text = typeof message === "string" ? message.slice(0, 1000) : oneLine(message, 1000);
      this.errors.add(isList(path) && path.length ? `${path.join(".")}: ${text}` : text);
    }
  }

  #mark(mark: Mark): void {
    if (this.marks.push(mark) > MAX_MARKS) this.marks.splice(1, 1);
  }
}

/** The newest requests. */
export class RequestLog {
  /** Oldest first. */
  readonly requests = new Map<number, LoggedRequest>();

  hear(event: ClientEvent): void {
    // A reset is a sign-out, after which the last user's data must not show.
    if (event.type === "reset") return this.requests.clear();
    if (event.type === "request") return this.#add(event);
    const request = event.type === "write" ? undefined : this.requests.get(event.requestId);
    if (!request) return;
    request.latest = event.time;
    if (event.type === "payload") request.addPayload(event.time, event.payload);
    if (event.type === "part") request.addPart(event);
    if (event.type !== "end") return;
    request.end = { outcome: event.outcome, duration: event.duration, error: event.error };
    request.addErrors(event.errors);
  }

  /** Forgets those that have ended. */
  clear(): void {
    for (const { id, end } of this.requests.values()) if (end) this.requests.delete(id);
  }

  #add(event: RequestEvent): void {
    if (!this.requests.has(event.requestId)) this.requests.set(event.requestId, new LoggedRequest(event));
    if (this.requests.size <= MAX_REQUESTS) return;
    const all = [...this.requests.values()];
    this.requests.delete((all.find(({ end }) => end) ?? all[0]!).id);
  }
}
