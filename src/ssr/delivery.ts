import { networkFailure } from "../support/errors.ts";
import { later } from "../support/timers.ts";
import type { Host } from "./host.ts";
import type { ServedResponse } from "./served-response.ts";
import type { Chain } from "./wire.ts";

/** For how many milliseconds the screen is kept from data that a transition is about to show. */
const AWAIT_COMMIT = 300;

/** Where a delivery's payloads go. */
export interface Recipient {
  readonly served: ServedResponse;
  /** No more will come from the server. */
  finish(): void;
}

/** Reads a chain once, and writes its payloads to a store: again from the first, if that is emptied for its own user. */
export class Delivery<To extends Recipient = Recipient> {
  /** Absent if the response belongs to the time before a reset. */
  recipient: To | undefined;
  readonly #host: Host;
  readonly #payloads: string[] = [];
  #end: { readonly error?: unknown } | undefined;
  /** While the readers on screen are not to hear of its payloads, what will tell them. */
  #withheld: (() => void)[] | undefined;

  constructor(chain: Chain, host: Host, first?: string) {
    this.#host = host;
    if (first) this.#payloads.push(first);
    void this.#read(chain);
  }

  /** Writes what has come so far at once, and the rest as it comes. */
  to(recipient: To | undefined): void {
    this.recipient = recipient;
    for (const json of this.#payloads) this.#write(json);
    if (this.#end) this.#close(this.#end.error);
  }

  /**
   * Keeps its payloads from the readers on screen until `reveal`. React shows a store's change at once, so the data
   * would otherwise show for a moment beneath the optimistic state that the transition is about to end.
   */
  withhold(): void {
    this.#withheld = [];
  }

  /** The render that brought it has committed, or is taking too long. */
  reveal(): void {
    const withheld = this.#withheld;
    this.#withheld = undefined;
    withheld?.forEach((tell) => tell());
  }

  /** The first link is written in a later microtask, so this may start during a render. */
  async #read(chain: Chain): Promise<void> {
    try {
      // A cache that keeps JSON leaves an empty object in the place of a promise.
      for (let link = await chain; link?.json; link = await link.next) {
        this.#payloads.push(link.json);
        this.#write(link.json);
      }
      this.#end = {};
    } catch (error) {
      this.#end = { error };
    }
    this.#close(this.#end.error);
  }

  #write(json: string): void {
    const request = this.recipient?.served.request;
    if (!request) return;
    const receive = (): void => request.receive(JSON.parse(json));
    const count = this.#withheld?.push(request.operation.store.notifier.withhold(receive));
    if (!count) receive();
    else if (count === 1) later(() => this.reveal(), AWAIT_COMMIT);
  }

  /** Any other error means that the page's connection broke, which is one more early end. */
  #close(error: unknown): void {
    if (error && this.#host.steeringIn(error)) this.recipient?.served.request.fail(networkFailure(error));
    else this.recipient?.finish();
  }
}
