import type { AnyDocument } from "../document/types.ts";
import { bindVariables } from "../document/variables.ts";
import { aborted } from "../support/errors.ts";
import { copy, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { Layer } from "../store/cache.ts";
import { isEmbedded, isStored, keyOfRecord } from "../store/entity.ts";
import { Operation } from "../store/operation.ts";
import { read } from "../store/reader.ts";
import { ResponseNode } from "../store/response-node.ts";
import type { Store } from "../store/store.ts";
import { invalidateViews, viewOf } from "../store/view.ts";
import { Writer } from "../store/writer.ts";
import type { Engine } from "./engine.ts";
import { Exchange } from "./exchange.ts";
import { IDLE } from "./result.ts";
import { trackerOf } from "./tracker.ts";
import type { RequestOptions, Result } from "./types.ts";

export interface MutationSettings extends RequestOptions {
  readonly variables?: JsonObject;
  readonly optimistic?: unknown;
  readonly update?: (store: Store, data: never) => void;
  readonly signal?: AbortSignal;
}

export function mutate(
  engine: Engine,
  mutation: AnyDocument,
  settings: MutationSettings = {},
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const { cache, store } = engine;
    const { update, signal } = settings;
    // It is written again and again, so the caller's later changes to it must not show.
    const optimistic = copy(settings.optimistic, false, viewOf);
    const document = cache.compile(mutation, "mutation");
    const operation = new Operation(
      cache,
      document,
      bindVariables(document, settings.variables, cache.options),
    );
    if (signal?.aborted) throw aborted(signal.reason);
    operation.renewRoot();
    const exchange = trackerOf(operation).follow(new Exchange(operation, settings));
    const { sentAt } = exchange;
    engine.changedAt = sentAt;

    let guess: ResponseNode | undefined;
    const layer: Layer = {
      sentAt,
      apply() {
        if (typeof optimistic === "function") return void optimistic(store);
        const writer = new Writer(cache, true);
        writer.fields.payload(() => writer.start(operation.root, operation.plan("full"), optimistic, true));
        guess = writer.root!;
        update?.(store, read(guess, operation.plan("masked")).data as never);
      },
    };
    const onAbort = (): void => exchange.abort(signal!.reason);

    function settle(): void {
      let { thrown } = layer;
      const response = exchange.error ? undefined : exchange.response;
      let data = update && response?.ownData();
      cache.layers.delete(layer);
      engine.changedAt = cache.order.tick();
      signal?.removeEventListener("abort", onAbort);
      try {
        // A throwing `update` undoes only its own writes: the server's data is true all the same.
        if (update && data)
          cache.transact(() => update(store, data as never), { kind: "mutation", sentAt, read: new Map() });
      } catch (error) {
        thrown = { error };
      }
      const { error, errors, extensions } = exchange;
      if (error && (!thrown || !exchange.cancelled)) return reject(error);
      if (thrown) return reject(thrown.error);
      // The watchers come first: the caller hears only in a later microtask anyway.
      queueMicrotask(() => {
        data ??= response!.ownData();
        resolve({ ...IDLE, data, status: "complete", source: "network", errors, extensions });
      });
    }

    exchange.observers.add({
      progressed() {
        if (!exchange.error) pair(guess, exchange.response!.writer.root, cache.order.tick());
        if (exchange.ended) cache.transact(settle);
      },
    });
    signal?.addEventListener("abort", onAbort);
    if (optimistic != null) cache.addLayer(layer);
    if (layer.thrown) exchange.abort();
    if (!exchange.ended) void exchange.send();
  });
}

/** Hands the key of each record that a guess created to the new record at the same path of the real response. */
function pair(guess: unknown, real: unknown, at: number): void {
  if (isList(guess) && isList(real)) return guess.forEach((item, index) => pair(item, real[index], at));
  if (!(guess instanceof ResponseNode && real instanceof ResponseNode) || guess.typename !== real.typename)
    return;
  const { source: temporary } = guess;
  const { source: record } = real;
  // An id that the server has used too was no temporary one, and a record that was guessed has its key already.
  if (
    guess.created &&
    real.created &&
    !isEmbedded(record) &&
    !record.key &&
    !temporary.successor &&
    (isEmbedded(temporary) || !isStored(temporary))
  ) {
    record.key = keyOfRecord(temporary);
    temporary.successor = { record, at };
    invalidateViews(temporary);
  }
  for (const alias in guess.fields) pair(guess.fields[alias], real.fields[alias], at);
}
