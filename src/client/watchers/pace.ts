import { guarded } from "../../support/guarded.ts";
import type { Timer } from "../../support/timers.ts";
import type { SubscribeOptions } from "../types.ts";

/** Subscribes a listener whose values are delayed. The last one always gets through. */
export function paced<Value>(
  subscribe: (listener: (value: Value) => void) => () => void,
  listener: (value: Value) => void,
  options: SubscribeOptions,
): () => void {
  const pacer = new Pacer(listener, options);
  const unsubscribe = subscribe(pacer.push);
  return () => {
    pacer.cancel();
    unsubscribe();
  };
}

class Pacer<Value> {
  readonly #listener: (value: Value) => void;
  readonly #options: SubscribeOptions;
  #held: { readonly value: Value } | undefined;
  #debounce: Timer | undefined;
  #throttle: Timer | undefined;

  constructor(listener: (value: Value) => void, options: SubscribeOptions) {
    this.#listener = listener;
    this.#options = options;
  }

  readonly push = (value: Value): void => {
    const { debounce } = this.#options;
    clearTimeout(this.#debounce);
    if (debounce) this.#debounce = setTimeout(() => this.#offer(value), debounce);
    else this.#offer(value);
  };

  cancel(): void {
    clearTimeout(this.#debounce);
    clearTimeout(this.#throttle);
  }

  #offer(value: Value): void {
    this.#held = { value };
    if (!this.#throttle) this.#release();
  }

  #release(): void {
    const held = this.#held;
    const { throttle } = this.#options;
    this.#held = undefined;
    this.#throttle = held && throttle ? setTimeout(() => this.#release(), throttle) : undefined;
    if (held) guarded(() => this.#listener(held.value));
  }
}
