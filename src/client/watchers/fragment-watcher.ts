import type { Compiled } from "../../document/compile.ts";
import type { AnyDocument } from "../../document/types.ts";
import type { PageWindow } from "../../plan/types.ts";
import type { Keep } from "../../store/collect/retainer.ts";
import { operationOfView } from "../../store/operation.ts";
import type { Operations } from "../../store/operation.ts";
import { notARef } from "../../store/read/refs.ts";
import { viewOf } from "../../store/read/result.ts";
import { viewFor } from "../../store/read/view.ts";
import { isGone } from "../../store/records/annotations.ts";
import { isEmbedded, StoreRecord } from "../../store/records/record.ts";
import { NONE } from "../../support/collections.ts";
import { failure } from "../../support/errors.ts";
import type { TesseraError } from "../../support/errors.ts";
import { privateSlot } from "../../support/private-slot.ts";
import type { FragmentPlace } from "../requests/losses.ts";
import { requestsOf } from "../requests/operation-requests.ts";
import type { Awaited, OperationRequests } from "../requests/operation-requests.ts";
import type { FragmentState } from "../types.ts";
import { DataWatcher, missingData } from "./data-watcher.ts";
import { spreadOfRef } from "../../store/spread.ts";

export const PENDING: FragmentState = Object.freeze({
  status: "pending",
  data: undefined,
  errors: NONE,
  error: undefined,
});

export function failedState(error: TesseraError): FragmentState {
  return { status: "failed", data: undefined, errors: error.errors ?? NONE, error };
}

/** Follows one fragment on one record. */
export class FragmentWatcher extends DataWatcher<FragmentState> {
  record: StoreRecord;
  #state = PENDING;
  /** Failures from before this time are to be tried again. */
  declare private forgivenAt?: number;
  /** The fragment does not apply to the ref, for this reason. */
  declare private mismatch?: TesseraError;
  /** Set while a suspended render waits for it. */
  declare private suspension?: Awaited;

  constructor(
    requests: OperationRequests,
    document: Compiled,
    record: StoreRecord,
    window?: PageWindow,
    mismatch?: TesseraError,
  ) {
    super(requests, document);
    this.record = record;
    if (window) this.window = window;
    if (mismatch) this.mismatch = mismatch;
  }

  override retain(keep: Keep): void {
    keep(this.record, this.plan("full"));
    // Ancestors of an id-less record stay too, or it would seem to have been freed with them.
    for (let { scope } = this.record; scope instanceof StoreRecord; scope = scope.scope)
      keep(scope, "__typename");
  }

  /** Whether it has data to show for the same entity, whose record an eviction or an id swap has replaced. */
  standsFor(other: FragmentWatcher): boolean {
    const same =
      this.requests === other.requests && this.document === other.document && this.window === other.window;
    return same && !other.mismatch && !!this.data && this.store.identities.live(this.record) === other.record;
  }

  /** Lets a failed part be fetched again. */
  forgive(): void {
    this.forgivenAt = this.store.order.tick();
  }

  /** Fetches its fields again although they are there, as after a field error. Never rejects. */
  refetch(): Promise<void> {
    return this.requests.repairs.refetch(this.#place());
  }

  /**
   * Keeps it running for a suspended render, until it is no longer pending. React gives no sign when it abandons
   * a render, so this does not count as a reader: the query's requests end with the last one that is mounted.
   */
  whenSettled(): Promise<void> {
    return new Promise((resolve) => {
      const { awaited } = this.requests;
      const count = (): number => this.subscriberCount;
      const suspension: Awaited = {
        get onlyAwaited() {
          return count() === 1;
        },
        dismiss: () => {
          unsubscribe();
          awaited.delete(suspension);
          this.suspension = undefined;
          resolve();
        },
      };
      const check = (): void => {
        if (this.getSnapshot().status !== "pending") suspension.dismiss();
      };
      this.suspension = suspension;
      awaited.add(suspension);
      const unsubscribe = this.subscribe(check);
      check();
    });
  }

  protected start(): void {
    const { view, record } = this;
    // What it read before it had subscribers may still stand, and then only needs following.
    if (view?.state === "complete" && !view.partial && !record.freed && !isEmbedded(record)) view.add(this);
    else this.view = undefined;
    this.requests.hold(this);
  }

  protected stop(): void {
    this.detach();
    this.requests.waiting.delete(this);
    this.requests.release(this, this.suspension ? "awaited" : "reader");
  }

  protected compute(): FragmentState {
    const state = this.#state;
    if (this.mismatch) return state.error ? state : this.#show(failedState(this.mismatch));
    if (this.postponed()) return state;
    const reset = this.wasReset();
    const { view } = this;
    if (
      !reset &&
      view?.state === "complete" &&
      view.data === state.data &&
      (view.errors ?? NONE) === state.errors
    )
      return state;

    if (this.#read()) {
      this.requests.waiting.delete(this);
      const { data, errors = NONE } = this.view!;
      const same = data === state.data && errors === state.errors;
      return same ? state : this.#show({ status: "ready", data: data!, errors, error: undefined });
    }
    if (this.active) this.requests.waiting.add(this);
    // An evicted record is on its way off the screen; whatever still links to it asks for a refetch.
    const error = this.data && isGone(this.record) ? undefined : this.#problem();
    if (this.data || (error === state.error && !reset)) return state;
    return this.#show(error ? failedState(error) : PENDING);
  }

  #place(): FragmentPlace {
    return { record: this.record, name: this.document.name!, plan: this.plan("full") };
  }

  #show(state: FragmentState): FragmentState {
    this.requests.dispatcher.tap?.shown(this, this.#state, state);
    this.#state = state;
    return state;
  }

  /** Tells whether the data is there. */
  #read(): boolean {
    const { identities } = this.store;
    const deep = !this.data && this.document.spreads && !this.requests.operation.isKnownWhole;
    this.record = identities.live(this.record);
    if (this.follow(this.record, deep)) return true;
    // A refetch may have put another record in an id-less one's place.
    const replacement = isEmbedded(this.record) ? identities.search(this.record) : this.record;
    if (replacement === this.record) return false;
    this.record = replacement;
    return this.follow(replacement, deep);
  }

  /** Why the missing data will not come, or nothing while it may. */
  #problem(): TesseraError | undefined {
    const { record, requests } = this;
    const name = this.document.name!;
    const forgivenAt = Math.max(this.forgivenAt ?? 0, requests.dispatcher.errorsResetAt);
    const gap = this.advanceGap(forgivenAt, this.#place());
    if (gap.kind !== "absent") return gap.kind === "failed" ? gap.error : undefined;
    const known = this.#state.error;
    if (known?.code === "MISSING_DATA") return known;
    return missingData(
      `fragment ${name} on this ${record.typename}`,
      process.env.NODE_ENV !== "production" &&
        `No request brings it. Spread ...${name} in the query or mutation that gives the object.`,
    );
  }
}

/** By view, the watcher that all components reading it share. */
const sharedWatcher = /* @__PURE__ */ privateSlot<FragmentWatcher>();

/** The watcher of a fragment on a ref. `fallback` is the store for a ref that was written by hand. */
export function fragmentWatcher(
  fragment: AnyDocument,
  ref: unknown,
  fallback: Operations | undefined,
  sharing: "shared" | "own",
): FragmentWatcher {
  const view = viewOf(ref);
  const base = view ? operationOfView(view) : fallback?.plain;
  if (!base) throw notARef(ref);
  const { operation, document, window, plan, selected } = spreadOfRef(fragment, view, base);
  const { identities, refs } = operation.store;
  const record = view ? identities.live(view.record) : refs.recordOf(ref);
  const applies = view ? selected || view.plan === plan : !refs.excludes(record, document.on!);
  const problem = applies ? undefined : mismatch(document, record, refs.excludes(record, document.on!));
  const shared = applies && sharing === "shared" ? viewFor(record, plan) : undefined;
  const known = sharedWatcher.get(shared);
  if (known) return known;
  const watcher = new FragmentWatcher(requestsOf(operation), document, record, window, problem);
  if (shared) sharedWatcher.set(shared, watcher);
  return watcher;
}

function mismatch({ name, on }: Compiled, record: StoreRecord, otherType: boolean): TesseraError {
  return failure(
    "DOCUMENT",
    `Fragment ${name} does not apply to this ${record.typename}.`,
    process.env.NODE_ENV !== "production" &&
      (otherType
        ? `It is on ${on}. Check with asFragment(object, ${name}) before you read it.`
        : `The object was selected without it. Spread ...${name} where the object is selected; ` +
          `if @include, @skip or a type condition can leave it out, check with asFragment(object, ${name}) first.`),
  );
}
