import type {
  AnyDocument,
  BesideRef,
  DataOf,
  ResultOf,
  VariablesArgument,
  VariablesOption,
  Written,
} from "../document/types.ts";
import { failure } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import type { Cache } from "./cache.ts";
import type { Entity } from "./entity.ts";
import { fieldNameOf, GONE, isAnnotation, isGone, isStored, NOTE, noteOf } from "./entity.ts";
import { inspect } from "./inspect.ts";
import { editLists } from "./lists.ts";
import type { ListAction } from "./lists.ts";
import type { Operation } from "./operation.ts";
import { read } from "./reader.ts";
import { operationOf, recordOf, ROOT } from "./refs.ts";
import { extract, restore } from "./snapshot.ts";
import type { Snapshot } from "./snapshot.ts";
import { viewOf } from "./view.ts";
import { Writer } from "./writer.ts";

/**
 * Edits the lists that `store.list` chose. Adding an item that is there, or removing one that is not, does nothing.
 * @example store.list(store.root, "books").prepend(data.addBook);
 */
export interface ListEditor {
  readonly append: (item: object) => void;
  readonly prepend: (item: object) => void;
  readonly remove: (item: object) => void;
}

/**
 * The normalized cache. Wherever it takes a ref, that is an object from a result or `{ __typename, ...key fields }`.
 * @example client.store.writeFragment(Title, { __typename: "Book", id: "1" }, { title: "Emma" });
 */
export interface Store {
  /** The ref of the query root. */
  readonly root: object;
  /**
   * A query's masked data, or `undefined` when the store lacks any field outside `@defer`. Never fetches.
   * @example store.readQuery(Shelf, { variables: { id } })?.books
   */
  readQuery<Doc extends AnyDocument>(
    query: Doc,
    ...options: VariablesArgument<Doc, unknown>
  ): ResultOf<Doc> | undefined;
  /**
   * A fragment's masked data, or `undefined` when it is incomplete. The ref need not spread the fragment.
   * @example store.readFragment(Title, book)?.title
   */
  readFragment<Doc extends AnyDocument>(fragment: Doc, ref: object): ResultOf<Doc> | undefined;
  /**
   * Writes data as if a server had sent it.
   * @example store.writeQuery(Unread, { data: { unread: 0 } });
   */
  writeQuery<Doc extends AnyDocument>(
    query: Doc,
    options: VariablesOption<Doc> & { readonly data: Written<DataOf<Doc>> },
  ): void;
  /**
   * Writes a fragment's fields, and creates the record if need be.
   * @example store.writeFragment(Title, book, { title: "Emma" });
   */
  writeFragment<Doc extends AnyDocument, Ref extends object>(
    fragment: Doc,
    ref: Ref,
    data: Written<BesideRef<DataOf<Doc>, Ref>>,
  ): void;
  /**
   * The lists and connections that a field holds, under every set of arguments that `where` accepts.
   * @example store.list(store.root, "books", ({ shelf }) => shelf === "new").append(book);
   */
  list(
    owner: object,
    field: string,
    where?: (args: Readonly<Record<string, unknown>>) => boolean,
  ): ListEditor;
  /**
   * Deletes a record. It leaves every list and connection; a single link to it becomes missing data.
   * @example store.evict({ __typename: "Book", id });
   */
  evict(ref: object): void;
  /**
   * Marks a type, a record or one field of either as stale. Watchers refetch now, and other queries on next use.
   * @example store.invalidate(store.root, "books");
   */
  invalidate(target: string | object, field?: string): void;
  /**
   * Groups writes into one notification. If `work` throws, nothing is written. Reads in it see no optimistic data.
   * @example store.batch(() => books.forEach((book) => store.evict(book)));
   */
  batch<Value>(work: () => Value): Value;
  /**
   * The store's contents as JSON, without optimistic data.
   * @example localStorage.setItem("store", JSON.stringify(store.extract()));
   */
  extract(): Snapshot;
  /**
   * Writes a snapshot over the store's contents. A damaged one is refused, and changes nothing.
   * @example store.restore(JSON.parse(saved));
   */
  restore(snapshot: Snapshot): void;
  /**
   * Frees now what no watcher, request, optimistic change or recently released query reaches.
   * @example addEventListener("pagehide", () => store.gc());
   */
  gc(): void;
  /**
   * Empties the store, as for a logout. Responses in flight are dropped, and watchers start again.
   * @example await signOut().then(() => store.reset());
   */
  reset(): void;
}

/** What the client has to do when the store's contents change under it. */
export interface StoreEvents {
  invalidated(): void;
  wiped(): void;
}

export function createStore(cache: Cache, events: StoreEvents): Store {
  const { collector } = cache;

  function complete(record: Entity, operation: Operation, document = operation.document!): never | undefined {
    const view = read(record, operation.plan("masked", document));
    const whole =
      view.state === "complete" &&
      !(
        (document.spreads || document.kind === "query") &&
        inspect(record, operation.plan("full", document)).missing
      );
    return whole ? (view.data as never) : undefined;
  }

  function write(record: Entity, operation: Operation, data: unknown, document = operation.document!): void {
    const writer = new Writer(cache, true);
    writer.fields.payload(() => writer.start(record, operation.plan("full", document), data, false));
  }

  function checkFieldName(field: string): void {
    if (typeof field === "string" && /^\w+$/.test(field)) return;
    throw failure(
      "DOCUMENT",
      `"${field}" is not a field name.`,
      process.env.NODE_ENV !== "production" &&
        "Give the name as the schema has it, with no alias or arguments.",
    );
  }

  return {
    root: ROOT,
    readQuery: (query, options?: { variables?: unknown }) =>
      complete(cache.root, collector.query(query, options?.variables as JsonObject)),

    readFragment(fragment, ref) {
      const operation = viewOf(ref)?.plan.operation ?? cache.plain;
      const home = operation.cache;
      const document = home.compile(fragment, "fragment");
      const record = recordOf(home, ref);
      return home.conditions.excludes(record, document.on!)
        ? undefined
        : complete(record, operation, document);
    },

    writeQuery(query, { variables, data }) {
      const operation = collector.query(query, variables as JsonObject);
      cache.transact(() => write(cache.root, operation, data));
    },

    writeFragment(fragment, ref, data) {
      const document = cache.compile(fragment, "fragment");
      cache.transact(() => {
        const record = recordOf(cache, ref, true);
        if (record.scope) cache.set(record, "__typename", record.typename);
        // The key is in the ref, so the data need not repeat it.
        write(record, operationOf(cache, ref), viewOf(ref) || !data ? data : { ...ref, ...data }, document);
      });
    },

    list(owner, field, where) {
      checkFieldName(field);
      const action =
        (name: ListAction) =>
        (item: object): void =>
          cache.transact(() =>
            editLists(
              cache,
              recordOf(cache, owner),
              field,
              where,
              name,
              recordOf(cache, item, name !== "remove"),
            ),
          );
      return { append: action("append"), prepend: action("prepend"), remove: action("remove") };
    },

    evict: (ref) =>
      cache.transact(() => {
        const record = recordOf(cache, ref);
        if (isGone(record)) return;
        for (const key in record.fields) cache.set(record, key, undefined);
        if (!record.scope) return;
        cache.admits(record, GONE);
        cache.set(record, GONE, true);
        collector.dropped();
      }),

    invalidate(target, field) {
      if (field !== undefined) checkFieldName(field);
      // An optimistic `update` runs again with the real response; before that, a refetch would come too early.
      if (cache.origin?.kind === "optimistic") return;
      cache.transact(() => {
        const only = typeof target === "string" ? undefined : recordOf(cache, target);
        const covers = (record: Entity, key: string): boolean =>
          (only ? record === only : !!cache.conditions.answer(record.typename, target as string)) &&
          !isAnnotation(key) &&
          fieldNameOf(key) === (field ?? fieldNameOf(key));
        for (const record of only ? [only] : cache.records()) {
          for (const key of Object.keys(record.fields)) {
            if (isStored(record) && covers(record, key))
              cache.set(record, NOTE + key, { ...noteOf(record, key), expires: 0 });
          }
        }
        cache.log({ covers });
        events.invalidated();
      });
    },

    batch: (work) => cache.transact(work),
    extract: () => cache.transact(() => extract(cache)),
    restore: (snapshot) => cache.transact(() => restore(cache, snapshot)),
    // Inside a transaction the optimistic changes are lifted, and the records half written.
    gc: () =>
      cache.origin ? void cache.queue.add({ notify: () => collector.collect() }) : collector.collect(),

    reset: () =>
      cache.transact(() => {
        // An optimistic `update` runs again with the real response; before that, it would abort its own mutation.
        if (cache.origin!.kind === "optimistic") return;
        const resetAt = cache.order.tick();
        // Ahead of the watchers, and only if no batch around this has undone it.
        cache.queue.add({ notify: () => cache.resetAt === resetAt && events.wiped() });
        cache.wipe(resetAt);
        collector.clear();
      }),
  };
}
