export interface Listener {
  notify(): void;
}

/** Collects the listeners that a change concerns, and tells each of them once, after the change is whole. */
export class Notifier {
  readonly #queue = new Set<Listener>();
  #holds = 0;
  #scheduled = false;

  add(listener: Listener): void {
    this.#queue.add(listener);
  }

  /** Runs `work` with no notification pass in it. */
  hold<Value>(work: () => Value): Value {
    this.#holds++;
    try {
      return work();
    } finally {
      this.#holds--;
    }
  }

  /** A write made by a listener joins the pass that is running. */
  flush(): void {
    if (this.#holds || !this.#queue.size) return;
    this.hold(() => {
      for (const listener of this.#queue) {
        this.#queue.delete(listener);
        listener.notify();
      }
    });
  }

  /** Runs `work`, which may be during a render, and tells its listeners a moment later. */
  postpone(work: () => void): void {
    this.hold(work);
    this.flushSoon();
  }

  /** Runs `work`, and tells the listeners that are then due only when the returned function is called. */
  withhold(work: () => void): () => void {
    this.hold(work);
    const withheld = [...this.#queue];
    this.#queue.clear();
    return () => {
      for (const listener of withheld) this.add(listener);
      this.flush();
    };
  }

  /** For a change that may happen during a render, when React must not hear of it yet. */
  flushSoon(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    queueMicrotask(() => {
      this.#scheduled = false;
      this.flush();
    });
  }
}
