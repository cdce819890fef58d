import { requestsOf } from "../../client/requests/operation-requests.ts";
import type { Path } from "../../incremental/events.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import { operationOfView } from "../../store/operation.ts";
import type { Operation } from "../../store/operation.ts";
import { newResult, viewOf } from "../../store/read/result.ts";
import type { View } from "../../store/read/view.ts";
import { isRoot } from "../../store/records/record.ts";
import { NONE } from "../../support/collections.ts";
import { failure } from "../../support/errors.ts";
import { isList } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { ChainWriter } from "../chain.ts";
import { operationNamed, publicPayload } from "../wire.ts";
import { cutTo } from "./cut.ts";
import type { Cutting } from "./cut.ts";
import { MARKER, markerOf } from "./marker.ts";
import type { Share } from "./marker.ts";
import { StoredPayloads } from "./payloads.ts";
import type { Top } from "./payloads.ts";

/** When an operation's data was asked for, by `serverTime`. */
type SentAt = (operation: Operation) => number | undefined;

/** A copy of a result object, or of a list of them, that is still a ref after React has serialized it. */
export function share(value: unknown, sentAt: SentAt): unknown {
  if (value == null || markerOf(value)) return value;
  if (isList(value)) return value.map((item) => share(item, sentAt));
  const view = viewOf(value);
  if (!view) {
    throw failure(
      "DOCUMENT",
      "`share` takes an object of a result as it is, and this is a copy or no such object.",
      process.env.NODE_ENV !== "production" &&
        'Call `share` before the object is spread or leaves a "use cache" function.',
    );
  }
  // A mutation's root is no object of the store, but those below it are.
  if (isRoot(view.record) && view.record.name)
    return mapResults(value as JsonObject, (each) => share(each, sentAt));
  return marked(value, shareOf(view, sentAt(operationOfView(view))), NONE);
}

function mapResults(result: JsonObject, map: (value: unknown, key: string) => unknown): JsonObject {
  const hasResults = (value: unknown): boolean => (isList(value) ? value.some(hasResults) : !!viewOf(value));
  return Object.fromEntries(
    Object.entries(result).map(([key, value]) => [key, hasResults(value) ? map(value, key) : value]),
  );
}

/** On the server itself, the copy is a ref as the original is. */
function marked(value: unknown, whole: Share, path: Path): unknown {
  if (isList(value)) return value.map((item, index) => marked(item, whole, [...path, index]));
  const view = viewOf(value);
  if (!view) return value;
  const fields = mapResults(value as JsonObject, (each, key) => marked(each, whole, [...path, key]));
  return Object.assign(newResult(view, view.shape), fields, { [MARKER]: { share: whole, path } });
}

function shareOf(view: View, sentAt: number | undefined): Share {
  const operation = operationOfView(view);
  const source = requestsOf(operation);
  const cutting = cutTo(view);
  const payloads = new StoredPayloads(
    source,
    topsOf(operationNamed(operation.home, cutting.cut.query), cutting),
  );
  const [first, ...rest] = payloads.next();
  const writer = new ChainWriter();
  const listener = { notify: () => pass(payloads.next()) };
  function pass(later: typeof rest): void {
    for (const payload of later) writer.add(payload);
    if (payloads.owed && source.busy) return void source.listeners.add(listener);
    // If something is still owed, the response ends early, and the browser asks for that.
    source.listeners.delete(listener);
    writer.end();
  }
  pass(rest);
  return { ...cutting.cut, sentAt, first: JSON.stringify(publicPayload(first!)), chain: writer.chain };
}

function topsOf(query: Operation, { tops }: Cutting): Top[] {
  const plan = query.plan("full");
  if (!tops) return [{ path: NONE, record: query.root, plan }];
  return shapeOfRecord(plan, query.root).fields.map(({ alias, plan: below }) => ({
    path: [alias],
    record: tops[alias]!,
    plan: below!,
  }));
}
