import type { Compiled } from "../document/compile.ts";
import type { TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import type { Keep, Retainer } from "../store/collector.ts";
import type { Entity } from "../store/entity.ts";
import { inspect } from "../store/inspect.ts";
import { read } from "../store/reader.ts";
import type { Dependent, View } from "../store/view.ts";
import type { Tracker } from "./tracker.ts";
import { BaseWatcher } from "./watcher.ts";

/** In place of a time: an automatic refetch took the data away, so none is sent to get it back. */
const GIVEN_UP = -1;

/** What query and fragment watchers share: following a view, and keeping the last data when some goes missing. */
export abstract class DataWatcher<Value> extends BaseWatcher<Value> implements Dependent, Retainer {
  readonly tracker: Tracker;
  protected readonly document: Compiled;
  /** The last complete data. */
  protected data: JsonObject | undefined;
  /** The view that was last read, until it changes. */
  protected view: View | undefined;
  declare protected missingSince?: number;
  protected resetAt: number;
  /** While a masked fragment is what is missing, the view that sees it arrive. */
  #unmasked: View | undefined;

  /** The last data lacked a deferred group or the rest of a stream. */
  declare protected partial?: boolean;

  constructor(tracker: Tracker, document: Compiled) {
    super(tracker.operation.cache);
    this.tracker = tracker;
    this.document = document;
    this.resetAt = this.cache.resetAt;
  }

  retain(_keep: Keep): void {}

  /** In a transaction the records are half written, so a read has to wait for its end. */
  protected postponed(): boolean {
    if (this.cache.origin) this.cache.queue.add(this);
    return !!this.cache.origin;
  }

  invalidate(): void {
    // What it shows has changed again, which earns it another refetch unless that change was automatic too.
    if (this.missingSince === GIVEN_UP) this.missingSince = undefined;
    this.detach();
    this.cache.queue.add(this);
  }

  protected detach(): void {
    this.view?.remove(this);
    this.#unmasked?.remove(this);
    this.view = this.#unmasked = undefined;
  }

  /** Forgets the data if the store has been reset, and tells whether it was. */
  protected wasReset(): boolean {
    if (this.resetAt === this.cache.resetAt) return false;
    this.resetAt = this.cache.resetAt;
    this.data = this.missingSince = undefined;
    return true;
  }

  /** Reads the record, and takes its data if that is complete; `deep`, if its masked fragments are too. */
  protected follow(record: Entity, deep: boolean): boolean {
    const { document, active } = this;
    const { operation } = this.tracker;
    this.detach();
    const view = (this.view = read(record, operation.plan("masked", document)));
    if (active) view.add(this);
    if (view.state !== "complete") return false;
    // An automatic refetch must not take away parts, or hand out refs that lack data: they would start another one.
    const { at, automatic } = this.cache.lastWrite;
    const wary = automatic && this.data && view.data !== this.data && (document.spreads || view.partial);
    const found = (deep || wary) && inspect(record, operation.plan("full", document));
    if (found && (found.missing || (wary && found.partial && view.partial && !this.partial))) {
      if (active) (this.#unmasked = read(record, operation.plan("unmasked", document))).add(this);
      return false;
    }
    if (this.partial !== view.partial) this.partial = view.partial;
    if (view.partial && active && !automatic) this.tracker.completeParts(at);
    this.data = view.data;
    if (this.missingSince !== undefined) this.missingSince = undefined;
    return true;
  }

  /** Why the missing data will not come, or nothing while it may. */
  protected outlook(forgivenAt: number, missing: () => TesseraError): TesseraError | undefined {
    const { at, automatic } = this.cache.lastWrite;
    if (this.missingSince === undefined && this.data && automatic) {
      // Two queries that displace each other's data would otherwise take turns for ever.
      this.missingSince = GIVEN_UP;
      if (process.env.NODE_ENV !== "production" && !this.tracker.exchanges.size) {
        this.cache.warn(
          `${this.document.name ?? "A query"} and another selection keep displacing each other's data, so it stays on its last result. Select the same identity fields (such as id) in both, or declare the type's key with the identity option; if both show one list, refetch them together.`,
        );
      }
    }
    this.missingSince ??= at;
    if (this.missingSince === GIVEN_UP) return undefined;
    return this.tracker.outlook(Math.max(this.missingSince, forgivenAt), this.active, missing);
  }
}
