/** How many steps run between two pauses. A step looks at one record. */
const SLICE = 1500;

/** An answer that takes a walk over the store. It is worked out in slices, so that the page never stands still. */
export class Survey<Value> {
  /** For the present subject, though perhaps from before the store's last change. */
  value: Value | undefined;
  readonly #onAnswer: () => void;
  #subject: unknown;
  #version: unknown;
  #timer: number | undefined;

  constructor(onAnswer: () => void) {
    this.#onAnswer = onAnswer;
  }

  get running(): boolean {
    return this.#timer !== undefined;
  }

  /** A new version waits for the walk under way, or a store that keeps changing would never be answered for. */
  ask(subject: unknown, version: unknown, walk: () => Generator<void, Value>): Value | undefined {
    if (subject !== this.#subject) this.stop();
    if (this.running || version === this.#version) return this.value;
    this.#subject = subject;
    this.#version = version;
    this.#advance(walk());
    return this.value;
  }

  stop(): void {
    window.clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#subject = undefined;
    this.#version = undefined;
    this.value = undefined;
  }

  #advance(steps: Generator<void, Value>): void {
    this.#timer = undefined;
    for (let taken = 0; taken < SLICE; taken++) {
      const step = steps.next();
      if (step.done) return void (this.value = step.value);
    }
    this.#timer = window.setTimeout(() => {
      this.#advance(steps);
      if (!this.running) this.#onAnswer();
    });
  }
}
