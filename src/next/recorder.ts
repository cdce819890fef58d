import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { ClientRequest } from "../client/requests/request.ts";
import { requestsOf } from "../client/requests/operation-requests.ts";
import type { RequestOptions } from "../client/types.ts";
import type { Operation } from "../store/operation.ts";
import { equal } from "../support/json.ts";
import type { Payload } from "../transport/types.ts";
import { afterResponse } from "./request.ts";
import { plainPlan } from "./served-response.ts";
import { nameOf, publicPayload, rejectionIn } from "./wire.ts";
import type { Chain, Handle } from "./wire.ts";

interface Recording {
  readonly options: RequestOptions;
  readonly chain: Chain;
  /** On the store's clock. */
  readonly tick: number;
  /** On the monotonic clock: reading the date would fail a prerender. */
  readonly startedAt: number;
}

/** Records a Server Component client's responses, so that `Preload` and `query` share a request in either order. */
export class Recorder {
  readonly #dispatcher: Dispatcher;
  readonly #recordings = new WeakMap<Operation, Recording>();

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
    dispatcher.intercept((send) => (operation, options, signal) => {
      const payloads = send(operation, options, signal);
      if (operation.document!.kind !== "query") return payloads;
      const [chain, passed] = record(payloads);
      const tick = operation.store.order.tick();
      this.#recordings.set(operation, { options, chain, tick, startedAt: performance.now() });
      afterResponse(() => this.#abort(operation));
      return passed;
    });
  }

  /** The handle of this query's response, which is sent for unless this render already has it. */
  handleOf(operation: Operation, options: RequestOptions): Handle {
    const known = this.#recordings.get(operation);
    const usable =
      known &&
      known.tick > this.#dispatcher.changedAt &&
      equal([known.options.headers, known.options.extensions], [options.headers, options.extensions]);
    if (!usable)
      void requestsOf(operation)
        .follow(new ClientRequest(operation, plainPlan(options)))
        .send();
    const { chain, startedAt } = this.#recordings.get(operation)!;
    return { query: nameOf(operation), chain, sentAt: Date.now() - (performance.now() - startedAt) };
  }

  #abort(operation: Operation): void {
    for (const request of [...requestsOf(operation).open]) request.abort();
  }
}

/** Passes payloads on, and copies them into a chain. */
function record(payloads: AsyncGenerator<Payload>): [Chain, AsyncGenerator<Payload>] {
  let resolve: (link: Awaited<Chain>) => void;
  const extend = (): Chain => new Promise((resolveLink) => (resolve = resolveLink));
  const add = (payload: Payload): void => {
    const json = JSON.stringify(publicPayload(payload));
    const resolveLast = resolve;
    resolveLast({ json, next: extend() });
  };
  async function* pass(): AsyncGenerator<Payload> {
    let started = false;
    try {
      for await (const payload of payloads) {
        add(payload);
        started = true;
        yield payload;
      }
    } catch (error) {
      const rejection = !started && rejectionIn(error);
      if (rejection) add(rejection);
      throw error;
    } finally {
      resolve(null);
    }
  }
  return [extend(), pass()];
}
