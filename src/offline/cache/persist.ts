import { dispatcherOfClient, refreshInvalidated } from "../../client/client.ts";
import { isOffline, listen } from "../../client/page-events.ts";
import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import type { Client } from "../../client/types.ts";
import type { TesseraError } from "../../support/errors.ts";
import { later } from "../../support/timers.ts";
import type { Timer } from "../../support/timers.ts";
import { LONGEST_TIMEOUT } from "../../transport/waiting.ts";
import { CACHE } from "../format.ts";
import type { Fact } from "../format.ts";
import { saversOf } from "../savers.ts";
import type { CacheSaver } from "../savers.ts";
import { eraseQueued } from "../sign-outs.ts";
import type { SignOut } from "../sign-outs.ts";
import { deletionsOf, readEntries, reporter, Turns } from "../storage.ts";
import type { Changes, PersistStorage } from "../storage.ts";
import { Tabs } from "../tabs.ts";
import { ChangeTracker } from "./changes.ts";
import { CacheLog } from "./log.ts";
import type { LogSettings } from "./log.ts";
import { Renewals } from "./renewals.ts";
import { Restoration } from "./restore.ts";
import { pause, startSlice } from "./slices.ts";
import { stampOf } from "./stamp.ts";

/**
 * The options of {@link persist}.
 * @example const options: PersistOptions = { storage: indexedDb("app"), version: 2, maxAge: 86_400_000 };
 */
export interface PersistOptions {
  readonly storage: PersistStorage;
  /** Data that was saved under another version is dropped. Change it when a field comes to mean something else. */
  readonly version?: string | number;
  /** Milliseconds after which saved data is dropped, unless it is fetched again. Seven days by default. */
  readonly maxAge?: number;
  /** The most characters to keep. Beyond them, the oldest data goes. 20 million by default. */
  readonly maxSize?: number;
  /** Milliseconds for which restored data stays in memory with no query to use it. An hour by default, and longer while offline. */
  readonly keepFor?: number;
  /** Fields that are never saved, as `"Type.field"`. With a schema module, the type may be an interface. */
  readonly exclude?: readonly string[];
  /** Hears that the storage is damaged, full or unavailable. The code is `STORAGE`. */
  readonly onError?: (error: TesseraError) => void;
}

/**
 * What {@link persist} gives.
 * @example client.store.reset(); await saving.flush(); location.assign("/sign-in");
 */
export interface Persistence {
  /** Saves what has changed now, and resolves when the storage has it, or has refused. Never rejects. */
  flush(this: void): Promise<void>;
  /** Saves nothing more, and no longer hears of a reset. What was saved stays. */
  stop(this: void): void;
}

/** Milliseconds from a change to its saving, which lets a burst share one write. */
const DELAY = 250;
const HOUR = 3_600_000;

/**
 * Restores the store from a storage, and from then on saves what changes, never an optimistic value.
 * Wait for it before the first render. It never rejects: a storage that fails costs only the cache.
 * @example const saving = await persist(client, { storage: indexedDb("app"), version: 1 });
 */
export async function persist(client: Client, options: PersistOptions): Promise<Persistence> {
  const saver = new Saver(dispatcherOfClient(client), options);
  await saver.start();
  return { flush: () => saver.flush(), stop: () => saver.stop() };
}

/** Joins a store to its log, from the restore to `stop`. */
class Saver implements CacheSaver {
  readonly #dispatcher: Dispatcher;
  readonly #settings: LogSettings;
  readonly #keepFor: number;
  readonly #tracker: ChangeTracker;
  readonly #renewals: Renewals;
  readonly #tabs: Tabs;
  readonly #turns = new Turns();
  /** A new one after each reset, and none once it has stopped. */
  #log: CacheLog | undefined;
  #timer: Timer | undefined;
  #stops: (() => void)[] = [];
  #releaseRestored: (() => void) | undefined;

  constructor(dispatcher: Dispatcher, options: PersistOptions) {
    const { store } = dispatcher.operations;
    const { storage, version = 0, maxAge = 7 * 24 * HOUR, maxSize = 20_000_000, exclude = [] } = options;
    this.#dispatcher = dispatcher;
    this.#keepFor = options.keepFor ?? HOUR;
    this.#tracker = new ChangeTracker(store, exclude, () => this.#saveSoon());
    this.#renewals = new Renewals(dispatcher, this.#tracker, maxAge / 10);
    this.#settings = {
      storage,
      maxAge,
      maxSize,
      stamp: stampOf(store.options, version, exclude),
      report: reporter(options.onError),
      compacted: () => this.#tabs.tell({ kind: "compacted" }),
      lost: () => {
        this.#tracker.distrust();
        this.#renewals.renewAll();
      },
    };
    this.#log = new CacheLog(this.#settings);
    this.#tabs = new Tabs(dispatcher, storage, {
      signedOut: (signOut) => this.#signOut(signOut),
      heard: ({ kind }) => kind === "compacted" && this.#tracker.distrust(),
    });
    saversOf(dispatcher).add(this);
  }

  start(): Promise<void> {
    const log = this.#log!;
    return this.#turns.take(async () => {
      const { records, transactions, notifier } = this.#dispatcher.operations.store;
      const saved = await log.open().catch((error: unknown) => {
        this.#settings.report("The saved cache could not be read", error);
        return [];
      });
      const facts = log === this.#log ? saved : [];
      const dated = facts.filter((fact) => fact[1] !== "types");
      // Before the restore, so that only what the storage lacks is marked.
      transactions.run(() => {
        for (const record of records.all()) if (Object.keys(record.fields).length) this.#tracker.mark(record);
      });
      const save = (): void => void this.flush();
      // A listener may write, so none runs until the tracker does.
      notifier.hold(() => {
        if (facts.length) this.#restore(log, facts);
        this.#stops.push(this.#tracker.start(dated[0]?.[0] ?? 0));
      });
      this.#stops.push(
        this.#renewals.start(dated.at(-1)?.[0] ?? Infinity),
        listen(globalThis.document, "visibilitychange", save),
        listen(globalThis.window, "pagehide", save),
      );
      notifier.flush();
      this.#saveSoon();
    });
  }

  flush(others?: Changes): Promise<void> {
    const log = this.#log;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // A sign-out in the meantime voids the other changes too.
    return this.#turns.take(() => this.#save(log === this.#log ? others : undefined));
  }

  flushWith(storage: PersistStorage, changes: Changes): Promise<void> {
    return this.flush(storage === this.#settings.storage ? changes : undefined);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#log = undefined;
    this.#tabs.leave();
    saversOf(this.#dispatcher).delete(this);
    this.#releaseRestored?.();
    for (const stop of this.#stops.splice(0)) stop();
  }

  #saveSoon(): void {
    this.#timer ??= later(() => void this.flush(), DELAY);
  }

  /** A record that changes between two slices is taken again, so the facts add up to one state of the store. */
  async #save(others: Changes | undefined): Promise<void> {
    const { transactions } = this.#dispatcher.operations.store;
    const log = this.#log;
    const facts: Fact[] = [];
    const isDone = (): boolean => this.#tracker.isEmpty && this.#renewals.isEmpty;
    while (log && log === this.#log && !isDone()) {
      const isOver = startSlice();
      transactions.run(() => {
        this.#renewals.take(isOver);
        if (this.#renewals.isEmpty) this.#tracker.take(facts, isOver);
      });
      if (isOver()) await pause();
    }
    if (log === this.#log) await log?.append(facts, others);
  }

  #restore(log: CacheLog, facts: readonly Fact[]): void {
    const { store } = this.#dispatcher.operations;
    const restoration = new Restoration(store);
    try {
      store.transactions.run(() => restoration.run(facts));
    } catch {
      // What was thrown speaks of a snapshot, and has a cure that does not apply.
      this.#settings.report("The saved cache is damaged, and is dropped");
      log.discard();
      return;
    }
    for (const [record, address] of restoration.embedded.splice(0)) this.#tracker.restored(record, address);
    if (restoration.invalidated) refreshInvalidated(this.#dispatcher);
    this.#keep(restoration);
  }

  /** No query is known to need the restored data, and with no network nothing could bring it back. */
  #keep(restoration: Restoration): void {
    const { collector } = this.#dispatcher.operations.store;
    const held = { transient: true };
    const expire = (): void => {
      if (isOffline()) timer = later(expire, HOUR);
      else this.#releaseRestored?.();
    };
    let timer = later(expire, Math.min(this.#keepFor, LONGEST_TIMEOUT));
    collector.hold(held, restoration);
    this.#releaseRestored = () => {
      clearTimeout(timer);
      collector.release(held, restoration);
      this.#releaseRestored = undefined;
    };
  }

  #signOut(signOut: SignOut): void {
    const { where } = signOut;
    const { storage, report } = this.#settings;
    const known = this.#log!.close();
    const erase = async (keys: Iterable<string>): Promise<void> => storage.write(deletionsOf(keys));
    this.#log = new CacheLog(this.#settings);
    this.#tracker.emptied();
    this.#releaseRestored?.();
    // At once, since the page may be about to leave. What was being written meanwhile goes in the second round.
    erase(known).catch(() => {});
    void this.#turns.take(async () => {
      try {
        // Another tab's sign-out may be followed by the next user's data already.
        const found = where === "here" ? await readEntries(storage, CACHE) : new Map<string, string>();
        await erase([...known, ...found.keys()]);
      } catch (error) {
        report("The saved cache could not be erased", error);
        this.#log?.alsoDelete(known);
      }
    });
    if (where === "elsewhere") return;
    // This page may not have started its queue, and a later one would send it with the next user's credentials.
    this.#turns
      .take(() => eraseQueued(storage, signOut))
      .catch((error: unknown) => report("The queue could not be erased", error));
  }
}
