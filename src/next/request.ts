import { after } from "next/server.js";
import type { Occasion } from "../ssr/host.ts";

export { connection } from "next/server.js";

/** What Next is doing, as far as it matters here. */
interface Work {
  readonly type?: string;
  readonly phase?: string;
}

type WorkStorage = { getStore(): Work | undefined } | undefined;

/**
 * Next's public API tells a visit from a prerender only by making the route dynamic, so this looks inside.
 * Bundlers leave the import alone, and a release of Next without the module still builds.
 */
const storage: Promise<WorkStorage> = /* @__PURE__ */ (async () => {
  try {
    // oxlint-disable-next-line no-restricted-imports -- The one exception, which may fail.
    const module: unknown = await import(
      /* webpackIgnore: true */ /* turbopackIgnore: true */ "next/dist/server/app-render/work-unit-async-storage.external.js"
    );
    return (module as { workUnitAsyncStorage?: WorkStorage }).workUnitAsyncStorage;
  } catch {
    return undefined;
  }
})();

/** Says whom this work is for. If it is the render of one visitor's page, `abort` runs when that is over. */
export async function attend(abort: () => void): Promise<Occasion> {
  const work = (await storage)?.getStore();
  if (!work?.type) return process.env.NEXT_PHASE === "phase-production-build" ? "prerender" : "visit";
  if (work.type === "request") {
    if (work.phase === "render") afterResponse(abort);
    return "visit";
  }
  // These serve later visitors too, and may outlive the response that set them off.
  return process.env.NODE_ENV !== "production" && work.type.endsWith("-client") ? "rehearsal" : "prerender";
}

/** Runs `task` when the response has been sent, or the visitor has disconnected. */
function afterResponse(task: () => void): void {
  try {
    after(task);
  } catch {
    // Some hosts do not offer `after`. Requests there run to their end.
  }
}
