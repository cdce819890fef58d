import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import type { MutationSettings } from "../../client/requests/mutation.ts";
import type { Result } from "../../client/types.ts";
import type { TesseraError } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import { equal, own } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Envelope } from "../../transport/envelope.ts";
import type { Payload } from "../../transport/types.ts";
import type { QueueEntry, RealIds } from "../format.ts";
import { ownerOf } from "../sign-outs.ts";
import type { Report } from "../storage.ts";
import { HeldCalls } from "./calls.ts";
import type { HeldCall } from "./calls.ts";
import type { Outbox } from "./outbox.ts";
import { creatorsIn, realIdsIn, temporaryIdOf, withRealIds } from "./temporary-ids.ts";
import type { QueuedMutation, QueueOptions, WaitingMutation } from "./types.ts";

interface Item {
  readonly entry: QueueEntry;
  /** Absent once it has its answer, or if this release cannot make it. */
  call?: HeldCall;
  /** The count of direct mutations when the server may first have run it, and when it was last sent. */
  tries?: { readonly first: number; readonly last: number };
  error?: TesseraError;
  shown?: WaitingMutation;
}

function isOpenTo(owner: string | undefined, entry: QueueEntry): boolean {
  return entry.owner === undefined || entry.owner === owner;
}

/** What one tab shows of the outbox: a held call for each entry, and the list for the app. */
export class WaitingList {
  snapshot: readonly WaitingMutation[] = [];
  /** Oldest first. */
  entries: readonly QueueEntry[] = [];
  readonly listeners = new Set<(waiting: readonly WaitingMutation[]) => void>();
  readonly #dispatcher: Dispatcher;
  readonly #options: QueueOptions;
  readonly #outbox: Outbox;
  readonly #report: Report;
  readonly #calls: HeldCalls;
  readonly #items = new Map<string, Item>();
  readonly #realIds = new Map<string, string | number>();

  constructor(dispatcher: Dispatcher, options: QueueOptions, outbox: Outbox, report: Report) {
    this.#dispatcher = dispatcher;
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

  /** The oldest entry that this tab may send. It passes over those of another release or user, and what needs their rows. */
  next(): QueueEntry | undefined {
    const owner = ownerOf(this.#dispatcher);
    const passed = new Set<string>();
    for (const entry of this.entries) {
      const isOurs = this.definitionOf(entry) && isOpenTo(owner, entry);
      if (isOurs && !creatorsIn(entry.variables).some((id) => passed.has(id))) return entry;
      passed.add(entry.id);
    }
    return undefined;
  }

  /** Shows a new mutation. Unless that fails, `store` has to put it in the outbox. */
  begin(entry: QueueEntry, store: () => void): Promise<Result> {
    const call = this.#hold(entry, this.#guessOf(entry));
    if (call.end) {
      this.#items.set(entry.id, { entry, call });
      store();
    }
    return call.result;
  }

  /** This tab is about to send an entry, or has only now heard that another has. */
  noteDeparture(id: string): void {
    const item = this.#items.get(id);
    const last = this.#calls.direct;
    if (item) item.tries = { first: item.tries?.first ?? last, last };
    this.#calls.depart();
  }

  noteFailure(id: string, error: TesseraError): void {
    const item = this.#items.get(id);
    if (item) item.error = error;
    this.#publish();
  }

  /** Resolves when the store has an answer, with the ids that it gave. The entry is listed until its receipt comes. */
  async answer(id: string, payloads: readonly Payload[]): Promise<RealIds> {
    const item = this.#items.get(id);
    if (!item) return [];
    const { entry, call, tries } = item;
    const guess = guarded(() => this.#guessOf(entry));
    const ids = realIdsIn(id, guess, (payloads[0] as Envelope).data);
    for (const pair of ids) this.#realIds.set(...pair);
    item.call = undefined;
    call?.end?.(payloads);
    await Promise.allSettled([call?.result]);
    // The answer may repeat that of an earlier try, and so be older than a direct mutation since.
    if (tries && tries.first < tries.last) this.#refetch();
    return ids;
  }

  /** Ends the calls whose entries have left the outbox, and begins those of the new entries. */
  follow(): void {
    const { entries: all, receipts } = this.#outbox.contents();
    const owner = ownerOf(this.#dispatcher);
    // Until the user is known, their changes show, as their cache does.
    const entries = owner ? all.filter((entry) => isOpenTo(owner, entry)) : all;
    const waiting = new Set(entries.map(({ id }) => id));
    this.entries = entries;
    for (const { outcome } of receipts.values())
      if (outcome.kind === "answered") for (const pair of outcome.ids) this.#realIds.set(...pair);
    const rejected: [TesseraError, WaitingMutation][] = [];
    let hasMissedAnswer = false;
    for (const [id, item] of this.#items) {
      if (waiting.has(id)) continue;
      const outcome = receipts.get(id)?.outcome;
      const error = outcome?.kind === "rejected" ? outcome.error : undefined;
      this.#items.delete(id);
      item.call?.end?.(error ?? "aborted");
      if (error) rejected.push([error, this.#describe(item)]);
      if (item.call && outcome?.kind === "answered") hasMissedAnswer = true;
    }
    // A layer tells its listeners, which may queue another mutation or reset the store.
    for (const entry of entries)
      if (this.entries === entries && !this.#items.has(entry.id)) this.#adopt(entry);
    if (hasMissedAnswer) this.#refetch();
    this.#publish();
    for (const each of rejected) guarded(() => this.#options.onRejected?.(...each));
  }

  /** Rolls every call back, and forgets them. */
  clear(): void {
    const items = [...this.#items.values()];
    this.#items.clear();
    this.#realIds.clear();
    this.entries = [];
    for (const { call } of items) call?.end?.("aborted");
    this.#publish();
  }

  /** An entry is sent even if its change cannot be shown, as when the data beneath it was not restored. */
  #adopt(entry: QueueEntry): void {
    const { direct } = this.#calls;
    // Another tab, or this one before a reload, may have tried it.
    const item: Item = { entry, tries: { first: direct, last: direct } };
    this.#items.set(entry.id, item);
    if (!this.definitionOf(entry))
      return this.#report(
        `The queue has a mutation "${entry.name}", which is not in \`mutations\` and is not sent`,
      );
    const guess = guarded(() => this.#guessOf(entry));
    item.call = this.#hold(entry, guess);
    if (guess && !item.call.end) item.call = this.#hold(entry, undefined);
  }

  #refetch(): void {
    const { store } = this.#dispatcher;
    store.invalidate(store.root);
  }

  #guessOf(entry: QueueEntry): unknown {
    return this.definitionOf(entry)?.optimistic?.(this.withRealIds(entry.variables), temporaryIdOf(entry.id));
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
      if (!equal(current, variables)) guess = guarded(() => this.#guessOf(entry));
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
