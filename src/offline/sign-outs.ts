import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { ensure } from "../support/collections.ts";
import { decodeQueued, QUEUE } from "./format.ts";
import type { Queued } from "./format.ts";
import { deletionsOf, digest, randomId, readEntries } from "./storage.ts";
import type { PersistStorage } from "./storage.ts";

/** One reset of a store, which resets the other tabs' too. */
export interface SignOut {
  readonly id: string;
  /** In epoch milliseconds. */
  readonly time: number;
  readonly where: "here" | "elsewhere";
  /** The user whose scope it was made for. Their mutations stay queued. */
  readonly spares: string | undefined;
}

/** The user that the provider's scope names, if it names one. A scope may be a secret, so this is its digest. */
export function ownerOf({ scope }: Dispatcher): string | undefined {
  const value = scope?.value;
  const isUser = typeof value === "number" || (typeof value === "string" && value !== "");
  return isUser ? digest(String(value)) : undefined;
}

export function isSpared({ owner }: Queued, { spares }: SignOut): boolean {
  return owner !== undefined && owner === spares;
}

export function isDropped(queued: Queued, signOut: SignOut): boolean {
  return queued.at <= signOut.time && !isSpared(queued, signOut);
}

/** Deletes what a sign-out drops of a stored queue, and what is too damaged to tell. */
export async function eraseQueued(storage: PersistStorage, signOut: SignOut): Promise<void> {
  const dropped: string[] = [];
  for (const [key, text] of await readEntries(storage, QUEUE)) {
    const queued = decodeQueued(text);
    if (!queued || isDropped(queued, signOut)) dropped.push(key);
  }
  if (dropped.length) await storage.write(deletionsOf(dropped));
}

const signOutsByClient = new WeakMap<Dispatcher, SignOuts>();

export function signOutsOf(dispatcher: Dispatcher): SignOuts {
  return ensure(signOutsByClient, dispatcher, () => new SignOuts(dispatcher));
}

/** Shared by all that one client stores, so that each sign-out resets it once and comes back as no new one. */
export class SignOuts {
  readonly #dispatcher: Dispatcher;
  readonly #seen = new Set<string>();
  readonly #byStorage = new Map<string | PersistStorage, Set<SignOut>>();
  #arriving: SignOut | undefined;
  #last: { readonly resetAt: number; readonly signOut: SignOut } | undefined;

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  /** Those that have come while the client had a storage open. */
  metBy(storage: PersistStorage): Set<SignOut> {
    return ensure(this.#byStorage, storage.name ?? storage, () => new Set());
  }

  /** The one that the store's latest reset stands for. */
  latest(): SignOut {
    const { resetAt } = this.#dispatcher.operations.store.transactions;
    if (this.#last?.resetAt === resetAt) return this.#last.signOut;
    const spares = this.#dispatcher.scope?.resetAt === resetAt ? ownerOf(this.#dispatcher) : undefined;
    const signOut = this.#arriving ?? { id: randomId(8), time: Date.now(), where: "here", spares };
    this.#arriving = undefined;
    this.#last = { resetAt, signOut };
    this.#seen.add(signOut.id);
    return signOut;
  }

  /** Resets the store for another tab's sign-out. */
  follow(signOut: SignOut): void {
    if (this.#seen.has(signOut.id)) return;
    this.#arriving = { ...signOut, where: "elsewhere" };
    this.#dispatcher.store.reset();
  }
}
