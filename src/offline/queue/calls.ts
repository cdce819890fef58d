import type { Dispatcher, Send } from "../../client/requests/dispatcher.ts";
import { mutate } from "../../client/requests/mutation.ts";
import type { MutationSettings } from "../../client/requests/mutation.ts";
import { requestsOf } from "../../client/requests/operation-requests.ts";
import type { ClientRequest } from "../../client/requests/request.ts";
import { handled } from "../../client/result.ts";
import type { Result } from "../../client/types.ts";
import type { AnyDocument } from "../../document/types.ts";
import { TesseraError } from "../../support/errors.ts";
import type { Payload } from "../../transport/types.ts";

export type Ending = readonly Payload[] | TesseraError | "aborted";

/** An ordinary mutation in this tab, whose response is whatever the queue later says. */
export interface HeldCall {
  readonly result: Promise<Result>;
  /** Absent if the call failed before it could be sent. */
  readonly end: ((ending: Ending) => void) | undefined;
}

/**
 * Holds mutations between the client and its transport. So a queued one has the layer, the id swap, the `update` and
 * the rollback of any other, in each tab, whichever of them sends it.
 */
export class HeldCalls {
  /** How many mutations have gone past the queue. */
  direct = 0;
  readonly #dispatcher: Dispatcher;
  /** By the `extensions` that mark a call as held. */
  readonly #responses = new WeakMap<object, (request: ClientRequest) => AsyncGenerator<Payload>>();
  /** Oldest first. */
  readonly #held = new Set<ClientRequest>();

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
    dispatcher.intercept((send): Send => (operation, options, signal) => {
      const respond = options.extensions && this.#responses.get(options.extensions);
      const { latest } = requestsOf(operation);
      if (respond) return respond(latest!);
      // The queue's own tries have no request.
      if (latest && operation.document!.kind === "mutation") this.direct++;
      return send(operation, options, signal);
    });
  }

  /** The server runs the held calls after all that has been sent so far, so that is their place in the write order. */
  depart(): void {
    for (const request of this.#held) request.departAgain();
  }

  hold(mutation: AnyDocument, settings: MutationSettings): HeldCall {
    const extensions = {};
    const controller = new AbortController();
    let end: HeldCall["end"];
    this.#responses.set(extensions, (request) => {
      this.#held.add(request);
      const ended = new Promise<Ending>((resolve) => {
        end = (ending) => {
          this.#held.delete(request);
          if (ending === "aborted") controller.abort();
          resolve(ending);
        };
      });
      return replay(ended);
    });
    const result = mutate(this.#dispatcher, mutation, { ...settings, extensions, signal: controller.signal });
    return { result: handled(result), end };
  }
}

async function* replay(ended: Promise<Ending>): AsyncGenerator<Payload> {
  const ending = await ended;
  if (ending instanceof TesseraError) throw ending;
  if (ending !== "aborted") yield* ending;
}
