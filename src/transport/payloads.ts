import { asyncIteratorOf } from "../support/async-iteration.ts";
import { withErrorList } from "./envelope.ts";
import type { Payload, Transport, TransportRequest } from "./types.ts";

/** Sends a request, and gives its payloads one by one, whichever of its forms the transport answers in. */
export async function* payloadsOf(transport: Transport, request: TransportRequest): AsyncGenerator<Payload> {
  const answer = await transport(request);
  const iterator = asyncIteratorOf(answer);
  if (!iterator) return yield withErrorList(answer);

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
