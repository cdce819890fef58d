export { TesseraError } from "./support/errors.ts";
export { http, type HttpOptions } from "./transport/http.ts";
export { auth, type AuthOptions } from "./transport/auth.ts";
export { persistedQueries, type PersistedQueriesOptions } from "./transport/persisted-queries.ts";
export { retry, type RetryOptions } from "./transport/retry.ts";
export { split } from "./transport/split.ts";
export { webSocket, type WebSocketClient } from "./transport/web-socket.ts";
export type { Payload, Transport, TransportRequest } from "./transport/types.ts";
