import { useEffect, useMemo } from "react";
import { sameOrNew } from "../client/result.ts";
import type { Result } from "../client/types.ts";
import { holdResult } from "./hold-result.ts";
import type { Source } from "./source.ts";

/** The data that a component last committed, with the errors that describe it. */
export interface PreviousData {
  shown?: Pick<Result, "data" | "errors">;
}

/** A source that gives the previous data while it waits for its own. */
export function useWithPrevious(source: Source<Result>, previous: PreviousData | undefined): Source<Result> {
  return useMemo(() => {
    if (!previous) return source;
    let shown: Result | undefined;
    const getSnapshot = (): Result => {
      const result = source.getSnapshot();
      if (result.status !== "pending" || !previous.shown?.data) return result;
      const next = { ...result, ...previous.shown, fetching: true };
      shown = shown ? sameOrNew(shown, next) : next;
      return shown;
    };
    return { subscribe: source.subscribe, getSnapshot };
  }, [source, previous]);
}

/** Remembers the data of each commit, and keeps its refs readable after its own query has let go. */
export function useRemember(previous: PreviousData | undefined, { data, errors }: Result): void {
  useEffect(() => {
    if (!previous) return undefined;
    // oxlint-disable-next-line react/immutability -- It is this component's own record of what it has shown.
    previous.shown = { data, errors };
    return holdResult(data);
  }, [previous, data, errors]);
}
