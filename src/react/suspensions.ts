import { ensure } from "../support/collections.ts";

/** For how many milliseconds an outcome waits for the render that it is meant for. */
export const AWAIT_RENDER = 1000;

/** For how many milliseconds a failure that was thrown is thrown again. React takes less to commit its boundary. */
export const RETHROW = 500;

/**
 * The promises that one client's hooks have thrown. React gives no sign when it abandons a render, nor when a
 * boundary tries again, so only time can tell another attempt at one render from a later visit.
 */
export class Suspensions {
  readonly #promises = new Map<object, Promise<void>>();
  /** When one last settled, and when the oldest of those that settled with it began. By `performance.now()`. */
  #settled = { at: -Infinity, since: Infinity };

  has(key: object): boolean {
    return this.#promises.has(key);
  }

  /** The one promise to throw for something, until `wait` has settled. */
  suspend(key: object, wait: () => Promise<unknown>): Promise<void> {
    return ensure(this.#promises, key, () => {
      const since = performance.now();
      const done = (): void => {
        const at = performance.now();
        const recent = at - this.#settled.at < RETHROW;
        this.#settled = { at, since: recent ? Math.min(since, this.#settled.since) : since };
        this.#promises.delete(key);
      };
      return wait().then(done, done);
    });
  }

  /**
   * Whether this may still be the render that was last attempted at `seenAt`: that was a moment ago,
   * or something which may have held it up since has just settled.
   */
  isSameRender(seenAt: number, within: number): boolean {
    const now = performance.now();
    const { at, since } = this.#settled;
    return now - seenAt < within || (now - at < within && since < seenAt + within);
  }
}
