import type { TesseraError } from "../../support/errors.ts";
import { later } from "../../support/timers.ts";
import type { Timer } from "../../support/timers.ts";
import { requestedWait } from "../../transport/retry.ts";

const FIRST_DELAY = 1000;
const LONGEST_DELAY = 30_000;
/** The most that a `Retry-After` is granted. */
const LONGEST_REQUESTED = 3_600_000;

export interface Work {
  isDue(): boolean;
  /** Gives the failure, if there is one to wait out. Never rejects. */
  step(): Promise<TesseraError | undefined>;
}

/** Takes one step after another while there is work, and rests longer after each failure. */
export class Pacer {
  readonly #work: Work;
  /** While `resting`, a timer is set for the next try. */
  #state: "idle" | "working" | "resting" | "stopped" = "idle";
  #timer: Timer | undefined;
  #failures = 0;
  /** Counts the signs that the network is back, so that one which comes during a failing step is not lost. */
  #retries = 0;

  constructor(work: Work) {
    this.#work = work;
  }

  get stopped(): boolean {
    return this.#state === "stopped";
  }

  /** There may be new work. */
  wake(): void {
    if (this.#state === "idle" && this.#work.isDue()) void this.#step();
  }

  /** The reason for the failures may have passed. */
  retry(): void {
    this.#retries++;
    this.#failures = 0;
    this.#endRest();
  }

  stop(): void {
    this.#state = "stopped";
    clearTimeout(this.#timer);
  }

  async #step(): Promise<void> {
    const retries = this.#retries;
    this.#state = "working";
    const error = await this.#work.step();
    if (this.stopped) return;
    if (error && retries === this.#retries) return this.#rest(error);
    this.#failures = 0;
    this.#state = "idle";
    this.wake();
  }

  #rest(error: TesseraError): void {
    const backoff = Math.min(FIRST_DELAY * 2 ** this.#failures++, LONGEST_DELAY) * (1 - Math.random() / 2);
    const requested = Math.min(requestedWait(error), LONGEST_REQUESTED);
    this.#state = "resting";
    this.#timer = later(() => this.#endRest(), Math.max(backoff, requested));
  }

  #endRest(): void {
    clearTimeout(this.#timer);
    if (this.#state === "resting") this.#state = "idle";
    this.wake();
  }
}
