import type {
  AnyDocument,
  BesideRef,
  DataOf,
  ResultOf,
  VariablesArgument,
  VariablesOption,
  Written,
} from "../document/types.ts";
import type { Snapshot } from "./snapshot/format.ts";

/**
 * Edits the lists that `store.list` chose. An item is a node or an edge, which may be written by hand.
 * Adding an item that is there, removing one that is not, and a null item all do nothing.
 * @example store.list(store.root, "books").prepend(data.addBook);
 */
export interface ListEditor {
  readonly append: (item: object | null | undefined) => void;
  readonly prepend: (item: object | null | undefined) => void;
  readonly remove: (item: object | null | undefined) => void;
}

/** What `readFragment` and `writeFragment` take last. */
export interface FragmentOptions {
  /** Values for the fragment's arguments and variables. They go over those that the ref came with. */
  readonly variables?: object;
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
  readFragment<Doc extends AnyDocument>(
    fragment: Doc,
    ref: object,
    options?: FragmentOptions,
  ): ResultOf<Doc> | undefined;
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
    options?: FragmentOptions,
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
