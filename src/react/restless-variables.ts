import type { Operations } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { equal } from "../support/json.ts";
import type { QueryEntry } from "./query-entry.ts";

/** How many attempts in a row show that it is no coincidence. */
const ATTEMPTS = 5;

/** How many of an attempt's entries are kept. */
const KEPT = 8;

/** An attempt at a render lasts until one of its queries is answered. */
interface Attempt {
  /** React may render several times meanwhile, each time with other variables. */
  readonly entries: readonly QueryEntry[];
  /** Its place in a run of attempts, each of which left the answers of the one before unread. */
  readonly count: number;
}

/** The last one, by client and document. */
const attempts = new WeakMap<Operations, WeakMap<object, Attempt>>();

/** Warns when each attempt at a suspended render asks for other variables, so that it never finds its answer. */
export function warnOfRestlessVariables(entry: QueryEntry): void {
  const { home, document, variables, store } = entry.watcher.requests.operation;
  const byDocument = ensure(attempts, home, () => new WeakMap());
  const last = byDocument.get(document!);
  const attempt = (last && follow(last, entry)) ?? { entries: [entry], count: 1 };
  byDocument.set(document!, attempt);
  if (attempt.count < ATTEMPTS) return;
  const before = last!.entries.at(-1)!.watcher.requests.operation.variables.values;
  const names = Object.keys(variables.values).filter((name) => !equal(variables.values[name], before[name]));
  if (!names.length) return;
  store.warnings.warn(
    `${document!.name ?? "A query"} gets a new value for ${names.map((name) => `$${name}`).join(", ")} on each attempt to render, so it fetches again and again. A component that suspends loses its state and memos: make the value above the Suspense boundary, or round it.`,
  );
}

/** The attempt that a new entry belongs to, unless a render has come back to earlier variables. */
function follow({ entries, count }: Attempt, entry: QueryEntry): Attempt | undefined {
  let answeredAt = Infinity;
  let renderedAt = -Infinity;
  for (const { state, watcher } of entries) {
    if (state.kind !== "rendering" || watcher.requests === entry.watcher.requests) return undefined;
    if (state.unread) answeredAt = Math.min(answeredAt, state.seenAt);
    else if (watcher.getSnapshot().status === "pending") renderedAt = Math.max(renderedAt, state.seenAt);
    else return undefined;
  }
  if (answeredAt === Infinity) return { entries: [...entries, entry].slice(0, KEPT), count };
  return renderedAt >= answeredAt ? undefined : { entries: [entry], count: count + 1 };
}
