/**
 * The life of a query's entry.
 * ```
 *    ┌─────────────throw─────────────┐
 * rendering ──mount──▶ mounted ──▶ thrown
 *    │  ▲                │ │ ▲       │
 *    │  └───hand over────┘ │ │mount  │
 *    │                close▼ │       │
 *    └──────close──────▶ closed ◀────┘
 * ```
 * `closed` is not the end: a component in a hidden `Activity` keeps its entry, and mounts it again when it shows.
 * `seenAt` is when a render last took it, or its request last brought news. It and `since` go by `performance.now()`.
 */
export type EntryState =
  | {
      readonly kind: "rendering";
      readonly seenAt: number;
      /** A render has suspended on it. */
      readonly suspended: boolean;
      /** No render has taken it since that news. */
      readonly unread: boolean;
    }
  | { readonly kind: "mounted"; readonly since: number }
  /** Its failure went to an error boundary; `at` is on the store's clock. */
  | { readonly kind: "thrown"; readonly seenAt: number; readonly at: number }
  | { readonly kind: "closed" };

export type EntryEvent =
  /** A render reads it, or suspends on it. */
  | { readonly kind: "render" | "suspend" }
  /** The request that it was waiting for has brought a payload, or has ended. */
  | { readonly kind: "news" }
  /** Its first reader subscribes. */
  | { readonly kind: "mount" }
  /** Its last reader has left, while a render that has yet to commit is waiting for it. */
  | { readonly kind: "hand over" }
  | { readonly kind: "throw"; readonly at: number }
  /** Its last reader has left, a later visit replaces it, or nothing has committed in time. */
  | { readonly kind: "close" };

export function firstEntryState(now: number): EntryState {
  return { kind: "rendering", seenAt: now, suspended: false, unread: false };
}

/** Every transition of an entry. */
export function nextEntryState(state: EntryState, event: EntryEvent, now: number): EntryState {
  switch (event.kind) {
    case "render":
    case "news":
      return state.kind === "rendering" ? { ...state, seenAt: now, unread: event.kind === "news" } : state;
    case "suspend":
      return state.kind === "rendering" ? { ...state, suspended: true } : state;
    case "mount":
      return { kind: "mounted", since: now };
    case "hand over":
      return { kind: "rendering", seenAt: now, suspended: true, unread: false };
    case "throw":
      return state.kind === "closed" ? state : { kind: "thrown", seenAt: now, at: event.at };
    case "close":
      return { kind: "closed" };
  }
}
