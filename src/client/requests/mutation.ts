import { fieldsIn } from "../../document/definition.ts";
import type { AnyDocument } from "../../document/types.ts";
import type { Operation } from "../../store/operation.ts";
import { Layer } from "../../store/order/layer.ts";
import { viewOf } from "../../store/read/result.ts";
import type { Store } from "../../store/types.ts";
import { writeAuthored } from "../../store/write/authored.ts";
import { OwnDataReader } from "../../store/write/own-data.ts";
import { TemporaryIds } from "../../store/write/temporary-ids.ts";
import { aborted, failure, messageOf, TesseraError } from "../../support/errors.ts";
import { copy, isPlain } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { IDLE } from "../result.ts";
import type { RequestOptions, Result } from "../types.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { requestsOf } from "./operation-requests.ts";
import { ClientRequest } from "./request.ts";
import type { RequestObserver } from "./request.ts";
import { checkGuess } from "./row-checks.ts";

export interface MutationSettings extends RequestOptions {
  readonly variables?: JsonObject;
  readonly optimistic?: unknown;
  /** Asked each time that the optimistic response is written. What it gives takes that one's place. */
  readonly revised?: () => unknown;
  readonly update?: (store: Store, data: never) => void;
  readonly signal?: AbortSignal;
}

interface Outcome {
  resolve(result: Result): void;
  reject(error: unknown): void;
}

export function mutate(
  dispatcher: Dispatcher,
  mutation: AnyDocument,
  settings: MutationSettings = {},
): Promise<Result> {
  return new Promise((resolve, reject) => {
    let optimistic: unknown;
    let operation: Operation;
    try {
      // It is written again and again, so the caller's later changes to it must not show.
      optimistic = copy(settings.optimistic, false, viewOf);
      operation = dispatcher.operations.single(mutation, "mutation", settings.variables);
    } catch (error) {
      reportUnsent(dispatcher, dispatcher.operations.plain, error);
      throw error;
    }
    if (settings.signal?.aborted) throw aborted(settings.signal.reason);
    new MutationCall(dispatcher, operation, { ...settings, optimistic }, { resolve, reject }).start();
  });
}

/** Callers may ignore a mutation's promise, so that alone must not be where a mistake shows. */
function reportUnsent(dispatcher: Dispatcher, operation: Operation, cause: unknown): void {
  const error =
    cause instanceof TesseraError
      ? cause
      : failure(
          "DOCUMENT",
          `The optimistic change threw: ${messageOf(cause)}.`,
          process.env.NODE_ENV !== "production" &&
            "Check `optimistic`, and `update`, which runs with the optimistic data too.",
          { cause },
        );
  if (process.env.NODE_ENV !== "production") logMistake(operation, "was not sent", error);
  dispatcher.report(error, operation);
  operation.store.notifier.flushSoon();
}

function logMistake({ document }: Operation, what: string, error: unknown): void {
  console.error(`Tessera: ${document?.name ?? "A mutation"} ${what}.`, error);
}

/** Apollo Client's `optimisticResponse` may be a function that returns the response, so ported code does that. */
function warnOfReturnedResponse({ document, store }: Operation, returned: unknown): void {
  if (!isPlain(returned) || !fieldsIn(document!.selections).some(({ alias }) => alias in returned)) return;
  store.warnings.warn(
    `The \`optimistic\` function of ${document!.name ?? "a mutation"} returns a response, which is not used: a function edits the store. Pass the response itself as \`optimistic\`.`,
  );
}

/** One call of a mutation: its optimistic change, its request, and its `update`. */
class MutationCall implements RequestObserver {
  readonly #dispatcher: Dispatcher;
  readonly #operation: Operation;
  readonly #settings: MutationSettings;
  readonly #outcome: Outcome;
  readonly #request: ClientRequest;
  readonly #layer: Layer | undefined;
  readonly #temporaryIds: TemporaryIds;

  constructor(dispatcher: Dispatcher, operation: Operation, settings: MutationSettings, outcome: Outcome) {
    const { headers, extensions, optimistic } = settings;
    this.#dispatcher = dispatcher;
    this.#operation = operation;
    this.#settings = settings;
    this.#outcome = outcome;
    this.#temporaryIds = new TemporaryIds(operation.store);
    const intent = { pages: { kind: "restart" } } as const;
    this.#request = new ClientRequest(operation, {
      reason: "call",
      options: { headers, extensions },
      intent,
    });
    this.#layer = optimistic == null ? undefined : new Layer(this.#request, () => this.#applyOptimistic());
  }

  start(): void {
    const request = requestsOf(this.#operation).follow(this.#request);
    request.observers.add(this);
    this.#dispatcher.changedAt = request.sentAt;
    this.#settings.signal?.addEventListener("abort", this);
    if (this.#layer) this.#guessWith(this.#layer);
    if (!request.ended) void request.send();
  }

  #guessWith(layer: Layer): void {
    this.#operation.store.transactions.addLayer(layer);
    if (process.env.NODE_ENV !== "production") checkGuess(this.#dispatcher, layer);
    if (!layer.thrown) return;
    reportUnsent(this.#dispatcher, this.#operation, layer.thrown.error);
    this.#request.abort();
  }

  /** Its signal has fired. */
  handleEvent(): void {
    this.#request.abort(this.#settings.signal!.reason);
  }

  progressed({ error, ended, response }: ClientRequest): void {
    const { transactions } = this.#operation.store;
    if (!error) this.#temporaryIds.replace(response?.tree.root);
    if (ended) transactions.run(() => this.#settle());
  }

  #applyOptimistic(): void {
    const operation = this.#operation;
    const { store } = this.#dispatcher;
    const { update, revised } = this.#settings;
    const optimistic = revised?.() ?? this.#settings.optimistic;
    if (typeof optimistic === "function") {
      const returned: unknown = optimistic(store);
      if (process.env.NODE_ENV !== "production") warnOfReturnedResponse(operation, returned);
      return;
    }
    const guess = writeAuthored(operation.store, operation.root, operation.plan("full"), optimistic);
    this.#temporaryIds.guessed(guess);
    update?.(store, new OwnDataReader(operation.store.reader).read(guess, operation.plan("masked")) as never);
  }

  #settle(): void {
    const request = this.#request;
    const { order, transactions } = this.#operation.store;
    const { error, errors, extensions, response, sentAt } = request;
    if (this.#layer) transactions.removeLayer(this.#layer);
    this.#dispatcher.changedAt = order.tick();
    this.#settings.signal?.removeEventListener("abort", this);

    // Once the first payload has come, the server has made the change, whatever becomes of the later parts.
    const data = this.#settings.update && sentAt > transactions.resetAt ? request.ownData() : undefined;
    const thrown = (data && this.#update(data)) ?? this.#layer?.thrown;
    if (process.env.NODE_ENV !== "production") {
      if (error?.code === "DOCUMENT") logMistake(this.#operation, "was not sent", error);
      if (data && thrown)
        logMistake(this.#operation, "was saved, but its change to the store threw", thrown.error);
    }
    if (error && (!thrown || request.state.kind === "failed")) return this.#outcome.reject(error);
    if (thrown) return this.#outcome.reject(thrown.error);
    // The watchers come first: the caller hears only in a later microtask anyway.
    queueMicrotask(() => {
      const own = data ?? request.ownData(response);
      this.#outcome.resolve({
        ...IDLE,
        data: own,
        status: "complete",
        source: "network",
        errors,
        extensions,
      });
    });
  }

  /** A throwing `update` undoes only its own writes: the server's data is true all the same. */
  #update(data: JsonObject): { readonly error: unknown } | undefined {
    const origin = { kind: "mutation", sentAt: this.#request.sentAt, read: new Map() } as const;
    try {
      this.#operation.store.transactions.run(
        () => this.#settings.update!(this.#dispatcher.store, data as never),
        origin,
      );
      return undefined;
    } catch (error) {
      return { error };
    }
  }
}
