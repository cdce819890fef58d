import { NONE } from "../support/collections.ts";
import { isList } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { Entity, nodeOf, PAGES } from "./entity.ts";
import type { ShapeField } from "./shape.ts";

/** The fields of a connection that hold its items. */
export const CONNECTION_LISTS: readonly string[] = ["edges", "nodes"];

/** Stands in the write order for the last time that the list began afresh. */
const RESTART = "restart list";

/** Names a page by its cursor; the first page's name is empty. */
export function pageName({ args: { after, before } }: ShapeField): string {
  return after != null ? `>${JSON.stringify(after)}` : before != null ? `<${JSON.stringify(before)}` : "";
}

function pagesOf(connection: Entity): readonly unknown[] {
  const names = connection.fields[PAGES];
  return isList(names) ? names : NONE;
}

/** All pages share one storage key, so the key alone does not say whether this one was loaded. */
export function hasPage(connection: unknown, field: ShapeField): boolean {
  return !(connection instanceof Entity) || pagesOf(connection).includes(pageName(field));
}

/** One page on its way into a connection. */
export class Page {
  readonly #cache: Cache;
  readonly #connection: Entity;
  readonly #name: string;
  /** By list, the stored item for each node. Built only once a node turns up that could be in it. */
  readonly #stored = new Map<string, Map<unknown, unknown>>();

  constructor(cache: Cache, connection: Entity, field: ShapeField) {
    this.#cache = cache;
    this.#connection = connection;
    const name = (this.#name = pageName(field));
    const { after, before } = field.args;
    const { pageInfo } = connection.fields;
    const edge = pageInfo instanceof Entity && pageInfo.fields[after != null ? "endCursor" : "startCursor"];
    const names = this.#restarts() ? NONE : pagesOf(connection);
    // A refetch may have shortened the list since this page was asked for. Its rows then show, and paging fills the gap.
    const adrift =
      name &&
      edge !== (after ?? before) &&
      cache.order.writtenSince(connection, RESTART, cache.origin!.sentAt);
    if (!name && names === NONE) cache.admits(connection, RESTART);
    if (!names.includes(name) && !adrift) {
      cache.set(connection, PAGES, name[0] === ">" ? [...names, name] : [name, ...names]);
    }
    if (name) cache.admits(connection, PAGES, { kind: "local", sentAt: 0 });
  }

  /** It was asked for with a cursor, so it adds to the pages before it. */
  get continues(): boolean {
    return !!this.#name;
  }

  /** A first page starts the list afresh, unless another page has landed since it was asked for. */
  #restarts(): boolean {
    return !this.#name && this.#cache.admits(this.#connection, PAGES);
  }

  /** Whether the page may write a field of `edges`, `nodes` or `pageInfo`. Later pages are never stale. */
  admits(record: Entity, key: string, value: unknown): boolean {
    // An empty page has no cursors, and the list still ends where it did.
    if (this.#name && value === null && key.endsWith("Cursor") && record.fields[key] !== undefined)
      return false;
    const names = pagesOf(this.#connection);
    const end = /^(hasNextPage|endCursor)$/.test(key)
      ? -1
      : /^(hasPreviousPage|startCursor)$/.test(key)
        ? 0
        : undefined;
    if (end !== undefined && names.at(end) !== this.#name && record.fields[key] !== undefined) return false;
    return !!this.#name || this.#cache.admits(record, key);
  }

  /** The item that already stands for this node in a list. */
  itemFor(key: string, node: Entity): unknown {
    let items = this.#stored.get(key);
    if (!items)
      this.#stored.set(key, (items = new Map(this.#list(key).map((item) => [nodeOf(item, key), item]))));
    return items.get(node);
  }

  /** The list with this page in it: in the place of its earlier copy, or else at its own end. */
  join(key: string, items: readonly unknown[]): readonly unknown[] {
    const restarts = this.#restarts();
    const copies = (restarts ? NONE : this.#list(PAGES + key)) as readonly [string, unknown[]][];
    const earlier = new Set(copies.find((copy) => copy[0] === this.#name)?.[1]);
    earlier.delete(null);
    const current = restarts ? NONE : this.#list(key);
    const rest = earlier.size ? current.filter((item) => !earlier.has(item)) : current;
    const present = new Set(this.#stored.has(key) ? rest.map((item) => nodeOf(item, key)) : NONE);
    const added = items.filter((item) => !item || !present.has(nodeOf(item, key)));
    const others = copies.filter((copy) => copy[0] !== this.#name);
    this.#cache.set(this.#connection, PAGES + key, [...others, [this.#name, added]]);
    let at = earlier.size ? current.findIndex((item) => earlier.has(item)) : -1;
    if (at < 0) {
      // It goes at its own end of the list, but inside any pages that are adrift there.
      const names = pagesOf(this.#connection);
      const adrift = new Set<unknown>(
        others.flatMap(([name, list]) => (name[0] === this.#name[0] && !names.includes(name) ? list : NONE)),
      );
      const forward = this.#name[0] === ">";
      at = forward ? rest.length : 0;
      while (adrift.has(rest[forward ? at - 1 : at])) at += forward ? -1 : 1;
    }
    return rest.slice(0, at).concat(added, rest.slice(at));
  }

  #list(key: string): readonly unknown[] {
    const list = this.#connection.fields[key];
    return isList(list) ? list : NONE;
  }
}
