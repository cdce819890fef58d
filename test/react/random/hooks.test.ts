// @vitest-environment jsdom
// HOOKS_CASES=5000 runs more seeds, and HOOKS_SEED=17 HOOKS_CASES=1 runs one again.
import { expect, it, vi } from "vitest";
import { Random } from "../../proof/random.ts";
import { captureErrors } from "../../support/react.tsx";
import { captureWarnings } from "../../support/reading.ts";
import { Visit } from "./visit.ts";

// React's scheduler takes its timers when it loads, so it too runs on this clock, and a seed always runs the same way.
// That does without `act`, which never returns while React 19 retries two suspended boundaries in turn.
vi.hoisted(() => vi.useFakeTimers());

const first = Number(process.env.HOOKS_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.HOOKS_CASES ?? 100) }, (_, index) => first + index);

async function expectSoundVisit(seed: number) {
  const logged = [captureErrors(), captureWarnings()];
  Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: false });
  const random = new Random("hooks", seed);
  const visit = new Visit(random);
  try {
    for (let left = 4 + random.below(30); left > 0; left--) await visit.act();
    await visit.recover();
    await visit.checkScreen();
    await visit.checkRequests();
    expect(logged.flat(), "the console").toEqual([]);
  } catch (error) {
    (error as Error).message += `\n${visit.log.join("\n")}`;
    await visit.leave();
    throw error;
  }
}

it.each(seeds)("ends on the server's data, with no request left over: seed %i", expectSoundVisit);

it.fails("sends one request for an invalidation, after a reader with a request id in its headers had a field error", () =>
  expectSoundVisit(21454));
