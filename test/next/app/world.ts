import { chromium, type Browser } from "playwright";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { launchOptions } from "../../support/chromium.ts";
import { installExample } from "./build.ts";
import type { serve } from "./site.ts";

type Example = Awaited<ReturnType<typeof installExample>>;

export interface World {
  example: Example;
  api: Example["api"];
  browser: Browser;
  site: Awaited<ReturnType<typeof serve>>;
}

/** One installed app, API and browser for all tests of a file. Each build of it sets `site`. */
export function setUpWorld(versions?: Record<string, string>): World {
  const world = {} as World;
  beforeAll(async () => {
    world.example = await installExample(versions);
    world.api = world.example.api;
    world.browser = await chromium.launch(launchOptions());
  });
  beforeEach(() => world.api.reset());
  afterAll(async () => {
    await world.browser?.close();
    world.api?.close();
  });
  return world;
}
