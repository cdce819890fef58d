import type { Payload } from "../../transport/types.ts";

/** How many payloads of a response are written one by one. Each costs a reader a new array, which adds up in a long one. */
export const ONE_BY_ONE = 64;
/** Bounds the pause that one burst makes. */
const LARGEST_BURST = 2000;
/** In how many microtasks a payload that is there already gets through a transport and its wrappers. */
const PATIENCE = 16;

/** Gives the payloads that arrive together as one list. It never waits for the network, or for a timer. */
export async function* inBursts(payloads: AsyncIterator<Payload>): AsyncGenerator<Payload[]> {
  let burst: Payload[] = [];
  for (;;) {
    const next = payloads.next();
    if (burst.length && (!(await hasPayloadSoon(next)) || burst.length >= LARGEST_BURST)) {
      yield burst;
      burst = [];
    }
    const step = await next;
    if (step.done) return;
    burst.push(step.value);
  }
}

async function hasPayloadSoon(next: Promise<IteratorResult<Payload>>): Promise<boolean> {
  let outcome: boolean | undefined;
  next.then(
    ({ done }) => (outcome = !done),
    () => (outcome = false),
  );
  for (let turn = 0; turn < PATIENCE && outcome === undefined; turn++) await Promise.resolve();
  return !!outcome;
}
