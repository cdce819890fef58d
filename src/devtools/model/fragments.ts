import type { ClientRequest } from "../../client/requests/request.ts";
import type { FragmentState } from "../../client/types.ts";
import { FragmentWatcher } from "../../client/watchers/fragment-watcher.ts";
import { lackOf } from "../../observe/causes.ts";
import { deferralsOf } from "../../observe/deferrals.ts";
import { recordName } from "../../observe/names.ts";
import type { StoreParts } from "../../store/parts.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure } from "../../support/collections.ts";
import { changesBetween } from "./changes.ts";
import type { FieldChange } from "./changes.ts";

const MAX_FAILED = 1000;

export interface Update {
  readonly record: string;
  readonly changes: readonly FieldChange[];
}

/** The readers of one fragment, one for each object. */
export interface FragmentUse {
  readonly name: string;
  readonly ready: FragmentWatcher[];
  readonly pending: FragmentWatcher[];
  readonly failed: FragmentWatcher[];
}

export interface Wait {
  /** The first field that it lacks. */
  readonly path: string | undefined;
  readonly request: ClientRequest | undefined;
  /** The name of the deferred part that brings it. */
  readonly part: string | undefined;
}

/** Knows the fragments that are mounted, and what last changed in each. */
export class Fragments {
  /** By fragment name. */
  readonly lastUpdates = new Map<string, Update>();
  /** The names of the deferred parts that requests have had. */
  readonly deferred = new Set<string>();
  readonly #store: StoreParts;
  /** A reader that has thrown to its error boundary no longer runs, so the collector does not know of it. */
  readonly #failed = new Map<FragmentWatcher, FragmentState>();
  readonly #updates = new WeakMap<FragmentWatcher, number>();

  constructor(store: StoreParts) {
    this.#store = store;
  }

  opened({ operation, plan }: ClientRequest): void {
    if (operation.document!.kind !== "query" || plan.intent.fixture) return;
    for (const { name } of deferralsOf(operation)) this.deferred.add(name);
  }

  shown(watcher: FragmentWatcher, before: FragmentState, state: FragmentState): void {
    if (state.status === "failed") this.#failed.set(watcher, state);
    else this.#failed.delete(watcher);
    if (this.#failed.size > MAX_FAILED) this.#failed.delete(this.#failed.keys().next().value!);
    if (before.status !== "ready" || state.status !== "ready") return;
    const changes = changesBetween(before.data, state.data);
    if (before.errors.length !== state.errors.length) {
      changes.push({ path: "(errors)", before: `${before.errors.length}`, after: `${state.errors.length}` });
    }
    this.#updates.set(watcher, this.updatesOf(watcher) + 1);
    this.lastUpdates.set(watcher.document.name!, { record: recordName(watcher.record), changes });
  }

  updatesOf(watcher: FragmentWatcher): number {
    return this.#updates.get(watcher) ?? 0;
  }

  /** Reading a watcher that does not run could change it, so such a one is as it was last seen. */
  stateOf(watcher: FragmentWatcher): FragmentState {
    return this.#failed.get(watcher) ?? watcher.getSnapshot();
  }

  /** By name. `alsoNamed` are listed even with no reader. */
  list(alsoNamed: Iterable<string>): FragmentUse[] {
    const uses = new Map<string, FragmentUse>();
    const entry = (name: string): FragmentUse =>
      ensure(uses, name, () => ({ name, ready: [], pending: [], failed: [] }));
    for (const name of alsoNamed) entry(name);
    for (const watcher of this.#readers()) {
      entry(watcher.document.name!)[this.stateOf(watcher).status].push(watcher);
    }
    return [...uses.values()].sort((a, b) => a.name.localeCompare(b.name));
  }

  /** One for each object that a query gives a fragment. There can be more, as when a render from before a reset still waits. */
  #readers(): FragmentWatcher[] {
    const { collector } = this.#store;
    const running = collector.holders;
    const thrown = [...this.#failed.keys()].filter(({ requests }) => collector.isHeld(requests.operation));
    const byRecord = new Map<StoreRecord, FragmentWatcher[]>();
    for (const watcher of [...running, ...thrown]) {
      if (!(watcher instanceof FragmentWatcher) || watcher.record.freed) continue;
      const known = ensure(byRecord, watcher.record, () => []);
      const isTwin = known.some(
        ({ requests, document }) => requests === watcher.requests && document === watcher.document,
      );
      if (!isTwin) known.push(watcher);
    }
    return [...byRecord.values()].flat();
  }

  waitOf(watcher: FragmentWatcher): Wait {
    const name = watcher.document.name!;
    const { open, operation } = watcher.requests;
    const partIn = (of: typeof operation): string | undefined =>
      deferralsOf(of).find(({ fragments }) => fragments.has(name))?.name;
    const requests = [...open];
    const request = requests.findLast((each) => partIn(each.operation)) ?? requests.at(-1);
    return { path: lackOf(watcher)?.path, request, part: partIn(request?.operation ?? operation) };
  }

  clear(): void {
    this.lastUpdates.clear();
    for (const watcher of this.#failed.keys()) if (watcher.record.freed) this.#failed.delete(watcher);
  }
}
