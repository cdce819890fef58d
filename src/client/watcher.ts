import type { Timer } from "../support/timers.ts";
import type { Cache } from "../store/cache.ts";
import { guarded } from "./engine.ts";
import type { SubscribeOptions, Watcher } from "./types.ts";

interface Observer<Value> {
  next?(value: Value): void;
  complete?(): void;
}

/** It has no listener once it has unsubscribed. */
interface Subscriber<Value> {
  listener: ((value: Value) => void) | undefined;
}

/** The stream side of a watcher: its subscribers, their pacing, iteration and RxJS. */
export abstract class BaseWatcher<Value> implements Watcher<Value> {
  protected readonly cache: Cache;
  /** Usually one, and a list is the smallest way to hold that. */
  #subscribers: Subscriber<Value>[] | undefined;
  #delivered: Value | undefined;

  constructor(cache: Cache) {
    this.cache = cache;
  }

  protected abstract compute(): Value;
  protected abstract start(): void;
  protected abstract stop(): void;

  /** No value will follow this one. */
  protected isLast(_value: Value): boolean {
    return false;
  }

  /** The store was emptied. */
  restart(): void {
    this.cache.queue.add(this);
  }

  get active(): boolean {
    return !!this.#subscribers;
  }

  // Bound functions take less room than closures, and a page has thousands of watchers.
  readonly getSnapshot: Watcher<Value>["getSnapshot"] = this.compute.bind(this);
  readonly subscribe: Watcher<Value>["subscribe"] = this.listen.bind(this);

  private listen(listener: (value: Value) => void, options?: SubscribeOptions): () => void {
    const pacer = options && pace(listener, options);
    const subscriber: Subscriber<Value> = { listener: pacer?.push ?? listener };
    if (this.#subscribers) this.#subscribers.push(subscriber);
    else {
      this.#subscribers = [subscriber];
      this.start();
      this.#delivered = this.compute();
    }
    return () => {
      if (!subscriber.listener) return;
      const subscribers = this.#subscribers!;
      subscriber.listener = undefined;
      pacer?.cancel();
      subscribers.splice(subscribers.indexOf(subscriber), 1);
      if (subscribers.length) return;
      this.#subscribers = this.#delivered = undefined;
      this.stop();
    };
  }

  notify(): void {
    if (!this.#subscribers) return;
    const value = this.compute();
    if (value === this.#delivered) return;
    this.#delivered = value;
    for (const subscriber of this.#subscribers.slice()) guarded(() => subscriber.listener?.(value));
  }

  /** Gives the current value, then each change. */
  #observe(observer: Observer<Value>): () => void {
    let previous: Value | undefined;
    const deliver = (value: Value): void => {
      if (value === previous) return;
      observer.next?.((previous = value));
      if (!this.isLast(value)) return;
      unsubscribe();
      observer.complete?.();
    };
    const unsubscribe = this.subscribe(deliver);
    deliver(this.compute());
    return unsubscribe;
  }

  /** Where RxJS looks for an observable, so that `from(watcher)` lets go as soon as it is unsubscribed. */
  [(Symbol as { observable?: symbol }).observable ?? "@@observable"](): object {
    return { subscribe: (observer: Observer<Value>) => ({ unsubscribe: this.#observe(observer) }) };
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<Value> {
    const values: Value[] = [];
    const readers: ((step: IteratorResult<Value>) => void)[] = [];
    let done = false;
    let unsubscribe: (() => void) | undefined;
    const drain = (): void => {
      while (readers.length && (values.length || done)) {
        readers.shift()!(
          values.length ? { done: false, value: values.shift()! } : { done: true, value: undefined },
        );
      }
    };
    const complete = (): void => ((done = true), drain());
    const next = (): Promise<IteratorResult<Value>> =>
      new Promise((resolve) => {
        readers.push(resolve);
        if (!done)
          unsubscribe ??= this.#observe({ next: (value) => (values.push(value), drain()), complete });
        drain();
      });
    return {
      next,
      return() {
        unsubscribe?.();
        values.length = 0;
        complete();
        return next();
      },
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }
}

/** Delays values for a listener. The last one always gets through. */
function pace<Value>(
  listener: (value: Value) => void,
  { throttle, debounce }: SubscribeOptions,
): { push: (value: Value) => void; cancel(): void } {
  let held: [Value] | undefined;
  let quiet: Timer | undefined;
  let closed: Timer | undefined;
  function release(): void {
    if (!held || closed) return;
    const [value] = held;
    held = undefined;
    if (throttle) closed = setTimeout(() => ((closed = undefined), release()), throttle);
    guarded(() => listener(value));
  }
  const offer = (value: Value): void => ((held = [value]), release());
  return {
    push(value) {
      clearTimeout(quiet);
      if (debounce) quiet = setTimeout(() => offer(value), debounce);
      else offer(value);
    },
    cancel() {
      clearTimeout(quiet);
      clearTimeout(closed);
    },
  };
}
