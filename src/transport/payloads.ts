import { asyncIteratorOf } from "../support/async-iteration.ts";
import { withErrorList } from "./envelope.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

/** Sends a request, and gives its payloads one by one, whichever of its forms the transport answers in. */
export async function* payloadsOf(transport: Transport, request: TransportRequest): AsyncGenerator<Payload> {
  const started = transport(request);
  // A request sets out in the caller's own tick, with the credentials of that moment.
  const atOnce = asyncIteratorOf(started);
  const answer = atOnce ? started : await started;
  const iterator = atOnce || asyncIteratorOf(answer);
  if (!iterator) return yield withErrorList(answer as Payload);

  // A compiled `for await` would find only the iterators that its own compiler made.
  for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
    let wantsMore = false;
    try {
      yield withErrorList(step.value as Payload);
      wantsMore = true;
    } finally {
      if (!wantsMore) await iterator.return?.();
    }
  }
}
