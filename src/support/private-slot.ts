/** A constructor that returns its argument lets a subclass add a private field to any object. */
export class Existing {
  constructor(object: object) {
    return object;
  }
}

export interface PrivateSlot<Value> {
  /** Nothing for a value that was never given one. */
  get(this: void, holder: unknown): Value | undefined;
  /** Once for each object. */
  set(this: void, holder: object, value: Value): void;
}

/**
 * Attaches a value to objects that know nothing of it, as a `WeakMap` does, at a fraction of the cost.
 * No comparison, copy or serializer sees it.
 */
export function privateSlot<Value>(): PrivateSlot<Value> {
  class Slot extends Existing {
    readonly #value: Value;

    constructor(holder: object, value: Value) {
      super(holder);
      this.#value = value;
    }

    static get(this: void, holder: unknown): Value | undefined {
      return typeof holder === "object" && holder !== null && #value in holder ? holder.#value : undefined;
    }
  }
  return { get: Slot.get, set: (holder, value) => new Slot(holder, value) };
}
