import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { ensure } from "../support/collections.ts";
import { guarded } from "../support/guarded.ts";
import type { Payload } from "../transport/types.ts";
import { signOutsOf } from "./sign-outs.ts";
import type { SignOut, SignOuts } from "./sign-outs.ts";
import { Turns } from "./storage.ts";
import type { PersistStorage } from "./storage.ts";

/** What a tab has done to the storage, or has heard from the server. */
export type News =
  | { readonly kind: "compacted" }
  | { readonly kind: "queue changed" }
  | { readonly kind: "answered"; readonly id: string; readonly payloads: readonly Payload[] };

type Message = News | { readonly kind: "signed out"; readonly signOut: SignOut };

interface TabEvents {
  signedOut(signOut: SignOut): void;
  heard(news: News): void;
}

/** For a storage with no name, the clients in this process that use it. */
const neighbours = new WeakMap<PersistStorage, Set<(text: string) => void>>();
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
    this.#signOuts = signOutsOf(dispatcher);
    dispatcher.afterReset.add(this);
    if (storage.name === undefined || typeof BroadcastChannel === "undefined") {
      ensure(neighbours, storage, () => new Set()).add(this.#receive);
      return;
    }
    this.#channel = new BroadcastChannel(`tessera:${storage.name}`);
    this.#channel.onmessage = ({ data }) => this.#receive(data);
    (this.#channel as { unref?: () => void }).unref?.();
  }

  /** The store has been reset. */
  notify(): void {
    const { errorsResetAt, operations } = this.#dispatcher;
    const signOut = this.#signOuts.latest();
    this.#signOuts.metBy(this.#storage).add(signOut);
    this.#events.signedOut(signOut);
    // A reset in answer to the failure of a request that a reset started would go back and forth for ever.
    const isEcho = errorsResetAt < operations.store.transactions.resetAt;
    if (signOut.where === "here" && !isEcho) this.tell({ kind: "signed out", signOut });
  }

  /** As JSON, so that a client in this process gets a copy too. */
  tell(message: Message): void {
    const text = this.#dispatcher.afterReset.has(this) && guarded(() => JSON.stringify(message));
    if (!text) return;
    this.#channel?.postMessage(text);
    for (const receive of neighbours.get(this.#storage) ?? []) {
      if (receive !== this.#receive) queueMicrotask(() => receive(text));
    }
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

  readonly #receive = (text: string): void => {
    const message = guarded(() => JSON.parse(text) as Message);
    if (message?.kind === "signed out") this.#signOuts.follow(message.signOut);
    else if (message) this.#events.heard(message);
  };
}
