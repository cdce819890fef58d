import { handled } from "../client/result.ts";
import type { Payload } from "../transport/types.ts";
import { publicPayload } from "./wire.ts";
import type { Chain } from "./wire.ts";

/** Makes a chain, link by link. */
export class ChainWriter {
  #resolve!: (link: Awaited<Chain>) => void;
  #reject!: (error: unknown) => void;
  readonly chain = this.#extend();

  add(payload: Payload): void {
    const json = JSON.stringify(publicPayload(payload));
    const resolve = this.#resolve;
    resolve({ json, next: this.#extend() });
  }

  end(): void {
    this.#resolve(null);
  }

  steer(error: unknown): void {
    this.#reject(error);
  }

  #extend(): Chain {
    return handled(
      new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
      }),
    );
  }
}
