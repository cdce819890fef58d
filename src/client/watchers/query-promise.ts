import { aborted } from "../../support/errors.ts";
import type { OperationRequests } from "../requests/operation-requests.ts";
import type { ClientRequest } from "../requests/request.ts";
import type { Result, Watcher } from "../types.ts";

/** What a promise needs of a query's watcher. */
interface Awaitable extends Pick<Watcher<Result>, "subscribe" | "getSnapshot"> {
  readonly requests: OperationRequests;
  readonly active: boolean;
  resultOf(request: ClientRequest | undefined): Result;
}

/**
 * Settles when a request has ended; with no request, when the watcher has data or has failed.
 * `requestOf` is called once the watcher runs. A watcher that is taken `as it is` is not started for it.
 */
export function resultAfter(
  watcher: Awaitable,
  requestOf: () => ClientRequest | undefined,
  signal?: AbortSignal,
  manner: "started" | "as it is" = "started",
): Promise<Result> {
  const { requests } = watcher;
  const { transactions, notifier } = requests.operation.store;
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw aborted(signal.reason);
    const unsubscribe = manner === "started" ? watcher.subscribe(() => {}) : undefined;
    const request = requestOf();

    function finish(error: unknown, result?: Result): void {
      requests.listeners.delete(listener);
      signal?.removeEventListener("abort", onAbort);
      unsubscribe?.();
      if (result) resolve(result);
      else reject(error);
    }

    function onAbort(): void {
      finish(aborted(signal!.reason));
    }

    const listener = {
      notify(): void {
        if (!requests.listeners.has(listener) || (request && !requests.isSettled(request))) return;
        const failed = requests.failureOf(request);
        if (failed) return finish(failed);
        const { data, error } = watcher.getSnapshot();
        if (data) finish(undefined, watcher.resultOf(request));
        else if (error || !watcher.active) finish(error ?? aborted());
      },
    };
    signal?.addEventListener("abort", onAbort);
    requests.listeners.add(listener);
    if (transactions.origin) notifier.add(listener);
    else if (manner === "as it is") notifier.flush();
    else listener.notify();
  });
}
