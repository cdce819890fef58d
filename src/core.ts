export { createClient } from "./client/client.ts";
export { fingerprint, fragmentEquals } from "./client/equality.ts";
export type {
  Client,
  ClientOptions,
  DataResult,
  FetchPolicy,
  FragmentState,
  MutationOptions,
  QueryActions,
  QueryOptions,
  Result,
  SubscriptionOptions,
  Watcher,
  WatchOptions,
} from "./client/types.ts";
export { gql } from "./document/parse.ts";
export type { SchemaModule } from "./document/schema-module.ts";
export type { AnyDocument, ResultOf, TypedDocument, VariablesOf } from "./document/types.ts";
export type { Scalar } from "./document/variables.ts";
export { keyOf, withKeys } from "./store/keys.ts";
export { asFragment, asType } from "./store/narrowing.ts";
export type { FieldPolicy } from "./store/options.ts";
export { sameRefs } from "./store/same-refs.ts";
export type { Snapshot } from "./store/snapshot.ts";
export type { ListEditor, Store } from "./store/store.ts";
export { TesseraError, type GraphQLFormattedError, type TesseraErrorCode } from "./support/errors.ts";
export { auth, type AuthOptions } from "./transport/auth.ts";
export { http, type HttpOptions } from "./transport/http.ts";
export { persistedQueries, type PersistedQueriesOptions } from "./transport/persisted-queries.ts";
export { retry, type RetryOptions } from "./transport/retry.ts";
export { split } from "./transport/split.ts";
export type { Payload, Transport, TransportRequest } from "./transport/types.ts";
export { webSocket, type WebSocketClient } from "./transport/web-socket.ts";
