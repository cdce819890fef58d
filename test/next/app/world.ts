import type { Browser } from "playwright";
import type { installExample } from "./build.ts";
import type { serve } from "./site.ts";

export interface World {
  api: Awaited<ReturnType<typeof installExample>>["api"];
  browser: Browser;
  site: Awaited<ReturnType<typeof serve>>;
}
