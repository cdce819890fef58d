import type { Dispatcher } from "../client/requests/dispatcher.ts";

/** As long as Next keeps a prefetched page. An older response is placed at the start of this span. */
const REMEMBER = 300_000;

/** The longest that a response is taken to be on its way. One that seems older may have been misjudged. */
const LONGEST_WAY = 30_000;

/** Two estimates of the offset that differ by more than this cannot both be good. */
const TOLERANCE = 500;

/** Keeps apart the responses that fall between the same two ticks. */
const STEP = 2 ** -24;

/** All ticks up to `tick` had passed by `time`. */
interface Mark {
  readonly time: number;
  readonly tick: number;
}

/** A response's place in the write order. */
export interface Placement {
  readonly sentAt: number;
  /** It may in truth be newer than the writes that it loses to. */
  readonly unsure?: boolean;
}

/**
 * Who asked for a response that is older than all that this store does. A later kind wins over an earlier one.
 * - `copy`: nobody. It repeats what others brought.
 * - `anonymous`: a hook on the server, or a prerender. It may have lacked the visitor's cookies.
 * - `preload`: a loader or a Server Component.
 */
const RANKS = { copy: 0, anonymous: 0.25, preload: 0.5 } as const;

/**
 * Places a response that the server asked for in a store's write order. The store hears of it only afterwards,
 * so a flight stays open from the oldest time that it may have to be placed at.
 *
 * It never reads the browser's date. Whatever the server stamps has happened by the time it arrives, so each stamp
 * bounds the offset between the server's clock and `performance.now()`. The best bound errs by one trip from the
 * server, and a mutation whose answer came within that time was carried out before the query anyway.
 */
export class WriteClock {
  readonly #dispatcher: Dispatcher;
  readonly #marks: Mark[];
  #placed = 0;
  /** The least that the offset can be, and what the start of the response suggests. */
  #bound = -Infinity;
  #likely = -Infinity;
  /** Requests from before this time were sent while the offset was unknown. */
  #knownSince = -Infinity;

  constructor(dispatcher: Dispatcher) {
    const { order } = dispatcher.operations.store;
    this.#dispatcher = dispatcher;
    this.#marks = [{ time: -Infinity, tick: order.tick() }];
    order.depart(this.#marks[0]!.tick);
  }

  /** Begins to note when writes happen, which `place` needs. */
  start(): void {
    this.#dispatcher.operations.store.notifier.add(this);
  }

  /** Takes note that the server's clock has shown a time by `seenBy`, and probably by `likely`. */
  observe(serverTime: number, seenBy: number, likely = Infinity): void {
    this.#bound = Math.max(this.#bound, serverTime - seenBy);
    this.#likely = Math.max(this.#likely, serverTime - likely);
  }

  get #offset(): number {
    return Math.max(this.#bound, this.#likely);
  }

  /** The place of a response from before the page loaded. */
  early(kind: keyof typeof RANKS): Placement {
    const distance = ++this.#placed * STEP;
    // Copies count down from the next rank, so that none writes over an earlier one.
    const step = kind === "copy" ? RANKS.anonymous - distance : distance;
    return { sentAt: this.#marks[0]!.tick + RANKS[kind] + step };
  }

  /** The place of a request that was sent at a time on the server's clock, or at none that is known. */
  place(serverTime: number | undefined): Placement {
    if (serverTime === undefined) return { ...this.early("anonymous"), unsure: true };
    const now = performance.now();
    if (serverTime - now > this.#offset + TOLERANCE) this.#knownSince = now;
    this.observe(serverTime, now);
    const time = serverTime - this.#offset;
    const earliest = this.#tickAt(now - LONGEST_WAY);
    const { changedAt, operations } = this.#dispatcher;
    const mayHaveRaced =
      time <= this.#knownSince + 1 && Math.max(changedAt, operations.store.transactions.resetAt) > earliest;
    const tick = mayHaveRaced ? Math.min(earliest, this.#tickAt(time)) : this.#tickAt(time);
    const inDoubt = this.#likely > this.#bound + TOLERANCE;
    return { sentAt: this.after(tick), unsure: mayHaveRaced || inDoubt || !this.isRecent(serverTime) };
  }

  isRecent(serverTime: number | undefined): boolean {
    return serverTime !== undefined && performance.now() - (serverTime - this.#offset) < LONGEST_WAY;
  }

  /** A place between a tick and the next. */
  after(tick: number): number {
    return tick + RANKS.preload + ++this.#placed * STEP;
  }

  /** Called by the notification pass that follows every write. */
  notify(): void {
    queueMicrotask(() => {
      const { order, notifier } = this.#dispatcher.operations.store;
      const marks = this.#marks;
      const time = performance.now();
      marks.push({ time, tick: order.tick() });
      notifier.add(this);
      const expired = marks.findIndex((mark) => mark.time >= time - REMEMBER) - 1;
      if (expired < 1) return;
      order.depart(marks[expired]!.tick);
      order.land(marks.splice(0, expired)[0]!.tick);
    });
  }

  #tickAt(time: number): number {
    return (this.#marks.findLast((mark) => mark.time <= time) ?? this.#marks[0]!).tick;
  }
}
