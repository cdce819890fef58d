import type { StoreParts } from "../../store/parts.ts";
import type { Listener } from "../../store/records/notifier.ts";
import { ASYNC_ITERATOR } from "../../support/async-iteration.ts";
import type { TesseraError } from "../../support/errors.ts";
import { guarded } from "../../support/guarded.ts";
import type { SubscribeOptions, Watcher } from "../types.ts";
import { iterate } from "./iterate.ts";
import type { Observer } from "./iterate.ts";
import { paced } from "./pace.ts";

/** One function may be subscribed twice, so each time has an object of its own. */
interface Subscriber<Value> {
  readonly listener: (value: Value) => void;
}

/** The stream side of a watcher: it runs from its first subscriber to its last, and tells them of each new value. */
export abstract class BaseWatcher<Value> implements Watcher<Value>, Listener {
  protected readonly store: StoreParts;
  /** Nearly always one. */
  #subscribers: Subscriber<Value> | Set<Subscriber<Value>> | undefined;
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
    return this.#subscribers instanceof Set ? this.#subscribers.size : Number(this.active);
  }

  // A page has thousands of watchers. Bound functions take less room than closures, and a `#` method would add a field.
  readonly getSnapshot: Watcher<Value>["getSnapshot"] = this.compute.bind(this);
  readonly subscribe: Watcher<Value>["subscribe"] = this.listen.bind(this);

  private listen(listener: (value: Value) => void, options?: SubscribeOptions): () => void {
    if (options) return paced(this.subscribe, listener, options);
    const subscriber = { listener };
    const others = this.#subscribers;
    if (others) this.#subscribers = (others instanceof Set ? others : new Set([others])).add(subscriber);
    else {
      this.#subscribers = subscriber;
      this.start();
      this.#delivered = this.compute();
    }
    return this.remove.bind(this, subscriber);
  }

  private has(subscriber: Subscriber<Value>): boolean {
    const all = this.#subscribers;
    return all instanceof Set ? all.has(subscriber) : all === subscriber;
  }

  private remove(subscriber: Subscriber<Value>): void {
    const all = this.#subscribers;
    if (!this.has(subscriber)) return;
    if (all instanceof Set && all.size > 1) return void all.delete(subscriber);
    this.#subscribers = undefined;
    this.#delivered = undefined;
    this.stop();
  }

  notify(): void {
    if (!this.#subscribers) return;
    const value = this.compute();
    if (value === this.#delivered) return;
    this.#delivered = value;
    const all = this.#subscribers;
    for (const subscriber of all instanceof Set ? [...all] : [all]) {
      if (this.has(subscriber)) guarded(() => subscriber.listener(value));
    }
  }

  /** Gives the current value, then each change. */
  private observe(observer: Observer<Value>): () => void {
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
    return { subscribe: (observer: Observer<Value>) => ({ unsubscribe: this.observe(observer) }) };
  }

  [ASYNC_ITERATOR](): AsyncIterableIterator<Value> {
    return iterate((observer) => this.observe(observer));
  }
}
