export { createClient } from "./client/client.ts";
export { fingerprint, fragmentEquals } from "./client/equality.ts";
export type { EventSubscriber } from "./client/page-events.ts";
export { refetchOn, type RefetchOnOptions } from "./client/refetch-on.ts";
export type {
  Client,
  ClientOptions,
  DataResult,
  FetchPolicy,
  FragmentState,
  MutationOptions,
  QueryActions,
  QueryOptions,
  RefetchOptions,
  Result,
  SubscriptionActions,
  SubscriptionOptions,
  SubscriptionResult,
  Watcher,
  WatchOptions,
} from "./client/types.ts";
export { gql } from "./document/parse.ts";
export type { SchemaModule } from "./document/schema-module.ts";
export type { AnyDocument, KeyFields, ResultOf, TypedDocument, VariablesOf } from "./document/types.ts";
export type { Scalar } from "./document/variables.ts";
export { emulateDefer, type EmulateDeferOptions } from "./emulation/emulate-defer.ts";
export { observe } from "./observe/observe.ts";
export type { ClientEvent, RequestCause } from "./observe/types.ts";
export { keyOf, withKeys } from "./store/results/keys.ts";
export { asFragment, asType } from "./store/results/narrowing.ts";
export { offsetPages, type OffsetPagesOptions } from "./plan/offset-pages.ts";
export type { FieldPolicy } from "./plan/options.ts";
export { sameRefs } from "./store/results/same-refs.ts";
export { toInput } from "./store/results/to-input.ts";
export type { Snapshot } from "./store/snapshot/format.ts";
export type { ListEditor, Store } from "./store/types.ts";
export { TesseraError, type GraphQLFormattedError, type TesseraErrorCode } from "./support/errors.ts";
export { auth, type AuthOptions } from "./transport/auth.ts";
export { http, type HttpOptions } from "./transport/http.ts";
export { persistedQueries, type PersistedQueriesOptions } from "./transport/persisted-queries.ts";
export { retry, type RetryOptions } from "./transport/retry.ts";
export { split } from "./transport/split.ts";
export type { Payload, Transport, TransportRequest } from "./transport/types.ts";
export { webSocket, type WebSocketClient, type WebSocketOptions } from "./transport/web-socket.ts";
