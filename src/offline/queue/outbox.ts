import { decodeQueueEntry, decodeReceipt, encodeReceipt, QUEUE, RECEIPT, WAITING } from "../format.ts";
import type { QueueEntry, Receipt } from "../format.ts";
import { isDropped, isSpared } from "../sign-outs.ts";
import type { SignOut } from "../sign-outs.ts";
import { deletionsOf, readEntries, Turns } from "../storage.ts";
import type { Changes, PersistStorage, Report } from "../storage.ts";
import { creatorsIn } from "./temporary-ids.ts";

/** Enough for a tab that was busy to catch up. */
const RECEIPTS_KEPT = 50;

export interface OutboxContents {
  /** Oldest first. */
  readonly entries: readonly QueueEntry[];
  readonly receipts: ReadonlyMap<string, Receipt>;
}

/** One write swaps an entry for its receipt, so no tab finds both or neither. */
export function swapFor(receipt: Receipt): Changes {
  return new Map([
    [RECEIPT + receipt.id, encodeReceipt(receipt)],
    [WAITING + receipt.id, undefined],
  ]);
}

/**
 * The queue as the storage has it, with this tab's changes on top until they are written.
 * So a storage that fails leaves a queue in memory. No method rejects.
 */
export class Outbox {
  readonly #storage: PersistStorage;
  readonly #report: Report;
  readonly #onWritten: () => void;
  readonly #turns = new Turns();
  #stored = new Map<string, string>();
  #unwritten: Changes = new Map();
  /** Each stays until the storage has been searched for what it drops. */
  readonly #signOuts = new Set<SignOut>();
  #decoded = new Map<string, QueueEntry | Receipt | undefined>();

  constructor(storage: PersistStorage, report: Report, onWritten: () => void) {
    this.#storage = storage;
    this.#report = report;
    this.#onWritten = onWritten;
  }

  isSaved(id: string): boolean {
    return !this.#unwritten.has(WAITING + id);
  }

  /** As of the last `refresh`. */
  contents(): OutboxContents {
    const entries: QueueEntry[] = [];
    const receipts = new Map<string, Receipt>();
    const known = this.#decoded;
    this.#decoded = new Map();
    for (const [key, text] of new Map([...this.#stored, ...this.#unwritten])) {
      if (text === undefined) continue;
      const item = known.has(key) ? known.get(key) : this.#decode(key, text);
      this.#decoded.set(key, item);
      if (!item) continue;
      if (!this.#unwritten.has(key) && [...this.#signOuts].some((each) => isDropped(item, each)))
        this.#unwritten.set(key, undefined);
      else if ("outcome" in item) receipts.set(item.id, item);
      else entries.push(item);
    }
    // A storage that is not atomic may have been cut off between the two.
    for (const { id } of entries) if (receipts.has(id)) this.#unwritten.set(WAITING + id, undefined);
    const waiting = entries.filter(({ id }) => !receipts.has(id));
    return { entries: waiting.sort((a, b) => a.at - b.at || (a.id < b.id ? -1 : 1)), receipts };
  }

  add(id: string, text: string): Promise<void> {
    this.#unwritten.set(WAITING + id, text);
    return this.flush();
  }

  settle(receipt: Receipt): Promise<void> {
    const { entries, receipts } = this.contents();
    const needed = new Set(entries.flatMap(({ variables }) => creatorsIn(variables)));
    const old = [...receipts.values()].sort((a, b) => b.at - a.at).slice(RECEIPTS_KEPT - 1);
    for (const { id } of old) if (!needed.has(id)) this.#unwritten.set(RECEIPT + id, undefined);
    for (const [key, text] of swapFor(receipt)) this.#unwritten.set(key, text);
    return this.flush();
  }

  /** Drops all that was queued before a sign-out, in any tab, unless that spares it. */
  clear(signOut: SignOut): void {
    const { entries, receipts } = this.contents();
    const known = deletionsOf([...this.#stored.keys(), ...this.#unwritten.keys()]);
    for (const entry of entries) if (isSpared(entry, signOut)) known.delete(WAITING + entry.id);
    for (const [id, receipt] of receipts) if (isSpared(receipt, signOut)) known.delete(RECEIPT + id);
    this.#unwritten = new Map([...this.#unwritten, ...known]);
    this.#signOuts.add(signOut);
    // At once, since the page may be about to leave. A failure is reported when its turn comes.
    if (known.size) (async () => this.#storage.write(known))().catch(() => {});
    void this.refresh();
  }

  flush(): Promise<void> {
    return this.#turns.take(() => this.#write());
  }

  /** Learns what the other tabs have done. */
  refresh(): Promise<void> {
    return this.#turns.take(async () => {
      const signOuts = [...this.#signOuts];
      try {
        this.#stored = await readEntries(this.#storage, QUEUE);
        this.contents();
        for (const signOut of signOuts) this.#signOuts.delete(signOut);
      } catch (error) {
        this.#report("The queue could not be read", error);
      }
      await this.#write();
    });
  }

  async #write(): Promise<void> {
    const changes = new Map(this.#unwritten);
    if (!changes.size) return;
    try {
      await this.#storage.write(changes);
    } catch (error) {
      return this.#report("The queue could not be saved", error);
    }
    for (const [key, text] of changes) {
      if (text === undefined) this.#stored.delete(key);
      else this.#stored.set(key, text);
      if (this.#unwritten.get(key) === text) this.#unwritten.delete(key);
    }
    this.#onWritten();
  }

  /** Nothing for what a later release has written, which is left to that release. */
  #decode(key: string, text: string): QueueEntry | Receipt | undefined {
    try {
      const isReceipt = key.startsWith(RECEIPT);
      if (!isReceipt && !key.startsWith(WAITING)) return undefined;
      const item = isReceipt ? decodeReceipt(text) : decodeQueueEntry(text);
      if (item && key !== (isReceipt ? RECEIPT : WAITING) + item.id) throw new Error("it has another's key");
      return item;
    } catch (error) {
      this.#report("An entry of the queue is damaged, and is dropped", error);
      this.#unwritten.set(key, undefined);
      return undefined;
    }
  }
}
