import type { Transport, TransportRequest } from "./types.ts";

/**
 * Chooses between two transports for each request.
 * @example
 * const transport = split(({ kind }) => kind === "subscription", webSocket(socket), http({ url: "/graphql" }));
 */
export function split(
  test: (request: TransportRequest) => boolean,
  whenTrue: Transport,
  otherwise: Transport,
): Transport {
  return (request) => (test(request) ? whenTrue : otherwise)(request);
}
