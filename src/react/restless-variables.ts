import type { Operations } from "../store/operation.ts";
import { ensure } from "../support/collections.ts";
import { equal } from "../support/json.ts";
import type { QueryEntry } from "./query-entry.ts";

/** How many attempts in a row show that it is no coincidence. */
const ATTEMPTS = 3;

/** By client and document: the last entry that was made, and how many before it were replaced unread. */
const attempts = new WeakMap<
  Operations,
  WeakMap<object, { readonly entry: QueryEntry; readonly count: number }>
>();

/** Warns when each attempt at a suspended render asks for other variables, so that it never finds its answer. */
export function warnOfRestlessVariables(entry: QueryEntry): void {
  const { home, document, variables, store } = entry.watcher.requests.operation;
  const byDocument = ensure(attempts, home, () => new WeakMap());
  const last = byDocument.get(document!);
  const state = last?.entry.state;
  const unread =
    state?.kind === "rendering" && state.unread && last!.entry.interruptedRender && last!.entry.serves();
  const count = unread ? last!.count + 1 : 1;
  byDocument.set(document!, { entry, count });
  if (count < ATTEMPTS) return;
  const before = last!.entry.watcher.requests.operation.variables.values;
  const names = Object.keys(variables.values).filter((name) => !equal(variables.values[name], before[name]));
  if (!names.length) return;
  store.warnings.warn(
    `${document!.name ?? "A query"} gets a new value for ${names.map((name) => `$${name}`).join(", ")} on each attempt to render, so it fetches again and again. A component that suspends loses its state and memos: make the value above the Suspense boundary, or round it.`,
  );
}
