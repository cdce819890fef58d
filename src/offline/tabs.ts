import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { ensure } from "../support/collections.ts";
import { randomId, Turns } from "./storage.ts";
import type { PersistStorage } from "./storage.ts";

/** One reset of a store, which resets the other tabs' too. */
export interface SignOut {
  readonly id: string;
  /** In epoch milliseconds. */
  readonly time: number;
  readonly where: "here" | "elsewhere";
}

/** What a tab has done to the storage. */
export type News = "compacted" | "queue changed";

interface TabEvents {
  signedOut(signOut: SignOut): void;
  heard(news: string): void;
}

/** Shared by all that one client stores, so that each sign-out resets it once and comes back as no new one. */
interface SignOuts {
  readonly seen: Set<string>;
  arriving?: SignOut;
  last?: { readonly resetAt: number; readonly signOut: SignOut };
  /** The latest that each storage has met, by its name if it has one. */
  readonly byStorage: Map<string | PersistStorage, SignOut>;
}

const signOutsOf = new WeakMap<Dispatcher, SignOuts>();
/** For a storage with no name, the clients in this process that use it. */
const neighbours = new WeakMap<PersistStorage, Set<(message: unknown) => void>>();
const turns = new WeakMap<PersistStorage, Turns>();

/** A client's line to the other tabs that use its storage. */
export class Tabs {
  readonly #dispatcher: Dispatcher;
  readonly #storage: PersistStorage;
  readonly #events: TabEvents;
  readonly #signOuts: SignOuts;
  readonly #channel: BroadcastChannel | undefined;

  constructor(dispatcher: Dispatcher, storage: PersistStorage, events: TabEvents) {
    this.#dispatcher = dispatcher;
    this.#storage = storage;
    this.#events = events;
    this.#signOuts = ensure(signOutsOf, dispatcher, () => ({ seen: new Set(), byStorage: new Map() }));
    dispatcher.afterReset.add(this);
    if (storage.name === undefined || typeof BroadcastChannel === "undefined") {
      ensure(neighbours, storage, () => new Set()).add(this.#receive);
      return;
    }
    this.#channel = new BroadcastChannel(`tessera:${storage.name}`);
    this.#channel.onmessage = ({ data }) => this.#receive(data);
    (this.#channel as { unref?: () => void }).unref?.();
  }

  /** Also one from before this line was opened, if another of the client's lines to the storage heard it. */
  get lastSignOut(): SignOut | undefined {
    return this.#signOuts.byStorage.get(this.#storage.name ?? this.#storage);
  }

  /** The store has been reset. */
  notify(): void {
    const signOuts = this.#signOuts;
    const { resetAt } = this.#dispatcher.operations.store.transactions;
    if (signOuts.last?.resetAt !== resetAt) {
      const signOut = signOuts.arriving ?? { id: randomId(8), time: Date.now(), where: "here" };
      signOuts.last = { resetAt, signOut };
      signOuts.arriving = undefined;
      signOuts.seen.add(signOut.id);
    }
    const { signOut } = signOuts.last;
    signOuts.byStorage.set(this.#storage.name ?? this.#storage, signOut);
    this.#events.signedOut(signOut);
    // A reset in answer to the failure of a request that a reset started would go back and forth for ever.
    const isEcho = this.#dispatcher.errorsResetAt < resetAt;
    if (signOut.where === "here" && !isEcho) this.#post(`reset ${signOut.id} ${signOut.time}`);
  }

  tell(news: News): void {
    this.#post(news);
  }

  /** Runs a task while no other tab runs one. Without Web Locks, that holds only within this process. */
  async alone<Value>(task: () => Promise<Value>): Promise<Value> {
    const { name } = this.#storage;
    const locks = (globalThis.navigator as Partial<Navigator> | undefined)?.locks;
    let started: Promise<Value> | undefined;
    if (locks && name !== undefined) {
      // A sandboxed frame is refused every lock.
      await locks.request(`tessera:${name}`, () => (started = task())).catch(() => {});
    }
    return started ?? ensure(turns, this.#storage, () => new Turns()).take(task);
  }

  leave(): void {
    this.#dispatcher.afterReset.delete(this);
    neighbours.get(this.#storage)?.delete(this.#receive);
    this.#channel?.close();
  }

  #post(message: string): void {
    if (!this.#dispatcher.afterReset.has(this)) return;
    this.#channel?.postMessage(message);
    for (const receive of neighbours.get(this.#storage) ?? []) {
      if (receive !== this.#receive) queueMicrotask(() => receive(message));
    }
  }

  readonly #receive = (message: unknown): void => {
    if (typeof message !== "string") return;
    const [kind, id = "", time] = message.split(" ");
    if (kind !== "reset") return this.#events.heard(message);
    if (this.#signOuts.seen.has(id)) return;
    this.#signOuts.arriving = { id, time: Number(time), where: "elsewhere" };
    this.#dispatcher.store.reset();
  };
}
