import { requestsOf } from "../client/requests/operation-requests.ts";
import { ClientRequest } from "../client/requests/request.ts";
import type { RequestObserver, RequestPlan } from "../client/requests/request.ts";
import type { RequestOptions, Result } from "../client/types.ts";
import type { Operation } from "../store/operation.ts";
import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { ResponseHistory } from "./response-history.ts";
import { publicError } from "./wire.ts";

const ROLL_BACK = {};

/** A query that was asked for like any other: it keeps the pages that are loaded. */
export function plainPlan(options: RequestOptions): RequestPlan {
  return { reason: "call", options, intent: { pages: { kind: "keep" } } };
}

/** How a server fails a response that has ended early. React then leaves its readers' boundaries to the browser. */
export function cutShort({ document }: Operation): TesseraError {
  return failure(
    "NETWORK",
    `The preloaded response of ${document!.name ?? "a query"} ended early, so the browser will fetch it.`,
    "The `onError` of the client that sent it sees the cause.",
  );
}

/** A response that the server asked for, on its way into a store: the browser's, or that of server rendering. */
export class ServedResponse implements RequestObserver {
  readonly operation: Operation;
  readonly request: ClientRequest;
  /** Only if HTML may be made from it. */
  readonly history: ResponseHistory | undefined;
  /** What a result said after the first payload. */
  opening: Omit<Result, "data"> | undefined;
  readonly #waiting = new Map<() => boolean, () => void>();

  /** `owner` is the query whose readers wait for it, if it brings only a piece of that. */
  constructor(operation: Operation, inHtml: boolean, plan: Partial<RequestPlan>, owner = operation) {
    this.operation = operation;
    this.request = requestsOf(owner).follow(new ClientRequest(operation, { ...plainPlan({}), ...plan }));
    this.request.observers.add(this);
    if (inHtml) this.history = new ResponseHistory(this.request.response!);
  }

  progressed({ ended, error, errors, extensions }: ClientRequest): void {
    if (!error) {
      this.history?.advance(ended);
      this.opening ??= {
        status: ended ? "complete" : "partial",
        source: "network",
        fetching: !ended,
        errors: errors.length ? errors.map(publicError) : NONE,
        error,
        extensions,
      };
    }
    for (const [condition, resolve] of this.#waiting) {
      if (!ended && !condition()) continue;
      this.#waiting.delete(condition);
      resolve();
    }
  }

  /** Resolves after the payload that makes `condition` true, or else at the end. */
  until(condition: () => boolean = () => false): Promise<void> {
    return new Promise((resolve) => (this.request.ended ? resolve() : this.#waiting.set(condition, resolve)));
  }

  /** Takes a payload that repeats what the store was told by others: it stays out, unless it fills a gap. */
  receiveCopy(payload: unknown): void {
    const { operation } = this;
    if (!operation.store.reader.inspect(operation.root, operation.plan("full")).whole)
      return this.request.receive(payload);
    // A `merge` policy must not join a list to itself.
    this.rehearse(payload);
  }

  /** Writes a payload for the sake of its tree, which `look` may read, and takes it out of the store again. */
  rehearse(payload: unknown, look?: () => void): void {
    try {
      this.operation.store.transactions.run(() => {
        this.request.receive(payload);
        look?.();
        throw ROLL_BACK;
      });
    } catch (error) {
      if (error !== ROLL_BACK) throw error;
    }
  }
}
