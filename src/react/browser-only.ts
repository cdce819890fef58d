import { AWAITED } from "../client/result.ts";
import { failure } from "../support/errors.ts";
import { constant } from "./source.ts";

/** What a server shows for a query that only the browser may send, if its reader does not suspend. */
export const WAITING = /* @__PURE__ */ constant(AWAITED);

/** Thrown on a server, it makes React send the nearest fallback and render that boundary in the browser. */
export function leftToBrowser(): Error {
  const error = failure(
    "ABORTED",
    "A query with `ssr: false` is left to the browser, in the nearest <Suspense>.",
  );
  // With these marks, React 19.3 and Next.js know that it is meant, and log nothing.
  return Object.assign(error, {
    [Symbol.for("react.recoverable")]: true,
    digest: "BAILOUT_TO_CLIENT_SIDE_RENDERING",
  });
}
