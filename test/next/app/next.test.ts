import { chromium } from "playwright";
import { afterAll, beforeAll, beforeEach, describe } from "vitest";
import { launchOptions } from "../../support/chromium.ts";
import { installExample } from "./build.ts";
import { exampleCases } from "./example-cases.ts";
import { labCases } from "./lab-cases.ts";
import { serve } from "./site.ts";
import type { World } from "./world.ts";

let example: Awaited<ReturnType<typeof installExample>>;

const world = {} as World;

beforeAll(async () => {
  example = await installExample();
  world.api = example.api;
  world.browser = await chromium.launch(launchOptions());
});

beforeEach(() => void (world.api.calls.length = 0));

afterAll(async () => {
  await world.browser?.close();
  world.api?.close();
});

describe.each([false, true])("the production build with cacheComponents: %s", (cacheComponents) => {
  beforeAll(async () => {
    world.site = await serve(await example.build(cacheComponents));
    return world.site.stop;
  });
  exampleCases(world);
  labCases(world, cacheComponents);
});
