import { isHidden } from "../../client/page-events.ts";

/** Milliseconds of work between two pauses. */
const SLICE = 8;

/** Work that may be paused wherever it yields. */
export type Steps<Value> = Generator<void, Value>;

/** Gives the test of whether a slice that begins now is over. A hidden page has nothing to draw, and may be about to close. */
export function startSlice(): () => boolean {
  const end = isHidden() ? Infinity : performance.now() + SLICE;
  return () => performance.now() > end;
}

export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

export async function inSlices<Value>(steps: Steps<Value>): Promise<Value> {
  let isOver = startSlice();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (!isOver()) continue;
    await pause();
    isOver = startSlice();
  }
}

export function atOnce<Value>(steps: Steps<Value>): Value {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
