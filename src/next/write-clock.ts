import type { StoreParts } from "../store/parts.ts";

/** As long as Next keeps a prefetched page. An older response is placed at the start of this span. */
const REMEMBER = 300_000;

/** Keeps apart the responses that fall between the same two ticks. */
const STEP = 2 ** -24;

/** All ticks up to `tick` had passed by `time`. */
interface Mark {
  readonly time: number;
  readonly tick: number;
}

/**
 * Places a response that the server asked for in the browser's write order. The browser hears of it only
 * afterwards, so a flight stays open from the oldest time that it may have to be placed at.
 */
export class WriteClock {
  readonly #store: Pick<StoreParts, "order" | "notifier">;
  readonly #marks: Mark[];
  #placed = 0;
  /** How far the server's clock has been seen to be ahead. */
  #lead = 0;

  constructor(store: Pick<StoreParts, "order" | "notifier">) {
    this.#store = store;
    this.#marks = [{ time: -Infinity, tick: store.order.tick() }];
    store.order.depart(this.#marks[0]!.tick);
    store.notifier.add(this);
  }

  /** The place of a request sent at a time on the server's clock; by default, before the page loaded. */
  place(serverTime = -Infinity): number {
    this.#lead = Math.max(this.#lead, serverTime - Date.now());
    const time = serverTime - this.#lead;
    const { tick } = this.#marks.findLast((mark) => mark.time < time) ?? this.#marks[0]!;
    return tick + ++this.#placed * STEP;
  }

  /** A place before all that `place` gives, for data that any response may write over. */
  first(): number {
    return this.#marks[0]!.tick + STEP / (++this.#placed + 1);
  }

  /** Called by the notification pass that follows every write. */
  notify(): void {
    queueMicrotask(() => {
      const { order, notifier } = this.#store;
      const marks = this.#marks;
      const time = Date.now();
      marks.push({ time, tick: order.tick() });
      notifier.add(this);
      const expired = marks.findIndex((mark) => mark.time >= time - REMEMBER) - 1;
      if (expired < 1) return;
      order.depart(marks[expired]!.tick);
      order.land(marks.splice(0, expired)[0]!.tick);
    });
  }
}
