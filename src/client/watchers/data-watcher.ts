import type { Compiled } from "../../document/compile.ts";
import type { Mode, PageWindow, Plan } from "../../plan/types.ts";
import type { Keep, Retainer } from "../../store/collect/retainer.ts";
import type { Dependent, View } from "../../store/read/view.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { failure } from "../../support/errors.ts";
import type { TesseraError } from "../../support/errors.ts";
import type { JsonObject } from "../../support/json.ts";
import type { FragmentPlace } from "../requests/losses.ts";
import type { OperationRequests } from "../requests/operation-requests.ts";
import { LAST_ROUND } from "../requests/repairs.ts";
import { BaseWatcher } from "./base-watcher.ts";
import { nextGap } from "./gap.ts";
import type { Gap } from "./gap.ts";

/** What query and fragment watchers share: following a view, and keeping the last data when some goes missing. */
export abstract class DataWatcher<Value> extends BaseWatcher<Value> implements Dependent, Retainer {
  readonly requests: OperationRequests;
  readonly document: Compiled;
  /** The last complete data. */
  protected data: JsonObject | undefined;
  /** The view that was last read, until it changes. */
  protected view: View | undefined;
  /** While something in a masked fragment matters, the view that sees it change. */
  #unmasked: View | undefined;
  #resetAt: number;

  // A page has thousands of watchers and few have these, so they take no room until they are set.
  declare protected gap?: Gap;
  /** The last data lacked a deferred group or the rest of a stream. */
  declare protected partial?: boolean;
  /** For a fragment on a paged wrapper, the rows that its ref shows. */
  declare protected window?: PageWindow;

  constructor(requests: OperationRequests, document: Compiled) {
    super(requests.operation.store);
    this.requests = requests;
    this.document = document;
    this.#resetAt = this.store.transactions.resetAt;
  }

  retain(_keep: Keep): void {}

  invalidate(): void {
    // What it shows has changed again, which earns it another refetch unless that change was automatic too.
    if (this.gap?.kind === "displaced") this.gap = undefined;
    this.detach();
    this.store.notifier.add(this);
  }

  protected plan(mode: Mode): Plan {
    return this.requests.operation.plan(mode, this.document, this.window);
  }

  /** In a transaction the records are half written, so a read has to wait for its end. */
  protected postponed(): boolean {
    const { transactions, notifier } = this.store;
    if (transactions.origin) notifier.add(this);
    return !!transactions.origin;
  }

  protected detach(): void {
    this.view?.remove(this);
    this.#unmasked?.remove(this);
    this.view = undefined;
    this.#unmasked = undefined;
  }

  /** Forgets the data if the store has been emptied, and tells whether it was. */
  protected wasReset(): boolean {
    const { resetAt } = this.store.transactions;
    if (this.#resetAt === resetAt) return false;
    this.#resetAt = resetAt;
    this.data = undefined;
    this.gap &&= undefined;
    return true;
  }

  /** Reads the record, and takes its data if that is complete; `deep`, if its masked fragments are too. */
  protected follow(record: StoreRecord, deep: boolean): boolean {
    const { requests, active } = this;
    const { reader, transactions } = this.store;
    this.detach();
    const view = reader.read(record, this.plan("masked"));
    this.view = view;
    if (active) view.add(this);
    // Fewer rows than were asked for will do only where no more can be had.
    if (
      view.state === "missing" ||
      (view.state === "short" && requests.canAsk && this.gap?.kind !== "absent")
    )
      return false;

    const { at, round } = transactions.version;
    const automatic = round >= LAST_ROUND;
    // An automatic refetch must not take away parts, or hand out refs that lack data: they would start another one.
    const wary = automatic && this.data && view.data !== this.data && (this.document.spreads || view.partial);
    const found = deep || wary ? reader.inspect(record, this.plan("full")) : undefined;
    if (found && (found.missing || (wary && found.partial && view.partial && !this.partial))) {
      this.followUnmasked(record);
      return false;
    }
    if (this.partial !== view.partial) this.partial = view.partial;
    if (view.partial && active && !automatic) this.#completeParts(at, round);
    if (active && view.data !== this.data) requests.refreshes.shown(transactions.version);
    this.data = view.data;
    if (view.state === "complete") this.gap &&= undefined;
    return true;
  }

  /** Until the next read, also hears of changes in masked fragments. */
  protected followUnmasked(record: StoreRecord): void {
    if (!this.active) return;
    this.#unmasked = this.store.reader.read(record, this.plan("unmasked"));
    this.#unmasked.add(this);
  }

  /** Takes the gap to its next state, and asks for the data if that is due. */
  protected advanceGap(forgivenAt: number, place?: FragmentPlace): Gap {
    const { requests, gap: previous } = this;
    const { latest } = requests;
    const hadErrors = !!latest?.errors.length;
    const gap = nextGap(previous, {
      version: this.store.transactions.version,
      hadData: !!this.data,
      hadErrors,
      forgivenAt,
      changedAt: requests.dispatcher.changedAt,
      loss: place && requests.lossOf(place, forgivenAt),
      busy: requests.busy,
      failure: latest?.error && { error: latest.error, at: latest.endedAt },
      canAsk: requests.canAsk,
      isExhausted: (since) => requests.repairs.isExhausted({ since, place }),
    });
    this.gap = gap;
    if (gap.kind === "unasked" && this.active)
      requests.repairs.ask({ since: gap.since, round: gap.round, place });
    if (
      process.env.NODE_ENV !== "production" &&
      gap.kind === "displaced" &&
      !previous &&
      !requests.busy &&
      !hadErrors
    ) {
      this.store.warnings.warn(
        `${this.document.name ?? "A query"} and another selection keep displacing each other's data, so it stays on its last result. Select the same identity fields (such as id) in both, or declare the type's key with the identity option; if both show one list, refetch them together.`,
      );
    }
    return gap;
  }

  /** Sends the query once more for inline deferred fields that are absent, though no response failed to bring them. */
  #completeParts(since: number, round: number): void {
    const { losses, latest, busy, canAsk } = this.requests;
    if (!losses.isEmpty || latest?.error || busy || !canAsk) return;
    if (!this.requests.repairs.isExhausted({ since })) this.requests.repairs.ask({ since, round });
  }
}

export function missingData(name: string | undefined, cure: string | false): TesseraError {
  return failure("MISSING_DATA", `The store lacks data for ${name ?? "the query"}.`, cure);
}
