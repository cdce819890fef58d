import { dispatcherOfClient } from "../../client/client.ts";
import { isOffline, onFocus, onReconnect } from "../../client/page-events.ts";
import type { Dispatcher } from "../../client/requests/dispatcher.ts";
import { handled } from "../../client/result.ts";
import type { Client, RequestOptions, Result } from "../../client/types.ts";
import type { AnyDocument } from "../../document/types.ts";
import { aborted, failure, messageOf, networkFailure } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import type { JsonObject } from "../../support/json.ts";
import { later } from "../../support/timers.ts";
import type { Timer } from "../../support/timers.ts";
import type { Envelope } from "../../transport/envelope.ts";
import { requestedWait } from "../../transport/retry.ts";
import { decodeQueueEntry, encodeQueueEntry } from "../format.ts";
import type { Outcome, QueueEntry } from "../format.ts";
import { randomId, reporter } from "../storage.ts";
import { Tabs } from "../tabs.ts";
import { attempt, isUndecided } from "./attempt.ts";
import { Outbox } from "./outbox.ts";
import { creatorsIn, realIdsIn } from "./temporary-ids.ts";
import type { OfflineQueue, QueueOptions } from "./types.ts";
import { WaitingList } from "./waiting-list.ts";

const FIRST_DELAY = 1000;
const LONGEST_DELAY = 30_000;
/** The most that a `Retry-After` is granted. */
const LONGEST_REQUESTED = 3_600_000;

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
  const { list, outbox } = queue;
  await queue.catchUp();
  const actions: OfflineQueue = {
    mutate: (name, variables?: unknown) => handled(queue.add(name, variables as JsonObject)) as never,
    getSnapshot: () => list.snapshot,
    subscribe(listener) {
      const own: typeof listener = (waiting) => listener(waiting);
      list.listeners.add(own);
      return () => void list.listeners.delete(own);
    },
    retry: () => queue.retry(),
    discard: (id) => queue.discard(id),
    flush: () => outbox.flush(),
    stop: () => queue.stop(),
  };
  return actions as unknown as OfflineQueue<Docs>;
}

function inHeader(key: string): RequestOptions {
  return { headers: { "idempotency-key": key } };
}

/**
 * Sends the outbox. The storage is the only truth: a tab takes the lock, reads it, sends the oldest entry, and swaps
 * that for a receipt. A tab that dies in between leaves the entry, which the next one sends with the same key.
 */
class Queue {
  readonly outbox: Outbox;
  readonly list: WaitingList;
  readonly #dispatcher: Dispatcher;
  readonly #options: QueueOptions;
  readonly #tabs: Tabs;
  readonly #stops: (() => void)[];
  /** While `resting`, a timer is set for the next try. */
  #state: "idle" | "sending" | "resting" | "stopped" = "idle";
  #timer: Timer | undefined;
  #failures = 0;
  /** Counts the signs that the network is back, so that one which comes during a failing request is not lost. */
  #wakes = 0;
  #request: AbortController | undefined;
  #lastAt = 0;

  constructor(dispatcher: Dispatcher, options: QueueOptions) {
    const { storage, reconnect = onReconnect } = options;
    const report = reporter(options.onError);
    this.#dispatcher = dispatcher;
    this.#options = options;
    this.outbox = new Outbox(storage, report, () => {
      this.#tabs.tell("queue changed");
      this.#follow();
    });
    this.list = new WaitingList(dispatcher, options, this.outbox, report);
    this.#tabs = new Tabs(dispatcher, storage, {
      signedOut: ({ time }) => this.#signOut(time),
      heard: (news) => news === "queue changed" && void this.catchUp(),
    });
    // A tab that was frozen may have missed some news.
    this.#stops = [reconnect(() => this.retry()), onFocus(() => void this.catchUp())];
    // The user may have left while the app waited for `persist`, whose erasure may still be under way.
    const { lastSignOut } = this.#tabs;
    if (lastSignOut) this.#signOut(lastSignOut.time);
  }

  async catchUp(): Promise<void> {
    await this.outbox.refresh();
    this.#follow();
    this.#wake();
  }

  async add(name: string, variables: JsonObject = {}): Promise<Result> {
    if (this.#state === "stopped") throw aborted();
    const text = this.#encode(name, variables);
    // This tab too goes by what was stored, which the caller's later changes do not reach.
    const entry = decodeQueueEntry(text)!;
    return this.list.begin(entry, () => {
      void this.outbox.add(entry.id, text);
      this.#follow();
      this.#wake();
    });
  }

  retry(): void {
    this.#wakes++;
    this.#failures = 0;
    clearTimeout(this.#timer);
    if (this.#state === "resting") this.#state = "idle";
    this.#wake();
  }

  discard(id: string): Promise<boolean> {
    return this.#tabs.alone(async () => {
      await this.outbox.refresh();
      this.#follow();
      if (!this.list.has(id)) return false;
      await this.#settle(id, { kind: "discarded" });
      this.retry();
      return true;
    });
  }

  stop(): void {
    this.#state = "stopped";
    clearTimeout(this.#timer);
    this.#request?.abort();
    this.#tabs.leave();
    for (const stop of this.#stops.splice(0)) stop();
    this.list.clear();
  }

  #encode(name: string, variables: JsonObject): string {
    try {
      if (!this.list.definitionOf({ name })) throw new Error("`mutations` has no such name");
      this.#lastAt = Math.max(Date.now(), this.#lastAt + 1, (this.list.entries.at(-1)?.at ?? 0) + 1);
      const entry = { id: randomId(16), at: this.#lastAt, name, variables: this.list.withRealIds(variables) };
      return encodeQueueEntry(entry);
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
    if (this.#state !== "stopped") this.list.follow();
  }

  #signOut(time: number): void {
    this.#lastAt = Math.max(this.#lastAt, time);
    // A wrapper might otherwise send it again, with the next user's credentials.
    this.#request?.abort();
    this.outbox.clear(time);
    this.list.clear();
    this.retry();
  }

  /** The oldest entry, other than those which only another release of the app can send, and those which need their rows. */
  #next(): QueueEntry | undefined {
    const passed = new Set<string>();
    for (const entry of this.list.entries) {
      if (this.list.definitionOf(entry) && !creatorsIn(entry.variables).some((id) => passed.has(id)))
        return entry;
      passed.add(entry.id);
    }
    return undefined;
  }

  #wake(): void {
    if (this.#state !== "idle" || isOffline() || !this.#next()) return;
    this.#state = "sending";
    void this.#tabs
      .alone(() => this.#sendNext())
      .then((delay) => {
        if (this.#state === "stopped") return;
        this.#state = delay ? "resting" : "idle";
        if (!delay) return this.#wake();
        this.#timer = later(() => {
          this.#state = "idle";
          this.#wake();
        }, delay);
      });
  }

  /** Must hold the lock. Gives the milliseconds to wait before the next try. */
  async #sendNext(): Promise<number> {
    await this.outbox.refresh();
    this.#follow();
    const entry = this.#next();
    if (!entry) return 0;
    const wakes = this.#wakes;
    let outcome: Outcome;
    try {
      outcome = await this.#send(entry);
    } catch (thrown) {
      const error = networkFailure(thrown);
      const { retryWhen = isUndecided } = this.#options;
      if (!this.list.has(entry.id)) return 0;
      if (guarded(() => retryWhen(error)) ?? true) {
        this.list.noteFailure(entry.id, error);
        if (wakes !== this.#wakes) return 0;
        const backoff = Math.min(FIRST_DELAY * 2 ** this.#failures++, LONGEST_DELAY);
        return Math.max(backoff * (1 - Math.random() / 2), Math.min(requestedWait(error), LONGEST_REQUESTED));
      }
      outcome = { kind: "rejected", error };
    }
    this.#failures = 0;
    // After a sign-out, nothing of it may be stored.
    if (this.list.has(entry.id)) await this.#settle(entry.id, outcome);
    return 0;
  }

  async #send(entry: QueueEntry): Promise<Outcome> {
    const { sendKey = inHeader, timeout = 30_000 } = this.#options;
    const variables = this.list.withRealIds(entry.variables);
    if (creatorsIn(variables).length) {
      const error = failure(
        "MISSING_DATA",
        `"${entry.name}" refers to a row that has no real id.`,
        process.env.NODE_ENV !== "production" &&
          "The mutation that was to create the row was rejected, or does not select the id that its `optimistic` gives.",
      );
      return { kind: "rejected", error };
    }
    const { mutation } = this.list.definitionOf(entry)!;
    const operation = this.#dispatcher.operations.single(mutation, "mutation", variables);
    const { headers, extensions } = sendKey(entry.id);
    this.#request = new AbortController();
    this.list.noteDeparture(entry.id);
    const payloads = await attempt(
      (signal) => this.#dispatcher.send(operation, { headers, extensions }, signal),
      this.#request,
      timeout,
    ).finally(() => (this.#request = undefined));
    const guess = guarded(() => this.list.guessOf(entry));
    return { kind: "answered", payloads, ids: realIdsIn(entry.id, guess, (payloads[0] as Envelope).data) };
  }

  async #settle(id: string, outcome: Outcome): Promise<void> {
    await this.outbox.settle({ id, at: Date.now(), outcome });
    this.#follow();
  }
}
