import type { Payload, Transport, TransportRequest } from "./types.ts";

/** Sends a request, and gives its payloads one by one, whichever of its forms the transport answers in. */
export async function* payloadsOf(transport: Transport, request: TransportRequest): AsyncGenerator<Payload> {
  const answer = await transport(request);
  if (Symbol.asyncIterator in Object(answer)) yield* answer as AsyncIterable<Payload>;
  else yield answer;
}
