import type { Host } from "../ssr/host.ts";
import { attend } from "./request.ts";

/**
 * Next steers with errors whose digest is a constant, such as `NEXT_REDIRECT;…`. Any other digest is a hash.
 * `unstable_rethrow` would tell too, but a package that imports it does not build in a Route Handler.
 */
const STEERING = /^[A-Z]+(_[A-Z]+)+(;|$)/;

function steeringIn(error: unknown, depth = 0): unknown {
  if (typeof error !== "object" || !error || depth > 8) return undefined;
  const { digest, cause } = error as { digest?: unknown; cause?: unknown };
  return typeof digest === "string" && STEERING.test(digest) ? error : steeringIn(cause, depth + 1);
}

export const NEXT: Host = { attend, steeringIn: (error) => steeringIn(error) };
