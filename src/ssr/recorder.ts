import type { Dispatcher } from "../client/requests/dispatcher.ts";
import { requestsOf, sameOptions } from "../client/requests/operation-requests.ts";
import { ClientRequest } from "../client/requests/request.ts";
import type { RequestOptions } from "../client/types.ts";
import type { Operation } from "../store/operation.ts";
import type { Payload } from "../transport/types.ts";
import { ChainWriter } from "./chain.ts";
import type { Host } from "./host.ts";
import { plainPlan } from "./served-response.ts";
import { nameOf, rejectionIn, serverTime } from "./wire.ts";
import type { Chain, PreloadHandle } from "./wire.ts";

interface Recording {
  readonly options: RequestOptions;
  readonly chain: Chain;
  /** On the store's clock, and by `serverTime`. */
  readonly tick: number;
  readonly sentAt: number;
}

/** Records the responses of a server's client, so that a handle and `query` share a request in either order. */
export class Recorder {
  /** When it was made, by `serverTime`: none of its data is older. Absent once any may be kept for later visitors. */
  since: number | undefined = serverTime();
  readonly #dispatcher: Dispatcher;
  readonly #host: Host;
  readonly #recordings = new WeakMap<Operation, Recording>();

  constructor(dispatcher: Dispatcher, host: Host) {
    this.#dispatcher = dispatcher;
    this.#host = host;
    dispatcher.intercept((send) => (operation, options, signal) => {
      const payloads = send(operation, options, signal);
      if (operation.document!.kind !== "query") return this.#pass(operation, payloads);
      const writer = new ChainWriter();
      const tick = operation.store.order.tick();
      this.#recordings.set(operation, { options, chain: writer.chain, tick, sentAt: serverTime() });
      // A transport may take its time to notice the signal.
      signal.addEventListener("abort", () => queueMicrotask(() => writer.end()));
      void Promise.resolve(host.attend(() => this.#abort(operation))).then((occasion) => {
        if (occasion !== "visit") this.since = undefined;
      });
      return this.#pass(operation, payloads, writer);
    });
  }

  /** The handle of this query's response, which is sent for unless the client already has it. */
  handleOf(operation: Operation, options: RequestOptions): PreloadHandle {
    const known = this.#recordings.get(operation);
    const usable = known && known.tick > this.#dispatcher.changedAt && sameOptions(known.options, options);
    return usable ? handleFrom(operation, known) : this.send(operation, options)[0];
  }

  send(operation: Operation, options: RequestOptions): [PreloadHandle, ClientRequest] {
    const request = requestsOf(operation).follow(new ClientRequest(operation, plainPlan(options)));
    void request.send();
    return [handleFrom(operation, this.#recordings.get(operation) ?? localRecording()), request];
  }

  /** Passes payloads on, and copies them into a chain. */
  async *#pass(
    operation: Operation,
    payloads: AsyncGenerator<Payload>,
    writer?: ChainWriter,
  ): AsyncGenerator<Payload> {
    let started = false;
    try {
      for await (const payload of payloads) {
        writer?.add(payload);
        started = true;
        yield payload;
      }
    } catch (error) {
      const steering = this.#host.steeringIn(error);
      const rejection = !started && rejectionIn(error);
      if (steering) {
        writer?.steer(steering);
        // It is no failure, so `onError` must not hear of it. The caller finds it as the cause.
        this.#abort(operation, steering);
      } else if (rejection) writer?.add(rejection);
      throw error;
    } finally {
      writer?.end();
    }
  }

  #abort(operation: Operation, reason?: unknown): void {
    // Or a reader that waits for a part would send it again.
    requestsOf(operation).offline = true;
    for (const request of [...this.#dispatcher.open]) {
      if (request instanceof ClientRequest && request.operation === operation) request.abort(reason);
    }
  }
}

function handleFrom(
  operation: Operation,
  { chain, sentAt }: Pick<Recording, "chain" | "sentAt">,
): PreloadHandle {
  return { query: nameOf(operation), chain, sentAt };
}

/** A query of only `@client` fields never reaches the transport. */
function localRecording(): Pick<Recording, "chain" | "sentAt"> {
  const writer = new ChainWriter();
  writer.add({ data: {} });
  writer.end();
  return { chain: writer.chain, sentAt: serverTime() };
}
