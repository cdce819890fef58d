import { useMemo } from "react";
import { prepareQuery } from "../client/client.ts";
import { IDLE } from "../client/result.ts";
import type { Result, WatchSettings } from "../client/types.ts";
import type { AnyDocument } from "../document/types.ts";
import { TesseraError } from "../support/errors.ts";
import type { Session } from "./provider.ts";
import { keyOfSettings } from "./query-entries.ts";
import type { QueryEntry } from "./query-entry.ts";
import { constant } from "./source.ts";
import type { Source } from "./source.ts";

const SKIPPED = /* @__PURE__ */ constant(IDLE);

/**
 * The entry for a render's query, and what to read: the entry, or a fixed result if the query is skipped
 * (it has no `settings`) or its variables cannot be sent.
 */
export function useQueryEntry(
  { bindings: { dispatcher, queries }, paused }: Session,
  query: AnyDocument,
  settings: WatchSettings | undefined,
): [entry: QueryEntry | undefined, source: Source<Result>] {
  let prepared: ReturnType<typeof prepareQuery> | undefined;
  let error: TesseraError | undefined;
  try {
    prepared = settings && prepareQuery(dispatcher.operations, query, settings);
  } catch (thrown) {
    if (!(thrown instanceof TesseraError)) throw thrown;
    error = thrown;
  }
  const key = error?.message ?? (settings && keyOfSettings(settings));
  const [entry, source] = useMemo(() => {
    const running = prepared && queries.for(prepared.operation, prepared.settings);
    return [
      running,
      running ?? (error ? constant<Result>({ ...IDLE, status: "failed", error }) : SKIPPED),
    ] as const;
    // The operation and the key stand for all that is in the settings.
    // oxlint-disable-next-line react/exhaustive-deps
  }, [prepared?.operation, key]);
  if (!paused) entry?.watcher.resume();
  entry?.rendered();
  return [entry, source];
}
