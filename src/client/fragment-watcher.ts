import type { Compiled } from "../document/compile.ts";
import type { AnyDocument } from "../document/types.ts";
import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import type { Cache } from "../store/cache.ts";
import type { Keep } from "../store/collector.ts";
import { isEmbedded, isGone } from "../store/entity.ts";
import type { Entity } from "../store/entity.ts";
import { viewFor } from "../store/reader.ts";
import { notARef, recordOf } from "../store/refs.ts";
import { viewOf } from "../store/view.ts";
import { DataWatcher } from "./data-watcher.ts";
import { missingData, trackerOf } from "./tracker.ts";
import type { Tracker } from "./tracker.ts";
import type { FragmentState } from "./types.ts";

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
  record: Entity;
  /** Failures from before this time are to be tried again. */
  declare forgivenAt?: number;
  /** When a component last threw its failure. */
  declare thrownAt?: number;
  #state = PENDING;
  /** Why the fragment does not apply to the ref. */
  readonly #mismatch: TesseraError | undefined;

  constructor(tracker: Tracker, document: Compiled, record: Entity, mismatch?: TesseraError) {
    super(tracker, document);
    this.record = record;
    this.#mismatch = mismatch;
  }

  override retain(keep: Keep): void {
    keep(this.record, this.tracker.operation.plan("full", this.document));
    // Ancestors of an id-less record stay too, or it would seem to have been freed with them.
    for (let record = this.record; isEmbedded(record);) keep((record = record.scope as Entity), "__typename");
  }

  /** Whether it has data to show for the same entity, whose record an eviction or an id swap has replaced. */
  standsFor(other: FragmentWatcher): boolean {
    const same = this.tracker === other.tracker && this.document === other.document && !other.#mismatch;
    return same && !!this.data && this.cache.live(this.record) === other.record;
  }

  protected start(): void {
    // What it read before it had subscribers may still stand, and then only needs following.
    if (
      this.view?.state === "complete" &&
      !this.view.partial &&
      !this.record.freed &&
      !isEmbedded(this.record)
    )
      this.view.add(this);
    else this.view = undefined;
    this.tracker.hold(this);
  }

  protected stop(): void {
    this.detach();
    this.tracker.waiting.delete(this);
    this.tracker.release(this);
  }

  protected compute(): FragmentState {
    const { cache, tracker, view } = this;
    const state = this.#state;
    if (this.#mismatch) return state.error ? state : (this.#state = failedState(this.#mismatch));
    if (this.postponed()) return state;
    const reset = this.wasReset();
    if (
      !reset &&
      view?.state === "complete" &&
      view.data === state.data &&
      (view.errors ?? NONE) === state.errors
    )
      return state;

    const deep = !this.data && this.document.spreads && tracker.wholeAsOf !== cache.lastWrite;
    let ready = this.follow((this.record = cache.live(this.record)), deep);
    if (!ready && isEmbedded(this.record)) {
      // A refetch may have put another record in this one's place.
      const replacement = cache.live(this.record, true);
      if (replacement !== this.record) ready = this.follow((this.record = replacement), deep);
    }
    if (ready) {
      tracker.waiting.delete(this);
      const { data, errors = NONE } = this.view!;
      if (data === state.data && errors === state.errors) return state;
      return (this.#state = { status: "ready", data: data!, errors, error: undefined });
    }

    if (this.active) tracker.waiting.add(this);
    // An evicted record is on its way off the screen; whatever still links to it asks for a refetch.
    const error = this.data && isGone(this.record) ? undefined : this.#problem();
    if (this.data || error === state.error) return reset && !error ? (this.#state = PENDING) : state;
    return (this.#state = error ? failedState(error) : PENDING);
  }

  #problem(): TesseraError | undefined {
    const { tracker, document } = this;
    const forgivenAt = Math.max(this.forgivenAt ?? 0, tracker.engine.errorsResetAt);
    const known = this.#state.error;
    return (
      tracker.lossOf(this.record, document, forgivenAt) ??
      this.outlook(forgivenAt, () =>
        known?.code === "MISSING_DATA"
          ? known
          : missingData(
              `fragment ${document.name} on this ${this.record.typename}`,
              process.env.NODE_ENV !== "production" &&
                `No request brings it. Spread ...${document.name} in the query or mutation that gives the object.`,
            ),
      )
    );
  }
}

/** The watcher of a fragment on a ref. `shared` gives the one that all components use. */
export function fragmentWatcher(
  fragment: AnyDocument,
  ref: unknown,
  fallback: Cache | undefined,
  shared: boolean,
): FragmentWatcher {
  const view = viewOf(ref);
  const operation = view?.plan.operation ?? fallback?.plain;
  if (!operation) throw notARef(ref);
  const { cache } = operation;
  const document = cache.compile(fragment, "fragment");
  const record = view ? cache.live(view.record) : recordOf(cache, ref);
  const plan = operation.plan("masked", document);
  const applies = view
    ? view.shape.spreads.has(document.name!) || view.plan === plan
    : !cache.conditions.excludes(record, document.on!);
  if (!applies)
    return new FragmentWatcher(trackerOf(operation), document, record, mismatch(cache, document, record));
  if (!shared) return new FragmentWatcher(trackerOf(operation), document, record);
  return (viewFor(record, plan).watcher ??= new FragmentWatcher(
    trackerOf(operation),
    document,
    record,
  )) as FragmentWatcher;
}

function mismatch(cache: Cache, { name, on }: Compiled, record: Entity): TesseraError {
  return failure(
    "DOCUMENT",
    `Fragment ${name} does not apply to this ${record.typename}.`,
    process.env.NODE_ENV !== "production" &&
      (cache.conditions.excludes(record, on!)
        ? `It is on ${on}. Check with asFragment(object, ${name}) before you read it.`
        : `The object was selected without it. Spread ...${name} where the object is selected; ` +
          `if @include, @skip or a type condition can leave it out, check with asFragment(object, ${name}) first.`),
  );
}
