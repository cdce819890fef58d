import { createClient } from "tessera-graphql/core";
import type { TransportRequest, Watcher } from "tessera-graphql/core";

/** Lets every pending promise run. It works under fake timers too. */
export async function settle() {
  for (let turn = 0; turn < 30; turn++) await Promise.resolve();
}

/** A request that the test answers by hand. Each call waits until the client has taken the answer in. */
export interface ManualRequest extends TransportRequest {
  /** Sends one payload, as it is. */
  send(this: void, payload: unknown): Promise<void>;
  /** Sends a whole result. */
  respond(data: unknown, rest?: object): Promise<void>;
  end(): Promise<void>;
  fail(error?: unknown): Promise<void>;
}

/** A transport that records its requests. */
export function manualTransport() {
  const requests: ManualRequest[] = [];
  async function* transport(request: TransportRequest) {
    const events: { payload?: any; error?: unknown; done?: boolean }[] = [];
    let wake = () => {};
    const push = (event: (typeof events)[number]) => (events.push(event), wake(), settle());
    requests.push({
      ...request,
      send: (payload) => push({ payload }),
      respond: (data, rest) => push({ payload: { data, ...rest } }),
      end: () => push({ done: true }),
      fail: (error = new Error("offline")) => push({ error }),
    });
    for (;;) {
      if (!events.length) await new Promise<void>((resolve) => (wake = resolve));
      const { payload, error, done } = events.shift()!;
      if (error) throw error;
      if (done) return;
      yield payload;
    }
  }
  return { transport, requests };
}

/** A real client over such a transport. */
export function manualClient(options: object = {}) {
  const { transport, requests } = manualTransport();
  return { client: createClient({ transport, ...options }), requests };
}

/** Subscribes, and keeps every value that the watcher reports. */
export function collect<Value>(watcher: Watcher<Value>) {
  const seen: any[] = [];
  const stop = watcher.subscribe((value) => seen.push(value));
  return { seen, stop, current: (): any => watcher.getSnapshot() };
}
