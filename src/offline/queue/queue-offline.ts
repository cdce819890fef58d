import { dispatcherOfClient } from "../../client/client.ts";
import { isOffline, onFocus, onReconnect } from "../../client/page-events.ts";
import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import { handled } from "../../client/result.ts";
import type { Client, RequestOptions, Result } from "../../client/types.ts";
import type { AnyDocument } from "../../document/types.ts";
import { aborted, failure, messageOf, networkFailure } from "../../support/errors.ts";
import type { TesseraError } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import type { JsonObject } from "../../support/json.ts";
import type { Payload } from "../../transport/types.ts";
import { decodeQueueEntry, encodeQueueEntry } from "../format.ts";
import type { Outcome, QueueEntry, Receipt } from "../format.ts";
import { saversOf } from "../savers.ts";
import { ownerOf, signOutsOf } from "../sign-outs.ts";
import type { SignOut } from "../sign-outs.ts";
import { randomId, reporter } from "../storage.ts";
import { Tabs } from "../tabs.ts";
import type { News } from "../tabs.ts";
import { attempt, isUndecided } from "./attempt.ts";
import { Outbox, swapFor } from "./outbox.ts";
import { Pacer } from "./pacer.ts";
import { creatorsIn } from "./temporary-ids.ts";
import type { OfflineQueue, QueueOptions } from "./types.ts";
import { WaitingList } from "./waiting-list.ts";

/**
 * Makes a queue for mutations that must not be lost with the network. Each shows its optimistic change at once,
 * survives a reload, and is sent in its turn, by one tab, with an idempotency key.
 * Call it after `persist`, and wait for it before the first render. It never rejects.
 * @example
 * const queue = await queueOffline(client, { storage, mutations: { star: { mutation: Star, optimistic } } });
 * queue.mutate("star", { id });
 */
export async function queueOffline<Docs extends Record<string, AnyDocument>>(
  client: Client,
  options: QueueOptions<Docs>,
): Promise<OfflineQueue<Docs>> {
  const queue = new Queue(dispatcherOfClient(client), options as unknown as QueueOptions);
  const { list, pacer } = queue;
  await queue.catchUp();
  const actions: OfflineQueue = {
    mutate: (name, variables?: unknown) => handled(queue.add(name, variables as JsonObject)) as never,
    getSnapshot: () => list.snapshot,
    subscribe(listener) {
      const own: typeof listener = (waiting) => listener(waiting);
      list.listeners.add(own);
      return () => void list.listeners.delete(own);
    },
    retry: () => pacer.retry(),
    discard: (id) => queue.discard(id),
    flush: () => queue.flush(),
    stop: () => queue.stop(),
  };
  return actions as unknown as OfflineQueue<Docs>;
}

function inHeader(key: string): RequestOptions {
  return { headers: { "idempotency-key": key } };
}

function receiptOf({ id, owner }: QueueEntry, outcome: Outcome): Receipt {
  return { id, at: Date.now(), owner, outcome };
}

/**
 * Sends the outbox. The storage is the only truth: a tab takes the lock, reads it, sends the oldest entry, and swaps
 * that for a receipt. A tab that dies in between leaves the entry, which the next one sends with the same key.
 */
class Queue {
  readonly list: WaitingList;
  readonly pacer: Pacer;
  readonly #dispatcher: Dispatcher;
  readonly #options: QueueOptions;
  readonly #outbox: Outbox;
  readonly #tabs: Tabs;
  readonly #stops: (() => void)[];
  #request: AbortController | undefined;
  /** The latest answer, on its way into the storage. */
  #storing: Promise<void> | undefined;
  /** Nothing that was begun before a sign-out may be stored after it. */
  #signOuts = 0;
  #lastAt = 0;

  constructor(dispatcher: Dispatcher, options: QueueOptions) {
    const { storage, reconnect = onReconnect } = options;
    const report = reporter(options.onError);
    this.#dispatcher = dispatcher;
    this.#options = options;
    this.#outbox = new Outbox(storage, report, () => {
      this.#tabs.tell({ kind: "queue changed" });
      this.#follow();
    });
    this.list = new WaitingList(dispatcher, options, this.#outbox, report);
    this.pacer = new Pacer({
      isDue: () => !isOffline() && !!this.list.next(),
      step: () => this.#tabs.alone(() => this.#sendNext()),
    });
    this.#tabs = new Tabs(dispatcher, storage, {
      signedOut: (signOut) => this.#signOut(signOut),
      heard: (news) => void this.#hear(news),
    });
    const scopeListener = { notify: () => this.#follow() };
    dispatcher.afterScope.add(scopeListener);
    this.#stops = [
      reconnect(() => this.pacer.retry()),
      // A tab that was frozen may have missed some news.
      onFocus(() => void this.catchUp()),
      () => dispatcher.afterScope.delete(scopeListener),
    ];
    // The user may have left while the app waited for `persist`, whose erasure may still be under way.
    for (const signOut of signOutsOf(dispatcher).metBy(storage)) this.#signOut(signOut);
  }

  async catchUp(): Promise<void> {
    await this.#outbox.refresh();
    this.#follow();
  }

  async add(name: string, variables: JsonObject = {}): Promise<Result> {
    if (this.pacer.stopped) throw aborted();
    const text = this.#encode(name, variables);
    // This tab too goes by what was stored, which the caller's later changes do not reach.
    const entry = decodeQueueEntry(text)!;
    const result = await this.list.begin(entry, () => {
      void this.#outbox.add(entry.id, text);
      this.#follow();
    });
    // The caller may leave the page now, and the next one would send it again.
    await this.#storing;
    return result;
  }

  discard(id: string): Promise<boolean> {
    return this.#tabs.alone(async () => {
      await this.catchUp();
      const entry = this.list.entries.find((each) => each.id === id);
      if (!entry) return false;
      await this.#settle(receiptOf(entry, { kind: "discarded" }));
      this.pacer.retry();
      return true;
    });
  }

  async flush(): Promise<void> {
    await this.#storing;
    await this.#outbox.flush();
  }

  stop(): void {
    this.pacer.stop();
    this.#request?.abort();
    this.#tabs.leave();
    for (const stop of this.#stops.splice(0)) stop();
    this.list.clear();
  }

  #encode(name: string, variables: JsonObject): string {
    try {
      if (!this.list.definitionOf({ name })) throw new Error("`mutations` has no such name");
      this.#lastAt = Math.max(Date.now(), this.#lastAt + 1, (this.list.entries.at(-1)?.at ?? 0) + 1);
      const entry = { id: randomId(16), at: this.#lastAt, owner: ownerOf(this.#dispatcher), name };
      return encodeQueueEntry({ ...entry, variables: this.list.withRealIds(variables) });
    } catch (cause) {
      const error = failure(
        "DOCUMENT",
        `"${name}" cannot be queued with its variables: ${messageOf(cause)}.`,
        process.env.NODE_ENV !== "production" &&
          "Name it in `mutations`, and give it only JSON values, dates and big integers. Send a file with `client.mutate`.",
        { cause },
      );
      // The caller may ignore the promise.
      if (process.env.NODE_ENV !== "production") console.error(`Tessera: ${name} was not queued.`, error);
      this.#dispatcher.report(error, this.#dispatcher.operations.plain);
      this.#dispatcher.operations.store.notifier.flushSoon();
      throw error;
    }
  }

  #follow(): void {
    if (this.pacer.stopped) return;
    this.list.follow();
    this.pacer.wake();
  }

  async #hear(news: News): Promise<void> {
    if (news.kind === "queue changed") return this.catchUp();
    if (news.kind !== "answered") return;
    // This tab may be reading the entry just now.
    if (!this.list.has(news.id)) await this.catchUp();
    this.list.noteDeparture(news.id);
    await this.list.answer(news.id, news.payloads);
  }

  #signOut(signOut: SignOut): void {
    this.#signOuts++;
    this.#lastAt = Math.max(this.#lastAt, signOut.time);
    // A wrapper might otherwise send it again, with the next user's credentials.
    this.#request?.abort();
    this.#outbox.clear(signOut);
    this.list.clear();
    this.#follow();
    this.pacer.retry();
  }

  /** Must hold the lock. Gives the failure of an entry that stays. */
  async #sendNext(): Promise<TesseraError | undefined> {
    await this.catchUp();
    const entry = this.list.next();
    if (!entry) return undefined;
    const signOuts = this.#signOuts;
    const isWanted = (): boolean => signOuts === this.#signOuts && this.list.has(entry.id);
    const variables = this.list.withRealIds(entry.variables);
    if (creatorsIn(variables).length) return this.#reject(entry, lacksRealId(entry));
    let payloads: Payload[];
    try {
      payloads = await this.#send(entry, variables);
    } catch (thrown) {
      if (!isWanted()) return undefined;
      const error = networkFailure(thrown);
      const { retryWhen = isUndecided } = this.#options;
      if (!(guarded(() => retryWhen(error)) ?? true)) return this.#reject(entry, error);
      this.list.noteFailure(entry.id, error);
      return error;
    }
    if (isWanted()) this.#storing = this.#storeAnswer(entry, payloads);
    await this.#storing;
    return undefined;
  }

  #send(entry: QueueEntry, variables: JsonObject): Promise<Payload[]> {
    const { sendKey = inHeader, timeout = 30_000 } = this.#options;
    const { mutation } = this.list.definitionOf(entry)!;
    const operation = this.#dispatcher.operations.single(mutation, "mutation", variables);
    const { headers, extensions } = sendKey(entry.id);
    this.#request = new AbortController();
    this.list.noteDeparture(entry.id);
    return attempt(
      (signal) => this.#dispatcher.send(operation, { headers, extensions }, signal),
      this.#request,
      timeout,
    ).finally(() => (this.#request = undefined));
  }

  /** The entry leaves the storage no sooner than the saved cache has its answer, so a crash loses neither. */
  async #storeAnswer(entry: QueueEntry, payloads: readonly Payload[]): Promise<void> {
    const signOuts = this.#signOuts;
    this.#tabs.tell({ kind: "answered", id: entry.id, payloads });
    const receipt = receiptOf(entry, { kind: "answered", ids: await this.list.answer(entry.id, payloads) });
    for (const saver of saversOf(this.#dispatcher))
      if (signOuts === this.#signOuts) await saver.flushWith(this.#options.storage, swapFor(receipt));
    // There may be no saver on this storage, or its write may have failed.
    if (signOuts === this.#signOuts) await this.#settle(receipt);
  }

  async #reject(entry: QueueEntry, error: TesseraError): Promise<undefined> {
    await this.#settle(receiptOf(entry, { kind: "rejected", error }));
    return undefined;
  }

  async #settle(receipt: Receipt): Promise<void> {
    await this.#outbox.settle(receipt);
    this.#follow();
  }
}

function lacksRealId({ name }: QueueEntry): TesseraError {
  return failure(
    "MISSING_DATA",
    `"${name}" refers to a row that has no real id.`,
    process.env.NODE_ENV !== "production" &&
      "The mutation that was to create the row was rejected, or does not select the id that its `optimistic` gives.",
  );
}
