/**
 * Whom a server's work is for.
 * - `visit`: one visitor, now.
 * - `prerender`: later visitors too, as in a build or a cached function.
 * - `rehearsal`: nobody. A development server is checking the page.
 */
export type Occasion = "visit" | "prerender" | "rehearsal";

/** What a framework adds to server rendering. */
export interface Host {
  /** Asked as each query sets out on a server. It calls `abort` once nobody can want the answer. */
  attend(abort: () => void): Occasion | Promise<Occasion>;
  /** The error that the framework threw to steer, such as a redirect, if that is what caused this one. */
  steeringIn(error: unknown): unknown;
}

/** A host that knows of a visitor's leaving only by a signal. */
export function plainHost(signal?: AbortSignal): Host {
  const aborts = new Set<() => void>();
  signal?.addEventListener("abort", () => aborts.forEach((abort) => abort()), { once: true });
  return {
    attend(abort) {
      if (signal?.aborted) queueMicrotask(abort);
      else aborts.add(abort);
      return "visit";
    },
    steeringIn: () => undefined,
  };
}
