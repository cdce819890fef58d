import { emulateDefer } from "tessera-graphql/core";
import type { Transport } from "tessera-graphql/core";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { seeds } from "../proof/random.ts";
import { chosenFeatures } from "./features.ts";
import { simulate } from "./history.ts";
import { report, shrink } from "./shrink.ts";
import { useWorldTimers } from "./world.ts";
import type { Settings } from "./world.ts";

const BATCH = 100;

/** The simulated server knows both directives. Under another name, one that gets through makes its request invalid. */
function emulation(transport: Transport): Transport {
  return emulateDefer((request) =>
    transport({ ...request, query: request.query!.replace(/@(defer|stream)/, "@unknown_$1") }),
  );
}

/** Every seed runs on each. One with `wrap` puts a transport wrapper between the client and the network. */
const SETUPS: Record<string, Settings> = {
  "every feature": { features: chosenFeatures(), everyTime: true },
  "some of the features": { features: chosenFeatures() },
  "every feature and emulateDefer": { features: chosenFeatures(), everyTime: true, wrap: emulation },
  "some features and emulateDefer": { features: chosenFeatures(), wrap: emulation },
};

beforeAll(useWorldTimers);
afterAll(() => void vi.useRealTimers());

/** Histories that are too rare for the first seeds to meet: borrowed pages, collected ones, and broken streams. */
const RARE_SEEDS = [30692, 30861, 30878, 44091, 50067, 50525];
const all = [...seeds(200), ...(process.env.PROOF_CASES ? [] : RARE_SEEDS)];

for (const [name, settings] of Object.entries(SETUPS)) {
  for (let at = 0; at < all.length; at += BATCH) {
    const batch = all.slice(at, at + BATCH);
    it(`keeps every list exact with ${name}, from seed ${batch[0]} to ${batch.at(-1)}`, async () => {
      for (const seed of batch) {
        const history = await simulate(seed, settings);
        if (history.violation) expect.fail(`Seed ${seed}, ${report(await shrink(history))}`);
      }
    }, 120_000);
  }
}

it.fails.each([
  [40181, "every feature", "pages back from a page that is empty, and so has no cursor"],
  [42133, "every feature", "settles two readers of one list within three rounds of repairs"],
  [43008, "some of the features", "keeps the error of a failed list whose stored rows have all been removed"],
])("in history %i with %s, %s", async (seed, setup) => {
  expect((await simulate(seed, SETUPS[setup]!)).violation).toBeUndefined();
});
