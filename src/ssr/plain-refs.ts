import { FragmentWatcher } from "../client/watchers/fragment-watcher.ts";
import type { AnyDocument } from "../document/types.ts";
import type { FragmentSource } from "../react/fragment-source.ts";
import { failure } from "../support/errors.ts";

/** Names the likely cause when a plain object's fragment has no data: it is a prop from a Server Component. */
export function checkPlainRefs(source: FragmentSource, fragment: AnyDocument): void {
  if (!(source instanceof FragmentWatcher))
    return source.items?.forEach((item) => checkPlainRefs(item, fragment));
  const { home, document } = source.requests.operation;
  if (document || source.getSnapshot().error?.code !== "MISSING_DATA") return;
  const { name } = home.compile(fragment, "fragment");
  throw failure(
    "MISSING_DATA",
    `Fragment ${name} was given a plain ${source.record.typename}, whose data no Preload has brought.`,
    process.env.NODE_ENV !== "production" &&
      "If it is a prop from a Server Component, wrap it there in `share(…)`, " +
        `or put a <Preload> of a query that spreads ...${name} above.`,
  );
}
