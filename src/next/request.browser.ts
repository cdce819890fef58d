// package.json puts this file in the place of request.ts, which keeps `next/server` out of browser bundles.
import type { Occasion } from "../ssr/host.ts";

export async function connection(): Promise<void> {}

export async function attend(_abort: () => void): Promise<Occasion> {
  return "visit";
}
