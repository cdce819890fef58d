import { NONE } from "../support/collections.ts";
import { isList } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import { Entity, nodeOf, PAGES } from "./entity.ts";
import type { ShapeField } from "./shape.ts";

/** The fields of a connection that hold its items. */
export const CONNECTION_LISTS: readonly string[] = ["edges", "nodes"];

/** Names a page by its cursor; the first page's name is empty. */
function pageName({ args: { after, before } }: ShapeField): string {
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
    const names = this.#restarts() ? NONE : pagesOf(connection);
    if (!names.includes(name))
      cache.set(connection, PAGES, name[0] === ">" ? [...names, name] : [name, ...names]);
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
  admits(record: Entity, key: string): boolean {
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
    if (at < 0) at = this.#name[0] === ">" ? rest.length : 0;
    return rest.slice(0, at).concat(added, rest.slice(at));
  }

  #list(key: string): readonly unknown[] {
    const list = this.#connection.fields[key];
    return isList(list) ? list : NONE;
  }
}
