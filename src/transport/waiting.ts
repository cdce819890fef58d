import { aborted } from "../support/errors.ts";

/** `setTimeout` fires at once for anything longer. */
export const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Waits for a promise, or rejects with `ABORTED` as soon as the signal fires. */
export function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(aborted(signal.reason));
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void promise.then(resolve, reject).then(() => signal.removeEventListener("abort", abort));
  });
}

/** Waits, and leaves no timer behind if the signal fires. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, Math.min(milliseconds, LONGEST_TIMEOUT));
  });
  return unlessAborted(elapsed, signal).finally(() => clearTimeout(timer));
}
