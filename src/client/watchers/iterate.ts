import { ASYNC_ITERATOR } from "../../support/async-iteration.ts";

export interface Observer<Value> {
  next?(value: Value): void;
  complete?(): void;
}

/** Iterates over what `observe` pushes. It starts with the first call of `next`, and lets go on `return`. */
export function iterate<Value>(
  observe: (observer: Observer<Value>) => () => void,
): AsyncIterableIterator<Value> {
  const values: Value[] = [];
  const readers: ((step: IteratorResult<Value>) => void)[] = [];
  let done = false;
  let stop: (() => void) | undefined;

  function drain(): void {
    while (readers.length && (values.length || done)) {
      const read = readers.shift()!;
      read(values.length ? { done: false, value: values.shift()! } : { done: true, value: undefined });
    }
  }

  const observer = {
    next(value: Value): void {
      values.push(value);
      drain();
    },
    complete(): void {
      done = true;
      drain();
    },
  };

  function next(): Promise<IteratorResult<Value>> {
    return new Promise((resolve) => {
      readers.push(resolve);
      if (!done) stop ??= observe(observer);
      drain();
    });
  }

  return {
    next,
    return() {
      stop?.();
      values.length = 0;
      observer.complete();
      return next();
    },
    [ASYNC_ITERATOR]() {
      return this;
    },
  };
}
