import type { StoreParts } from "../../store/parts.ts";
import type { Listener } from "../../store/records/notifier.ts";
import { ASYNC_ITERATOR } from "../../support/async-iteration.ts";
import type { TesseraError } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import type { SubscribeOptions, Watcher } from "../types.ts";
import { iterate } from "./iterate.ts";
import type { Observer } from "./iterate.ts";
import { Pacer } from "./pace.ts";

/** It has no listener once it has unsubscribed. */
interface Subscriber<Value> {
  listener: ((value: Value) => void) | undefined;
}

/** The stream side of a watcher: it runs from its first subscriber to its last, and tells them of each new value. */
export abstract class BaseWatcher<Value> implements Watcher<Value>, Listener {
  protected readonly store: StoreParts;
  /** Usually one, and a list is the smallest way to hold that. */
  #subscribers: Subscriber<Value>[] | undefined;
  #delivered: Value | undefined;

  constructor(store: StoreParts) {
    this.store = store;
  }

  protected abstract compute(): Value;
  protected abstract start(): void;
  protected abstract stop(): void;

  /** No value will follow this one. */
  protected isLast(_value: Value): boolean {
    return false;
  }

  /** The store was emptied. With `halt`, that was the answer to this failure, and starting again would only repeat it. */
  storeEmptied(_halt: TesseraError | undefined): void {
    this.store.notifier.add(this);
  }

  get active(): boolean {
    return !!this.#subscribers;
  }

  protected get subscriberCount(): number {
    return this.#subscribers?.length ?? 0;
  }

  // Bound functions take less room than closures, and a page has thousands of watchers.
  readonly getSnapshot: Watcher<Value>["getSnapshot"] = this.compute.bind(this);
  readonly subscribe: Watcher<Value>["subscribe"] = this.listen.bind(this);

  private listen(listener: (value: Value) => void, options?: SubscribeOptions): () => void {
    const pacer = options && new Pacer(listener, options);
    const subscriber: Subscriber<Value> = { listener: pacer?.push ?? listener };
    if (this.#subscribers) this.#subscribers.push(subscriber);
    else {
      this.#subscribers = [subscriber];
      this.start();
      this.#delivered = this.compute();
    }
    return () => {
      pacer?.cancel();
      this.#remove(subscriber);
    };
  }

  #remove(subscriber: Subscriber<Value>): void {
    if (!subscriber.listener) return;
    const subscribers = this.#subscribers!;
    subscriber.listener = undefined;
    subscribers.splice(subscribers.indexOf(subscriber), 1);
    if (subscribers.length) return;
    this.#subscribers = undefined;
    this.#delivered = undefined;
    this.stop();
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
      previous = value;
      observer.next?.(value);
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

  [ASYNC_ITERATOR](): AsyncIterableIterator<Value> {
    return iterate((observer) => this.#observe(observer));
  }
}
