import type { NarrowTarget } from "../../document/narrow.ts";
import { startOf } from "../../plan/window.ts";
import { shapeOfRecord } from "../../store/identity/shapes.ts";
import { originOf } from "../../store/lists/pages.ts";
import { offsetOf } from "../../store/lists/placement.ts";
import { countKnown } from "../../store/lists/splice.ts";
import type { Operation } from "../../store/operation.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { ensure } from "../../support/collections.ts";
import type { FragmentPlace } from "./losses.ts";
import { anchorOf, findRoutes, narrow, variableFor } from "./routes.ts";
import type { Narrowed, NarrowValues, Route } from "./routes.ts";
import { nodeTypesOf } from "../../document/schema-module.ts";

/** With more rows than this, asking for their page again is cheaper than asking for each through `node(id:)`. */
const MAX_BY_ID = 4;

/** One narrow request, and the fragments that it should bring. */
export interface PartRequest extends Narrowed {
  readonly places: FragmentPlace[];
  /** The query itself would not bring them. */
  readonly onLaterPage: boolean;
}

/** The narrow requests that ask for some fragments of an operation again. One that it has no way to is left out. */
export function partRequests(owner: Operation, places: readonly FragmentPlace[]): PartRequest[] {
  const requests = new Map<string, PartRequest>();
  const byName = new Map<string, Map<StoreRecord, FragmentPlace>>();
  for (const place of places) ensure(byName, place.name, () => new Map()).set(place.record, place);
  for (const [spread, byRecord] of byName) {
    const routes = findRoutes(
      owner,
      ({ record, field }) => byRecord.has(record) && shapeOfRecord(field.plan!, record).spreads.has(spread),
      byRecord.size,
    );
    if (byRecord.has(owner.root)) routes.set(owner.root, []);
    for (const [record, route] of routes) {
      const fromRoot = byPath(owner, route);
      const cut = (routes.size <= MAX_BY_ID ? byId(owner, route) : undefined) ?? fromRoot;
      const onLaterPage = fromRoot !== AS_WRITTEN;
      if (!cut) continue;
      const target = { ...cut.target, path: route.map(({ field }) => field.alias), spread };
      const make = (): PartRequest => ({ ...narrow(owner, target, cut.values), places: [], onLaterPage });
      ensure(requests, JSON.stringify([target, cut.values]), make).places.push(byRecord.get(record)!);
    }
  }
  return [...requests.values()];
}

export interface Cut {
  readonly target: Pick<NarrowTarget, "anchor" | "paging">;
  readonly values: NarrowValues;
}

const AS_WRITTEN: Cut = { target: {}, values: {} };

/** Through `node(id:)`, below a list, where the schema module shows that the server has it. */
export function byId({ options: { schema } }: Operation, route: Route): Cut | undefined {
  const anchor = route.some((step) => step.breaksPath) ? anchorOf(route, route.length) : undefined;
  const fetchable = anchor && nodeTypesOf(schema).includes(anchor.typename);
  return fetchable ? { target: { anchor }, values: { id: anchor.id } } : undefined;
}

/** From the root, with the arguments of the page that the row is on. Nothing if that takes more than one page's, or a local field. */
export function byPath(owner: Operation, route: Route): Cut | undefined {
  const cuts: Cut[] = [];
  for (const [depth, { holder, field, record }] of route.entries()) {
    const { window, key, local } = field;
    if (local) return undefined;
    const run = window && owner.store.reader.values.spans.of(holder, key, window, owner)?.run;
    const index = run ? run.pages.findIndex(({ rows }) => rows.includes(record)) : -1;
    if (!run || index < 0) continue;
    const { asked, size, rows } = run.pages[index]!;
    const isFirst = asked === startOf(window);
    // The server has the rows that the program added in front, and they push the first page's last rows off it.
    const ahead = window.backward ? run.appended.length : run.prepended.length;
    const place = window.backward ? rows.length - 1 - rows.indexOf(record) : rows.indexOf(record);
    if (isFirst && (!ahead || ahead + place < (window.size ?? Infinity))) continue;
    const pagedAt = window.lists.length ? depth - 1 : depth;
    if (window.by === "offset") {
      const paged = route[pagedAt]!.field;
      const variable = variableFor(paged, paged.policy!.paging!.offset);
      if (!variable) return undefined;
      const offset = offsetOf(run) + countKnown(run, key, run.pages.slice(0, index));
      cuts.push({ target: {}, values: { changed: { [variable]: offset } } });
      continue;
    }
    const backward = isFirst
      ? window.backward
      : index < originOf(run) || (index === 0 && run.start[0] === "<");
    const neighbour = backward ? run.pages[index + 1]?.front : run.pages[index - 1]?.back;
    const cursor = isFirst ? window.from : neighbour?.cursor;
    cuts.push({
      target: { paging: { index: pagedAt, backward } },
      values: { cursor: cursor ?? null, count: Math.max(size, rows.length) + (isFirst ? ahead : 0) },
    });
  }
  return cuts.length > 1 ? undefined : (cuts[0] ?? AS_WRITTEN);
}
