import { fieldsIn } from "../../document/definition.ts";
import { valueIn } from "../../plan/shape.ts";
import type { ShapeField } from "../../plan/types.ts";
import { startOf } from "../../plan/window.ts";
import { ensure, NONE } from "../../support/collections.ts";
import { isObject, own, equal } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import { isNewer, pagesOf, setPages } from "../lists/pages.ts";
import type { Page, PagedList } from "../lists/pages.ts";
import { placePage, withoutGapAt } from "../lists/placement.ts";
import type { Change } from "../order/write-order.ts";
import { SPOILED, spoiledOf, type Spoiled } from "../records/annotations.ts";
import { linksIn, nodeOf } from "../records/record.ts";
import type { StoreRecord } from "../records/record.ts";
import type { Salvage } from "./nulls.ts";
import { intentFor } from "./parts.ts";
import type { WriteIntent, WriterParts } from "./parts.ts";
import type { ResponseObject } from "./response-object.ts";
import type { ResponseTree } from "./response-tree.ts";
import { standingFailures } from "./nulls.ts";

interface Rows extends Pick<Page, "rows" | "errors" | "unfinished"> {
  /** An invalidation came after they were asked for. */
  readonly stale: boolean;
}

/** Makes a page of the rows that a response has for a paged list, and stores it. */
export class PageWriter {
  readonly #parts: WriterParts;
  readonly #tree: ResponseTree;
  readonly #intent: WriteIntent;
  readonly #unseen: readonly Change[];

  constructor(parts: WriterParts, tree: ResponseTree, intent: WriteIntent, unseen: readonly Change[]) {
    this.#parts = parts;
    this.#tree = tree;
    this.#intent = intent;
    this.#unseen = unseen;
  }

  write(object: ResponseObject, field: ShapeField, { rows, errors, unfinished, stale }: Rows): void {
    const { records, order, transactions } = this.#parts;
    const { record: holder } = object;
    const { key: listKey } = field;
    const window = field.window!;
    const origin = transactions.origin!;
    // Only a query tells of the list as it was when it was sent.
    const sentAt = (this.#tree.pagesSentAt ??= origin.kind === "query" ? origin.sentAt : order.tick());
    const page: Page = {
      place: {},
      asked: startOf(window),
      size: window.size ?? rows.length,
      limitless: window.size === undefined || undefined,
      sentAt,
      rows,
      errors: errors?.length ? errors : undefined,
      unfinished,
      ...endsOf(object, field, rows.length),
    };
    const counted = window.by === "offset" && window.from !== undefined;
    const shift = counted ? this.#shift(object, field) : undefined;
    const { pages: intent, authored } = intentFor(object, this.#intent);
    const before = pagesOf(holder, listKey);
    const list = placePage(before, {
      page,
      window,
      listKey,
      intent,
      stale,
      shift,
      pending: transactions.layers.size,
      authored,
    });
    setPages(records, holder, listKey, list);
    if (isNewer(list, page.asked, sentAt)) this.#tree.superseded = true;
    if (!stale && countStale(list) > countStale(before)) this.#tree.discredits = true;
    if (intent.kind === "reload") ensure(this.#tree.staged, object, () => new Set()).add(listKey);
    if (!counted) return;
    const recount = (): void => {
      const current = pagesOf(holder, listKey);
      if (current)
        setPages(records, holder, listKey, withoutGapAt(current, listKey, sentAt, Number(window.from)));
    };
    order.log({ kind: "offset page", recount }, origin);
  }

  /** A page, whose rows were `before`, has a say in the failures of its own rows. Other pages' rows keep theirs. */
  setSpoiled(
    holder: StoreRecord,
    { key, plan }: ShapeField,
    before: unknown,
    { value, spoiled }: Salvage,
  ): void {
    const known = spoiledOf(holder, key) ?? NONE;
    if (!known.length && !spoiled.length) return;
    const written = new Set<unknown>(linksIn(value));
    const listed = new Set(pagesOf(holder, key)!.links().flat());
    const elsewhere = known.filter(
      ([row, { unknown }]) => (row || unknown) && listed.has(row) && !written.has(row),
    );
    const ofRows = known.filter(([row, { unknown }]) => row || unknown);
    const own = plan ? standingFailures(ofRows, before, value, plan.whole) : NONE;
    // A page that is loaded again, or streamed, tells of the same nulls each time.
    const isNew = (entry: Spoiled): boolean =>
      !entry[1].unknown || !elsewhere.some((each) => equal(each, entry));
    const all = [...elsewhere, ...own, ...spoiled.filter(isNew)];
    this.#parts.records.set(holder, SPOILED + key, all.length ? all : undefined);
  }

  /** How far the list's end has moved by edits that came after the page was asked for; nothing if none race with it. */
  #shift(object: ResponseObject, { key, window }: ShapeField): number | undefined {
    const { transactions } = this.#parts;
    const { sentAt } = transactions.origin!;
    const wrapped = window!.lists.length > 0;
    const owner = wrapped ? object.parent?.record : object.record;
    const slot = wrapped ? object.via?.key : key;
    let rows: Set<unknown> | undefined;
    let shift = transactions.layers.size ? 0 : undefined;
    for (const change of this.#unseen) {
      let moved: number;
      if (change.kind === "eviction") {
        rows ??= new Set(linksIn(pagesOf(object.record, key)).flatMap((row) => [row, nodeOf(row, key)]));
        moved = rows.has(change.record) ? -1 : 0;
      } else if (change.kind === "edit" && change.owner === owner && change.concerns(slot!)) {
        moved = { prepend: 1, append: 0, remove: -1 }[change.action];
      } else continue;
      shift = (shift ?? 0) + (change.sentAt > sentAt ? moved : 0);
    }
    return shift;
  }
}

function countStale(list: PagedList | undefined): number {
  return list?.runs.filter((run) => run.stale).length ?? 0;
}

/** The rows that are stored for the same arguments. */
export function rowsAskedBy(
  holder: StoreRecord,
  { key, window }: ShapeField,
): readonly unknown[] | undefined {
  const asked = startOf(window!);
  const pages = pagesOf(holder, key)?.runs.flatMap((run) => run.pages);
  return pages?.find((page) => page.asked === asked)?.rows;
}

function endsOf(object: ResponseObject, { window }: ShapeField, count: number): Pick<Page, "front" | "back"> {
  if (window!.by === "offset")
    return { front: {}, back: { more: count > 0 && count >= (window!.size ?? 0) } };
  const info: JsonObject = {};
  for (const field of object.shape.fields) {
    const json = field.name === "pageInfo" && valueIn(object.json, field);
    if (!isObject(json)) continue;
    for (const { name, alias } of field.uses.flatMap(({ node }) => fieldsIn(node.selections))) {
      if (info[name] === undefined) info[name] = own(json, alias);
    }
  }
  const more = (value: unknown): boolean | undefined => (value === undefined ? undefined : !!value);
  return {
    front: { cursor: info.startCursor, more: more(info.hasPreviousPage) },
    back: { cursor: info.endCursor, more: more(info.hasNextPage) },
  };
}
