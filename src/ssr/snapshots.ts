import { AWAITED } from "../client/result.ts";
import type { FragmentState, Result } from "../client/types.ts";
import { FragmentWatcher, PENDING } from "../client/watchers/fragment-watcher.ts";
import type { AnyDocument } from "../document/types.ts";
import type { QueryReader } from "../react/bindings.ts";
import type { FragmentSource } from "../react/fragment-source.ts";
import type { Source } from "../react/source.ts";
import type { Operation } from "../store/operation.ts";
import { viewOf } from "../store/read/result.ts";
import type { ResponseObject } from "../store/write/response-object.ts";
import { NONE } from "../support/collections.ts";
import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";
import { equal, isList } from "../support/json.ts";
import type { JsonObject } from "../support/json.ts";
import type { ServedResponse } from "./served-response.ts";
import { publicError } from "./wire.ts";

// What a hook shows in HTML. It comes from the query's own response, since the store moves on between
// the moment when the server renders a boundary and the moment when the browser hydrates it.

export interface Rendering {
  readonly onServer: boolean;
  /** By query, the response that the HTML is made from. */
  readonly shown: ReadonlyMap<Operation, ServedResponse>;
  /** By query, the responses that each bring one of its objects. */
  readonly shownAlone: ReadonlyMap<Operation, readonly ServedResponse[]>;
}

type State = FragmentState<unknown>;

/** Throws a promise while the first payload is awaited. */
export function querySnapshot(
  { shown }: Rendering,
  source: Source<Result>,
  { entry, suspends, ssr }: QueryReader,
): Result {
  const live = source.getSnapshot();
  if (!entry) return live;
  if (!ssr) return AWAITED;
  const { operation } = entry.watcher.requests;
  const served = shown.get(operation);
  if (!served) return live;
  // The browser cannot know whether the payload had come when the server rendered, so neither looks.
  if (!suspends) return AWAITED;
  const { opening, request, history } = served;
  if (!opening) {
    if (request.ended) return live;
    throw served.until(() => true);
  }
  const data = history!.dataAt(history!.objectsOf(operation.root)[0]!, operation.plan("masked"), 0);
  return {
    ...opening,
    data: sameResult(data, live.data) ? live.data : data,
    errors: equal(opening.errors, live.errors) ? live.errors : opening.errors,
    extensions: equal(opening.extensions, live.extensions) ? live.extensions : opening.extensions,
  };
}

/** If `suspends` is set, throws a promise while the fragment's part is awaited. */
export function fragmentSnapshot(
  rendering: Rendering,
  source: FragmentSource,
  fragment: AnyDocument,
  ref: unknown,
  suspends: boolean,
): State {
  const live = source.getSnapshot();
  if (live.error?.code === "DOCUMENT") return live;
  if (source instanceof FragmentWatcher) return recordSnapshot(rendering, source, fragment, ref, suspends);
  if (!source.items) return live;
  const states = source.items.map((item, index) =>
    fragmentSnapshot(rendering, item, fragment, (ref as unknown[])[index], suspends),
  );
  const data = states.map((state) => state.data);
  const errors = states.flatMap((state) => state.errors);
  return states.find((state) => state.status !== "ready") ?? ready(data, errors, live);
}

function recordSnapshot(
  { shown, shownAlone, onServer }: Rendering,
  watcher: FragmentWatcher,
  fragment: AnyDocument,
  ref: unknown,
  suspends: boolean,
): State {
  const live = watcher.getSnapshot();
  const { operation } = watcher.requests;
  const view = viewOf(ref);
  const document = operation.home.fragment(fragment, view);
  const plan = operation.plan("masked", document, view?.plan.window);
  const record = view?.record ?? watcher.record;

  /** The place that had the fragment first, among those where a response spreads it on the record. */
  function find({ history }: ServedResponse): { object?: ResponseObject; at: number } {
    let first: ReturnType<typeof find> = { at: Infinity };
    for (const object of history!.objectsOf(record)) {
      if (!object.shape.spreads.has(document.name!)) continue;
      const at = history!.readyAt(object, plan);
      if (!first.object || at < first.at) first = { object, at };
    }
    return first;
  }

  // A plain object, such as one from a Server Component, belongs to no query: any may bring its data.
  const candidates = view
    ? [shown.get(operation) ?? NONE, shownAlone.get(operation) ?? NONE].flat()
    : [...shown.values()];
  let awaited: ServedResponse | undefined;
  let lacking: ServedResponse | undefined;
  for (const served of candidates) {
    const { object, at } = find(served);
    if (view && !object) continue;
    // A reader that does not wait shows the part only if it came no later than the ref.
    if (!suspends && (at === Infinity || !view || at > served.history!.readyAt(object!, view.plan)))
      return PENDING;
    if (at < Infinity)
      return ready(served.history!.dataAt(object!, plan, at), live.errors.map(publicError), live);
    if (!served.request.ended) awaited ??= served;
    else if (object) lacking = served;
  }
  if (awaited) throw awaited.until(() => find(awaited).at < Infinity);
  // Fetching it here would lack the visitor's cookies. An error makes React leave the boundary to the browser.
  if (onServer && lacking) throw live.error ?? lacking.request.error ?? undelivered(document.name!);
  return live;
}

/** With the live objects wherever they say the same, so that hydrating causes no second render. */
function ready(data: unknown, errors: State["errors"], live: State): State {
  const same = sameResult(data, live.data);
  return same && equal(errors, live.errors)
    ? live
    : { status: "ready", data: same ? live.data : data, errors, error: undefined };
}

/** Equal fields are not enough: two results must also be refs to the same records. */
function sameResult(served: unknown, live: unknown): boolean {
  if (served === live) return true;
  if (isList(served)) {
    return (
      isList(live) && served.length === live.length && served.every((item, at) => sameResult(item, live[at]))
    );
  }
  const view = viewOf(served);
  if (!view) return equal(served, live);
  const other = viewOf(live);
  return (
    other?.record === view.record &&
    other?.shape === view.shape &&
    Object.entries(served as JsonObject).every(([key, value]) => sameResult(value, (live as JsonObject)[key]))
  );
}

function undelivered(name: string): TesseraError {
  return failure("MISSING_DATA", `The response did not bring fragment ${name}, so the browser takes over.`);
}
