import type { EventSubscriber } from "../../client/page-events.ts";
import type { DataResult, RequestOptions } from "../../client/types.ts";
import type {
  AnyDocument,
  DataOf,
  Expected,
  ResultOf,
  VariablesOf,
  NotInferred,
} from "../../document/types.ts";
import type { Store } from "../../store/types.ts";
import type { TesseraError } from "../../support/errors.ts";
import type { PersistStorage } from "../storage.ts";

type Literals = { readonly [key: string]: "" | Literals | readonly ("" | Literals)[] };

/** Comes to `never`. Until the document is inferred, it keeps a returned `__typename` or enum value from widening to `string`. */
type WhileInferring<Doc> = [Doc] extends [never] ? Literals : never;

/**
 * A mutation that may wait. Only its name and variables are stored, so its functions must need nothing else.
 * @example
 * const star: QueuedMutation<typeof Star> = {
 *   mutation: Star,
 *   optimistic: ({ id }) => ({ star: { __typename: "Email", id, starred: true } }),
 * };
 */
export interface QueuedMutation<Doc extends AnyDocument = AnyDocument> {
  readonly mutation: Doc;
  /**
   * Gives the expected response. For a row that it creates, use `temporaryId`, with any suffix if there are several.
   * Later mutations may have that id among their variables, and are sent with the real one.
   */
  optimistic?(
    this: void,
    variables: VariablesOf<Doc>,
    temporaryId: string,
  ): Expected<DataOf<Doc>> | WhileInferring<Doc>;
  /** As the `update` of `mutate`. It runs in every open tab. */
  update?(this: void, store: Store, data: ResultOf<Doc>, variables: VariablesOf<Doc>): void;
}

/**
 * A mutation in the queue. Its `name` tells the type of its `variables`.
 * @example const stars = queue.getSnapshot().filter(({ name }) => name === "star");
 */
export type WaitingMutation<Docs = Record<string, AnyDocument>> = {
  [Name in keyof Docs & string]: {
    /** Its idempotency key. */
    readonly id: string;
    readonly name: Name;
    readonly variables: VariablesOf<Docs[Name]>;
    /** In epoch milliseconds. */
    readonly queuedAt: number;
    /** The storage has it, so it would survive a reload. */
    readonly saved: boolean;
    /** Why this tab's last try to send it failed. */
    readonly error: TesseraError | undefined;
  };
}[keyof Docs & string];

/**
 * The options of `queueOffline`.
 * @example const options = { storage: indexedDb("app"), mutations: { star: { mutation: Star } } };
 */
export interface QueueOptions<Docs extends Record<string, AnyDocument> = Record<string, AnyDocument>> {
  readonly storage: PersistStorage;
  /** The mutations that may wait, by names that stay the same from one release of the app to the next. */
  readonly mutations: { readonly [Name in keyof Docs]: QueuedMutation<Docs[Name]> };
  /** How a request carries its idempotency key. By default, in the header `Idempotency-Key`. */
  readonly sendKey?: (key: string) => RequestOptions;
  /** Whether to keep a mutation after this failure, and try again. By default, unless the server has refused it. */
  readonly retryWhen?: (error: TesseraError) => boolean;
  /** Milliseconds after which a request with no answer is given up, and sent again. 30,000 by default. */
  readonly timeout?: number;
  /** Tells when the network is back, in place of the browser's `online` event. */
  readonly reconnect?: EventSubscriber;
  /** Hears that a mutation was refused and rolled back, also one from before a reload or from another tab. */
  readonly onRejected?: (error: TesseraError, mutation: WaitingMutation<NotInferred<Docs>>) => void;
  /** Hears that the storage is damaged, full or unavailable. The code is `STORAGE`. */
  readonly onError?: (error: TesseraError) => void;
}

/**
 * What `queueOffline` gives. Its methods work unbound.
 * @example const waiting = useSyncExternalStore(queue.subscribe, queue.getSnapshot);
 */
export interface OfflineQueue<Docs = Record<string, AnyDocument>> {
  /** Shows the optimistic change, stores the mutation, and sends it in its turn. The promise may be ignored. */
  mutate<Name extends keyof Docs & string>(
    this: void,
    name: Name,
    ...variables: object extends VariablesOf<Docs[Name]>
      ? [variables?: VariablesOf<Docs[Name]>]
      : [variables: VariablesOf<Docs[Name]>]
  ): Promise<DataResult<ResultOf<Docs[Name]>>>;
  /** What is waiting, from every tab, oldest first. The same list until something changes. */
  getSnapshot(this: void): readonly WaitingMutation<Docs>[];
  /** Reports changes only, and returns the function that unsubscribes. */
  subscribe(this: void, listener: (waiting: readonly WaitingMutation<Docs>[]) => void): () => void;
  /** Tries again now, without waiting for the next turn. */
  retry(this: void): void;
  /** Drops a mutation and rolls it back. Resolves with false if it was settled first. */
  discard(this: void, id: string): Promise<boolean>;
  /** Resolves when the storage has every change to the queue so far, or has refused. It does not wait for the server. */
  flush(this: void): Promise<void>;
  /** Leaves what is waiting to another tab, or to the next start. Here, it is rolled back and rejects with `ABORTED`. */
  stop(this: void): void;
}
