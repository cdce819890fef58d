import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import type { MutationSettings } from "../../client/requests/mutation.ts";
import type { Result } from "../../client/types.ts";
import type { TesseraError } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import { equal, own } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Outcome, QueueEntry } from "../format.ts";
import type { Report } from "../storage.ts";
import { HeldCalls } from "./calls.ts";
import type { HeldCall } from "./calls.ts";
import type { Outbox } from "./outbox.ts";
import { creatorsIn, temporaryIdOf, withRealIds } from "./temporary-ids.ts";
import type { QueuedMutation, QueueOptions, WaitingMutation } from "./types.ts";

interface Item {
  readonly entry: QueueEntry;
  readonly settle: HeldCall["settle"];
  error?: TesseraError;
  shown?: WaitingMutation;
}

const DISCARDED: Outcome = { kind: "discarded" };

/** What one tab shows of the outbox: a held call for each entry, and the list for the app. */
export class WaitingList {
  snapshot: readonly WaitingMutation[] = [];
  /** Oldest first. */
  entries: readonly QueueEntry[] = [];
  readonly listeners = new Set<(waiting: readonly WaitingMutation[]) => void>();
  readonly #options: QueueOptions;
  readonly #outbox: Outbox;
  readonly #report: Report;
  readonly #calls: HeldCalls;
  readonly #items = new Map<string, Item>();
  readonly #realIds = new Map<string, string | number>();
  /** The id of the entry that this tab has on its way. */
  #sending: string | undefined;

  constructor(dispatcher: Dispatcher, options: QueueOptions, outbox: Outbox, report: Report) {
    this.#options = options;
    this.#outbox = outbox;
    this.#report = report;
    this.#calls = new HeldCalls(dispatcher);
  }

  definitionOf({ name }: Pick<QueueEntry, "name">): QueuedMutation | undefined {
    return own(this.#options.mutations, name);
  }

  has(id: string): boolean {
    return this.#items.has(id);
  }

  withRealIds(variables: JsonObject): JsonObject {
    return withRealIds(variables, this.#realIds);
  }

  guessOf(entry: QueueEntry): unknown {
    return this.definitionOf(entry)?.optimistic?.(this.withRealIds(entry.variables), temporaryIdOf(entry.id));
  }

  /** Shows a new mutation. Unless that fails, `store` has to put it in the outbox. */
  begin(entry: QueueEntry, store: () => void): Promise<Result> {
    const { result, settle } = this.#hold(entry, this.guessOf(entry));
    if (settle) {
      this.#items.set(entry.id, { entry, settle });
      store();
    }
    return result;
  }

  /** This tab is about to send an entry. */
  noteDeparture(id: string): void {
    this.#sending = id;
    this.#calls.depart();
  }

  noteFailure(id: string, error: TesseraError): void {
    const item = this.#items.get(id);
    if (item) item.error = error;
    this.#sending = undefined;
    this.#publish();
  }

  /** Settles the calls whose entries have left the outbox, and begins those of the new entries. */
  follow(): void {
    const { entries, receipts } = this.#outbox.contents();
    const waiting = new Set(entries.map(({ id }) => id));
    this.entries = entries;
    for (const { outcome } of receipts.values())
      if (outcome.kind === "answered") for (const pair of outcome.ids) this.#realIds.set(...pair);
    // Of a mutation that another tab has sent, this one hears only now.
    const sentElsewhere = (id: string): boolean => !waiting.has(id) && id !== this.#sending;
    if ([...this.#items.keys()].some(sentElsewhere)) this.#calls.depart();
    const rejected: [TesseraError, WaitingMutation][] = [];
    for (const [id, item] of this.#items) {
      if (waiting.has(id)) continue;
      const outcome = receipts.get(id)?.outcome ?? DISCARDED;
      this.#items.delete(id);
      item.settle?.(outcome);
      if (outcome.kind === "rejected") rejected.push([outcome.error, this.#describe(item)]);
    }
    // A layer tells its listeners, which may queue another mutation or reset the store.
    for (const entry of entries)
      if (this.entries === entries && !this.#items.has(entry.id)) this.#adopt(entry);
    this.#publish();
    for (const each of rejected) guarded(() => this.#options.onRejected?.(...each));
  }

  /** Rolls every call back, and forgets them. */
  clear(): void {
    const items = [...this.#items.values()];
    this.#items.clear();
    this.#realIds.clear();
    this.entries = [];
    for (const { settle } of items) settle?.(DISCARDED);
    this.#publish();
  }

  /** An entry is sent even if its change cannot be shown, as when the data beneath it was not restored. */
  #adopt(entry: QueueEntry): void {
    let settle: HeldCall["settle"];
    this.#items.set(entry.id, { entry, settle: (outcome) => settle?.(outcome) });
    if (!this.definitionOf(entry))
      return this.#report(
        `The queue has a mutation "${entry.name}", which is not in \`mutations\` and is not sent`,
      );
    const guess = guarded(() => this.guessOf(entry));
    settle = this.#hold(entry, guess).settle;
    if (guess) settle ??= this.#hold(entry, undefined).settle;
  }

  #hold(entry: QueueEntry, optimistic: unknown): HeldCall {
    const { mutation, update } = this.definitionOf(entry)!;
    const variables = this.withRealIds(entry.variables);
    const settings: MutationSettings = {
      variables,
      optimistic,
      revised: optimistic && creatorsIn(variables).length ? this.#reviser(entry, variables) : undefined,
      update: update && ((store, data) => update(store, data, this.withRealIds(entry.variables))),
    };
    return this.#calls.hold(mutation, settings);
  }

  /** Guesses again once a row has its real id. The store cannot pair the two if a refetch brought that row first. */
  #reviser(entry: QueueEntry, first: JsonObject): () => unknown {
    let variables = first;
    let guess: unknown;
    return () => {
      const current = this.withRealIds(entry.variables);
      if (!equal(current, variables)) guess = guarded(() => this.guessOf(entry));
      variables = current;
      return guess;
    };
  }

  #describe(item: Item): WaitingMutation {
    const { id, name, at, variables } = item.entry;
    const saved = this.#outbox.isSaved(id);
    const shown = {
      id,
      name,
      variables: this.withRealIds(variables),
      queuedAt: at,
      saved,
      error: item.error,
    };
    if (!equal(shown, item.shown)) item.shown = shown;
    return item.shown!;
  }

  #publish(): void {
    const items = this.entries.flatMap(({ id }) => this.#items.get(id) ?? []);
    const snapshot = items.map((item) => this.#describe(item));
    if (equal(snapshot, this.snapshot, () => false)) return;
    this.snapshot = snapshot;
    for (const listener of [...this.listeners]) guarded(() => listener(this.snapshot));
  }
}
