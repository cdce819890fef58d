import type { SendOptions } from "../client/requests/dispatcher.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import type { ResponseEvent } from "../incremental/events.ts";
import type { Operation } from "../store/operation.ts";
import { NONE } from "../support/collections.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import { copy } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import { ownersOf } from "./deferrals.ts";
import type { ClientEvent, DeliveryEvent, EndEvent, RequestCause, RequestEvent } from "./types.ts";

const CREDENTIAL = /auth|cookie|token|secret|session|password|key/i;

/** Describes one request, or one subscription with all its events. */
export class Trace {
  readonly id: number;
  readonly operation: Operation;
  readonly opening: RequestEvent;
  readonly #emit: (event: ClientEvent) => void;

  constructor(
    id: number,
    operation: Operation,
    options: SendOptions,
    cause: RequestCause,
    emit: (event: ClientEvent) => void,
  ) {
    const { kind, text } = operation.document!;
    const headers = Object.entries(options.headers ?? {}).filter(([, value]) => value != null);
    this.id = id;
    this.operation = operation;
    this.#emit = emit;
    this.opening = {
      type: "request",
      ...this.#stamp(),
      kind: kind as RequestEvent["kind"],
      query: text,
      variables: copy(options.given ?? operation.variables.given) as JsonObject,
      headers: Object.fromEntries(
        headers.map(([name, value]) => [name, CREDENTIAL.test(name) ? "[hidden]" : value]),
      ),
      cause,
    };
    emit(this.opening);
  }

  payload(payload: unknown): void {
    this.#emit({ type: "payload", ...this.#stamp(), payload });
  }

  /** Reports an event that is about to be written, if it is a part or some items. */
  delivery(request: ClientRequest, event: ResponseEvent): void {
    const described = describe(request, event);
    if (described) this.#emit({ type: "part", ...this.#stamp(), ...described });
  }

  end(
    outcome: EndEvent["outcome"],
    error?: TesseraError,
    errors: readonly GraphQLFormattedError[] = NONE,
  ): void {
    const stamp = this.#stamp();
    const failure = outcome === "failed" && error;
    this.#emit({
      type: "end",
      ...stamp,
      outcome,
      duration: stamp.time - this.opening.time,
      ...(failure && { error: { code: failure.code, message: failure.message, status: failure.status } }),
      errors,
    });
  }

  #stamp(): Pick<RequestEvent, "time" | "requestId" | "operationName"> {
    return { time: performance.now(), requestId: this.id, operationName: this.operation.document!.name };
  }
}

type Delivery = Pick<DeliveryEvent, "kind" | "name" | "path" | "count" | "failed" | "errors">;

function describe(request: ClientRequest, event: ResponseEvent): Delivery | undefined {
  if (!("path" in event)) return undefined;
  const { path, errors } = event;
  const field = String(path.findLast((step) => typeof step === "string") ?? "data");
  if (event.kind === "items")
    return { kind: "stream", name: field, path, count: event.items.length, failed: false, errors };
  const bare = event.kind === "completed" || event.data == null;
  if (bare && !errors.length) return undefined;
  const names = new Set(ownersOf(request, event).map(({ name }) => name));
  if (names.size) return { kind: "defer", name: [...names].join(", "), path, count: 0, failed: bare, errors };
  // Older servers send a streamed item as the data at its position.
  return { kind: "stream", name: field, path, count: bare ? 0 : 1, failed: bare, errors };
}
