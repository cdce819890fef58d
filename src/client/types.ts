import type {
  AnyDocument,
  Checked,
  DataOf,
  Expected,
  ResultOf,
  VariablesArgument,
  VariablesOf,
  VariablesOption,
  FragmentVariables,
  RefOf,
} from "../document/types.ts";
import type { StoreOptions } from "../plan/options.ts";
import type { Store } from "../store/types.ts";
import type { GraphQLFormattedError, TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import type { HttpOptions } from "../transport/http.ts";
import type { Transport } from "../transport/types.ts";

/**
 * The state of an operation.
 * @example const { data, status, errors }: Result = client.watch(Shelf).getSnapshot();
 */
export interface Result<Data = Record<string, unknown>> {
  readonly data: Data | undefined;
  /** `idle`: skipped. `partial`: deferred or streamed parts are still to come. */
  readonly status: "idle" | "pending" | "partial" | "complete" | "failed";
  /** `cache` until a response has answered. */
  readonly source: "cache" | "network";
  readonly fetching: boolean;
  /** The field errors beside the data; empty if none. */
  readonly errors: readonly GraphQLFormattedError[];
  /** Why it failed. */
  readonly error: TesseraError | undefined;
  /** The server's. */
  readonly extensions: Record<string, unknown> | undefined;
}

/**
 * A result that is sure to have data.
 * @example const load = (): Promise<DataResult<ResultOf<typeof Shelf>>> => client.query(Shelf);
 */
export interface DataResult<Data> extends Result<Data> {
  readonly data: Data;
}

/**
 * The state of a fragment on one object. `errors` are the field errors of its own fields.
 * @example if (state.status === "ready") draw(state.data);
 */
export type FragmentState<Data = Record<string, unknown>> = {
  readonly errors: readonly GraphQLFormattedError[];
} & (
  | { readonly status: "pending"; readonly data: undefined; readonly error: undefined }
  | { readonly status: "ready"; readonly data: Data; readonly error: undefined }
  | { readonly status: "failed"; readonly data: undefined; readonly error: TesseraError }
);

/** Paces one listener, in milliseconds. It always gets the final value. */
export interface SubscribeOptions {
  readonly throttle?: number;
  readonly debounce?: number;
}

/**
 * A value that changes. It starts with its first subscriber and lets go with its last.
 * `for await` and RxJS `from` begin with the current value.
 * @example for await (const { data } of client.watch(Shelf)) console.log(data);
 */
export interface Watcher<Value> extends AsyncIterable<Value> {
  /** The same object until something changes. */
  readonly getSnapshot: () => Value;
  /** Reports changes only, and returns the function that unsubscribes. */
  readonly subscribe: (listener: (value: Value) => void, options?: SubscribeOptions) => () => void;
}

/**
 * What `refetch` takes.
 * @example const keepPlace: RefetchOptions = { pages: "all" };
 */
export interface RefetchOptions {
  /** `all` loads as many rows again as each paged list has, and swaps them in at once. */
  readonly pages?: "first" | "all";
}

/** The form with no argument comes last, so that the function can be an event handler, or be given by a mock. */
type Refetch<Data> = ((options: RefetchOptions) => Promise<DataResult<Data>>) &
  (() => Promise<DataResult<Data>>);

/**
 * The state of a subscription. `fetching` is true while it is open, or trying to be.
 * @example const badge = ({ reconnecting }: SubscriptionResult) => (reconnecting ? "Offline" : "Live");
 */
export interface SubscriptionResult<Data = Record<string, unknown>> extends Result<Data> {
  /** The connection was lost, and the transport is trying again. */
  readonly reconnecting: boolean;
}

/**
 * What `subscribe` and `useSubscription` give beside the result.
 * @example <button onClick={restart}>Reconnect</button>
 */
export interface SubscriptionActions {
  /** Opens the subscription again, whether it is open, has ended or has failed. */
  readonly restart: () => void;
}

/**
 * What `watch` and `useQuery` give beside the result. Their promises may be ignored: the watcher reports a failure too.
 * @example <button onClick={() => refetch()}>Refresh</button>
 */
export interface QueryActions<Data, Variables> {
  /** Sends the query again, and starts its paged lists afresh. The data stays readable meanwhile. */
  readonly refetch: Refetch<Data>;
  /** Sends it with some variables changed, for `@connection`, `offsetPages` or `merge` to join the page to its list. */
  readonly fetchMore: (options: { readonly variables: Partial<Variables> }) => Promise<DataResult<Data>>;
}

/**
 * `cache-first` fetches unless the store has it all; `cache-only` fails on a miss.
 * @example useQuery(Shelf, { fetchPolicy: "cache-and-network" })
 */
export type FetchPolicy = "cache-first" | "cache-and-network" | "network-only" | "cache-only";

/** What every operation takes. Requests that differ in these are not shared. */
export interface RequestOptions {
  readonly headers?: Record<string, string>;
  readonly extensions?: Record<string, unknown>;
}

/**
 * What `query` and `preload` take beside the variables.
 * @example const fresh: QueryOptions = { fetchPolicy: "network-only" };
 */
export interface QueryOptions extends RequestOptions {
  readonly fetchPolicy?: FetchPolicy;
}

/**
 * What `watch` takes beside the variables.
 * @example const live: WatchOptions = { pollInterval: 5000 };
 */
export interface WatchOptions extends QueryOptions {
  /** Refetches every so many milliseconds, while the page is visible. */
  readonly pollInterval?: number;
}

export interface WatchSettings extends WatchOptions {
  readonly variables?: JsonObject;
}

interface Abortable {
  /** Ends the promise with `ABORTED`. What has arrived stays cached. */
  readonly signal?: AbortSignal;
}

/**
 * What `subscribe` takes beside the variables.
 * @example client.subscribe(Arrived, { update: (store, data) => store.list(store.root, "emails").prepend(data.email) })
 */
export interface SubscriptionOptions<Doc> extends RequestOptions {
  /** Makes the changes that the data does not make by itself, such as adding a row to a list. */
  readonly update?: (store: Store, data: ResultOf<Doc>) => void;
}

/**
 * What `mutate` takes beside the variables.
 * @example client.mutate(Star, { variables: { id }, optimistic: { star: { __typename: "Email", id, starred: true } } })
 */
export interface MutationOptions<Doc> extends SubscriptionOptions<Doc>, Abortable {
  /**
   * The expected response, with which `update` runs too, or a function that edits the store.
   * It is applied again whenever the data beneath it changes, and removed when the mutation settles.
   */
  readonly optimistic?: Expected<DataOf<Doc>> | ((store: Store) => void);
}

export interface ClientBehavior {
  /** Sees each failed request or part once, for logging. Aborts are not failures. */
  readonly onError?: (
    error: TesseraError,
    operation: { readonly operationName: string | undefined; readonly variables: Record<string, unknown> },
  ) => void;
}

/**
 * The options of `createClient`: those of `http` or a `transport`, and those of the store.
 * @example const options: ClientOptions = { url: "/graphql", maxAge: 60_000 };
 */
export type ClientOptions = StoreOptions &
  ClientBehavior &
  ((HttpOptions & { readonly transport?: undefined }) | { readonly transport: Transport });

/**
 * Sends operations, and keeps their data in its store.
 * @example const client: Client = createClient({ url: "/graphql" });
 */
export interface Client {
  readonly store: Store;
  /**
   * Resolves after the last part, with any field errors beside the data.
   * Rejects when there is no data, or the response breaks off.
   * @example const { data } = await client.query(Shelf, { variables: { id: "1" } });
   */
  query<Doc extends AnyDocument>(
    this: void,
    query: Doc,
    ...options: VariablesArgument<Doc, QueryOptions & Abortable>
  ): Promise<DataResult<ResultOf<Doc>>>;
  /**
   * Follows a query. Nothing is sent before the first subscriber.
   * @example const stop = client.watch(Shelf).subscribe(({ data }) => draw(data));
   */
  watch<Doc extends AnyDocument>(
    this: void,
    query: Doc,
    ...options: VariablesArgument<Doc, WatchOptions>
  ): Watcher<Result<ResultOf<Doc>>> & QueryActions<ResultOf<Doc>, VariablesOf<Doc>>;
  /**
   * Follows a fragment on an object that spreads it, or on `{ __typename, ...key fields }`.
   * @example client.watchFragment(Reviews, book).subscribe(({ status }) => console.log(status));
   */
  watchFragment<Doc extends AnyDocument, Ref extends object>(
    this: void,
    fragment: Doc,
    ref: Checked<Ref, Doc>,
  ): Watcher<FragmentState<ResultOf<Doc>>>;
  /**
   * Fetches a fragment on one object again, with some of its arguments or variables changed.
   * Resolves with a ref that reads it with those; the given ref keeps its own.
   * @example const top = await client.refetchFragment(Comments, post, { variables: { sort: "TOP" } });
   */
  refetchFragment<Doc extends AnyDocument, Ref extends object>(
    this: void,
    fragment: Doc,
    ref: Checked<Ref, Doc>,
    options?: RequestOptions & { readonly variables?: FragmentVariables<Doc> },
  ): Promise<RefOf<Ref>>;
  /**
   * With `wait`, the promise resolves when the first payload is in the store, or the request has failed. It never rejects.
   * @example const loader = ({ params }) => client.preload(Shelf, { variables: params, wait: true });
   */
  preload<Doc extends AnyDocument>(
    this: void,
    query: Doc,
    options: QueryOptions & VariablesOption<Doc> & { readonly wait: true },
  ): Promise<void>;
  /**
   * Starts a query, so that a later `useQuery` finds it under way or done.
   * @example <a onMouseEnter={() => client.preload(Shelf, { variables: { id } })} />
   */
  preload<Doc extends AnyDocument>(
    this: void,
    query: Doc,
    ...options: VariablesArgument<Doc, QueryOptions & { readonly wait?: boolean }>
  ): void;
  /**
   * Sends a mutation, and resolves with its own response once that is in the store.
   * @example await client.mutate(Archive, { variables: { id }, update: (store) => store.evict(email) });
   */
  mutate<Doc extends AnyDocument>(
    this: void,
    mutation: Doc,
    ...options: VariablesArgument<Doc, MutationOptions<Doc>>
  ): Promise<DataResult<ResultOf<Doc>>>;
  /**
   * Follows a subscription, whose events go through the store. `fetching` is true while it is open.
   * @example for await (const { data } of client.subscribe(ReviewAdded)) console.log(data);
   */
  subscribe<Doc extends AnyDocument>(
    this: void,
    subscription: Doc,
    ...options: VariablesArgument<Doc, SubscriptionOptions<Doc>>
  ): Watcher<SubscriptionResult<ResultOf<Doc>>> & SubscriptionActions;
  /**
   * Loads the next page of a `@connection` field, if there is one. `count` defaults to the query's page size.
   * @example await client.loadNext(data.books, 20);
   */
  loadNext(this: void, connection: object, count?: number): Promise<void>;
  /**
   * As `loadNext`, backwards.
   * @example await client.loadPrevious(data.messages);
   */
  loadPrevious(this: void, connection: object, count?: number): Promise<void>;
  /**
   * Forgets failed parts, and queries that failed into an error boundary, so that they are fetched again.
   * @example <ErrorBoundary onReset={client.resetErrors} FallbackComponent={Retry} />
   */
  resetErrors(this: void): void;
}
