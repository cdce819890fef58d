import type { Payload } from "../../transport/types.ts";

/** How many payloads of a response are written one by one. Each costs a reader a new array, which adds up in a long one. */
export const ONE_BY_ONE = 64;
/** Bounds the pause that one burst makes. */
const LARGEST_BURST = 2000;
/** In how many microtasks a payload that is there already gets through a transport and its wrappers. */
const PATIENCE = 16;

/** Looking for company costs a lone payload more than writing it does, so after a look in vain this many go without. */
const REST = 8;

/**
 * Hands on the payloads that arrive together as one list, for as long as `take` wants more.
 * It never waits for the network, or for a timer.
 */
export async function takeInBursts(
  payloads: AsyncIterator<Payload>,
  take: (burst: readonly Payload[]) => boolean,
): Promise<void> {
  let burst: Payload[] = [];
  let resting = 0;
  for (let next = payloads.next(); ;) {
    const step = await next;
    if (step.done) return;
    burst.push(step.value);
    const looks = --resting < 0;
    if (looks) {
      next = payloads.next();
      if ((await hasPayloadSoon(next)) && burst.length < LARGEST_BURST) continue;
      if (burst.length === 1) resting = REST;
    }
    if (!take(burst)) return;
    burst = [];
    if (!looks) next = payloads.next();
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
