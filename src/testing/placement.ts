// The one file of the kit that reaches into the client and the store.
import { dispatcherOfClient } from "../client/client.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import type { FragmentPlace } from "../client/requests/losses.ts";
import { OperationRequests } from "../client/requests/operation-requests.ts";
import { ClientRequest } from "../client/requests/request.ts";
import type { Client } from "../client/types.ts";
import { compileDefinition } from "../document/compile.ts";
import type { Definition } from "../document/definition.ts";
import type { Path } from "../incremental/events.ts";
import type { StoreOptions } from "../plan/options.ts";
import type { Retainer } from "../store/collect/retainer.ts";
import { Operation } from "../store/operation.ts";
import { viewOf } from "../store/read/result.ts";
import { isEmbedded, keyOfRecord } from "../store/records/record.ts";
import type { StoreRecord } from "../store/records/record.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";

/** What a client has been told or has learnt about types. */
export interface Knowledge {
  readonly options: StoreOptions;
  /** Changes when the store is emptied. */
  readonly resetAt: number;
  holds(typename: string, on: string): boolean | undefined;
  /** The field that some document has marked with `@identity`. */
  markedKey(typename: string): string | undefined;
}

/** A fixture's whole response, as far as it has come. */
export interface Delivery {
  readonly data: JsonObject;
  readonly failures: readonly { readonly path: Path; readonly label: string; readonly error: TesseraError }[];
  /** Answers to type conditions, for the store to remember. */
  readonly answers: readonly (readonly [typename: string, on: string, holds: boolean])[];
  /** Some part is still pending. */
  readonly open: boolean;
}

export function knowledgeOf(client: Client): Knowledge {
  const store = (dispatcherOfClient(client) as Dispatcher | undefined)?.operations.store;
  if (!store)
    throw failure("DOCUMENT", "The fixture's `client` is not a client.", "Pass what createClient returns.");
  return {
    options: store.options,
    resetAt: store.transactions.resetAt,
    holds: (typename, on) => store.types.answer(typename, on),
    markedKey: (typename) => store.types.markedKeys.get(typename)?.field,
  };
}

/** Names the record behind a ref, unless that record belongs to its fixture alone. */
export function identityOf(ref: object): string | undefined {
  const { record } = viewOf(ref)!;
  return isEmbedded(record) ? undefined : keyOfRecord(record);
}

/** Stands in for the requests of a fixture's query: it never sends one, so a failure is for good. */
class FixtureRequests extends OperationRequests {
  override offline = true;
  /** The error of the part that is being failed, in place of the one that the client would word. */
  failing: TesseraError | undefined;
  delivering = false;
  readonly readers = new Set<Retainer>();
  deserted = false;
  failureRead = false;

  override hold(watcher: Retainer): void {
    this.readers.add(watcher);
    super.hold(watcher);
  }

  override release(watcher: Retainer, role?: "reader" | "awaited"): void {
    this.readers.delete(watcher);
    // A suspended reader lets go during the delivery that it waited for. Any other has unmounted.
    this.deserted ||= !this.delivering;
    super.release(watcher, role);
  }

  override fetch(): never {
    throw failure(
      "DOCUMENT",
      "A fixture has no server to load more from.",
      "To try pagination, render the query over schemaTransport or mockTransport.",
    );
  }

  override lost(request: ClientRequest, record: StoreRecord, key: string, error: TesseraError): void {
    super.lost(request, record, key, this.failing ?? error);
  }

  override lossOf(place: FragmentPlace): TesseraError | undefined {
    const error = super.lossOf(place, 0);
    // React renders a failing component again at once, before it gives up on it.
    if (error && !this.delivering) queueMicrotask(() => (this.failureRead = true));
    return error;
  }
}

/** A made-up query in a client's store, whose response is fed by hand. */
export class Placement {
  /** The query with the fields that the client adds. */
  readonly query: Definition;
  readonly #operation: Operation;
  readonly #requests: FixtureRequests;
  readonly #resetAt: number;
  readonly #failed = new Set<string>();
  #request: ClientRequest | undefined;

  /** `ownRoot` keeps the query's made-up field out of the store's root, and so out of its snapshots. */
  constructor(client: Client, query: Definition, variables: JsonObject, ownRoot: boolean) {
    const { operations } = dispatcherOfClient(client);
    const compiled = compileDefinition(query, operations.store.options);
    this.query = compiled;
    const operation = new Operation(operations, compiled, { given: variables, values: variables, key: "" });
    if (ownRoot) operation.renewRoot();
    this.#operation = operation;
    this.#requests = new FixtureRequests(operation);
    this.#resetAt = operations.store.transactions.resetAt;
  }

  /** The query's masked result. */
  get data(): JsonObject {
    return this.#operation.store.reader.read(this.#operation.root, this.#operation.plan("masked")).data!;
  }

  /** Some reader is waiting for a part. */
  get awaited(): boolean {
    return this.#requests.waiting.size > 0;
  }

  /** Some reader is subscribed, and has its data. */
  get shown(): boolean {
    return this.#requests.readers.size > this.#requests.waiting.size;
  }

  /** Some reader has unmounted. */
  get deserted(): boolean {
    return this.#requests.deserted;
  }

  /** An earlier render has come upon a failed part. */
  get failureRead(): boolean {
    return this.#requests.failureRead;
  }

  /** Writes the first delivery. This may be during a render, so watchers hear of it a moment later. */
  start(delivery: Delivery): void {
    const operation = this.#operation;
    const request = new ClientRequest(operation, {
      reason: "call",
      options: {},
      intent: { pages: { kind: "restart" }, fixture: true },
    });
    this.#request = request;
    operation.store.notifier.postpone(() => {
      this.#requests.follow(request);
      // A part that is pending for ever must not pass for a request that others could wait for.
      this.#requests.dispatcher.open.delete(request);
      this.#write(delivery);
    });
    operation.hold({});
  }

  /** Writes what a later delivery adds. */
  advance(delivery: Delivery): void {
    if (this.#operation.store.transactions.resetAt !== this.#resetAt) return this.#request!.abort();
    this.#requests.delivering = true;
    try {
      this.#write(delivery);
    } finally {
      this.#requests.delivering = false;
    }
  }

  #write({ data, failures, answers, open }: Delivery): void {
    const { transactions, types } = this.#operation.store;
    const request = this.#request!;
    transactions.run(() => {
      for (const answer of answers) types.learn(...answer);
      if (!request.answered) {
        const hasNext = open || failures.length > 0;
        // Announcing a part tells the client that a null is a null, and no placeholder.
        request.receive({ data, hasNext, pending: hasNext ? [{ id: "all", path: [] }] : [] });
      }
      // The writer skips what it already has, so each delivery can bring the whole tree.
      request.receive({ incremental: [{ id: "all", data }], hasNext: true });
      for (const { path, label, error } of failures) {
        const place = `${path.join(".")} ${label}`;
        if (this.#failed.has(place)) continue;
        this.#failed.add(place);
        this.#requests.failing = error;
        const errors = [{ message: error.message }];
        request.receive({ incremental: [{ path, label, data: null, errors }], hasNext: true });
        this.#requests.failing = undefined;
      }
      if (!open) request.receive({ hasNext: false });
    });
    if (request.error) throw request.error;
  }
}
