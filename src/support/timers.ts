export type Timer = ReturnType<typeof setTimeout>;

/** A timer for housekeeping: it does not keep a Node process alive. */
export function later(task: () => void, delay: number): Timer {
  const timer = setTimeout(task, delay);
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
