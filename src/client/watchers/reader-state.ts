import type { Inspection } from "../../store/read/inspect.ts";
import type { TesseraError } from "../../support/errors.ts";
import type { ClientRequest } from "../requests/request.ts";

/** What the store had for a reader when it began. */
export type Cached = Pick<Inspection, "partial" | "errors">;

/**
 * The life of a query's reader. Whether it has data is for the store to say, and `Gap` covers the time without.
 * ```
 * unstarted ──begin──▶ unanswered ──answer──▶ answered
 *                        ▲     ▲                 ▲
 *              begin, ask│     │begin, ask       │answer
 *                 interrupted  halted ───────────┘
 *                        ▲     ▲
 *                   reset└──┬──┘reset with an error
 *                       any state
 * ```
 * Losing its subscribers changes nothing: with the next one it begins again, and keeps an answer that it has.
 */
export type ReaderState = {
  /** Requests that ended before this time are not its own. */
  readonly since: number;
  /** The request that it last sent or joined. */
  readonly request?: ClientRequest;
} & (
  | { readonly kind: "unstarted" }
  /** With `cached`, the store had enough to show. */
  | { readonly kind: "unanswered"; readonly cached?: Cached }
  /** `answer` is the newest request that has brought it a payload. */
  | { readonly kind: "answered"; readonly answer: ClientRequest }
  /** The store was emptied, and it is about to begin again. */
  | { readonly kind: "interrupted" }
  /** The store was emptied in answer to this failure, which beginning again would only repeat. */
  | { readonly kind: "halted"; readonly error: TesseraError }
);

export type ReaderEvent =
  /** It has its first subscriber, or goes on after a reset. */
  | { readonly kind: "begin"; readonly at: number; readonly cached?: Cached }
  /** It has sent a request, or joined one. */
  | { readonly kind: "ask"; readonly request: ClientRequest }
  /** A request for its operation has a payload. */
  | { readonly kind: "answer"; readonly request: ClientRequest }
  | { readonly kind: "reset"; readonly at: number; readonly error: TesseraError | undefined }
  /** It finds that the store was emptied, which a reader without subscribers is not told. */
  | { readonly kind: "forget"; readonly at: number };

export const UNSTARTED: ReaderState = { kind: "unstarted", since: Infinity };

/** Every transition of a reader. */
export function nextReaderState(state: ReaderState, event: ReaderEvent): ReaderState {
  const { since } = state;
  switch (event.kind) {
    case "begin":
      if (state.kind === "answered") return { kind: "answered", since: event.at, answer: state.answer };
      return { kind: "unanswered", since: event.at, cached: event.cached };
    case "ask": {
      const { request } = event;
      if (state.kind === "answered") return { kind: "answered", since, request, answer: state.answer };
      if (state.kind === "unanswered") return { kind: "unanswered", since, request, cached: state.cached };
      return { kind: "unanswered", since: Math.min(since, request.sentAt), request };
    }
    case "answer": {
      const answer = event.request;
      if (state.kind === "unstarted" || state.kind === "interrupted") return state;
      if (state.kind === "answered" && (answer === state.answer || answer.sentAt < state.answer.sentAt))
        return state;
      return { kind: "answered", since, request: state.request, answer };
    }
    case "reset":
      if (event.error) return { kind: "halted", since: event.at, error: event.error };
      return { kind: "interrupted", since: event.at };
    case "forget":
      return { kind: "unanswered", since: event.at };
  }
}

export function answerOf(state: ReaderState): ClientRequest | undefined {
  return state.kind === "answered" ? state.answer : undefined;
}

export function cachedOf(state: ReaderState): Cached | undefined {
  return state.kind === "unanswered" ? state.cached : undefined;
}
