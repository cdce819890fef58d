import { BookRow, Rename, ReviewAdded, Scalars, Shelf, Shuffle, Title, Titles } from "#documents";
import { useMutation, useSubscription } from "tessera-graphql";
import type { Client, ResultOf, Snapshot, Store } from "tessera-graphql";
import { describe, expectTypeOf, it } from "vitest";

declare const client: Client;
declare const store: Store;
declare const flag: boolean;
declare const book: ResultOf<typeof Shelf>["books"][number];
type Renamed = { rename: { id: string; title: string } };
type Added = { reviewAdded: { id: string; stars: number } };
const variables = { id: "1", title: "Emma" };

describe("mutations", () => {
  it("infer their data", async () => {
    expectTypeOf((await client.mutate(Rename, { variables })).data).toEqualTypeOf<Renamed>();
    const [rename, state] = useMutation(Rename);
    expectTypeOf((await rename({ variables })).data).toEqualTypeOf<Renamed>();
    expectTypeOf(state.data).toEqualTypeOf<Renamed | undefined>();
    expectTypeOf(state.fetching).toEqualTypeOf<boolean>();
  });

  it("need their required variables", () => {
    void client.mutate(Shuffle);
    void useMutation(Shuffle)[0]();
    const [rename] = useMutation(Rename, { headers: {} });
    // @ts-expect-error No options.
    void client.mutate(Rename);
    // @ts-expect-error No options.
    void rename();
    // @ts-expect-error No title.
    void rename({ variables: { id: "1" } });
  });

  it("need at the call only the variables that the hook lacks", () => {
    void useMutation(Rename, { variables })[0]();
    const [rename] = useMutation(Rename, { variables: { id: "1" } });
    void rename({ variables: { title: "Emma" } });
    void rename({ variables });
    // @ts-expect-error No title.
    void rename();
    // @ts-expect-error No title.
    void rename({ variables: { id: "2" } });
    // @ts-expect-error Not a string.
    useMutation(Rename, { variables: { id: 1 } });
    // @ts-expect-error Misspelt.
    useMutation(Rename, { variables: { id: "1", titel: "Emma" } });
    // @ts-expect-error The id may be missing.
    useMutation(Rename, { variables: { id: flag ? "1" : undefined } });
  });

  it("check an optimistic response, which may lack fields", () => {
    const [rename] = useMutation(Rename);
    void rename({ variables, optimistic: { rename: { __typename: "Book", id: "1", title: "Emma" } } });
    void rename({ variables, optimistic: { rename: { __typename: "Book", id: "1" } } });
    void client.mutate(Shuffle, {
      optimistic: { shuffle: [{ __typename: "Book", id: "1", title: "Masked" }] },
    });
    // @ts-expect-error Not a string.
    void rename({ variables, optimistic: { rename: { id: "1", title: 1 } } });
    // @ts-expect-error Misspelt.
    void rename({ variables, optimistic: { rename: { id: "1", titel: "Emma" } } });
    // @ts-expect-error The root field is missing.
    void rename({ variables, optimistic: { id: "1", title: "Emma" } });
  });

  it("type the parameters of `optimistic` and `update`", () => {
    void client.mutate(Rename, {
      variables,
      optimistic: (given) => expectTypeOf(given).toEqualTypeOf<Store>(),
      update(given, data) {
        expectTypeOf(data).toEqualTypeOf<Renamed>();
        given.list(given.root, "books", (args) => args.shelf === "new").append(data.rename);
      },
    });
    useMutation(Rename, { update: (_, data) => expectTypeOf(data).toEqualTypeOf<Renamed>() });
    useMutation(Rename, { variables, update: (_, data) => expectTypeOf(data).toEqualTypeOf<Renamed>() });
  });
});

describe("subscriptions", () => {
  it("infer their data", () => {
    const watcher = client.subscribe(ReviewAdded, { variables: { book: "1" } });
    expectTypeOf(watcher.getSnapshot().data).toEqualTypeOf<Added | undefined>();
    const { data } = useSubscription(ReviewAdded, {
      variables: { book: "1" },
      skip: flag,
      update: (_, event) => expectTypeOf(event).toEqualTypeOf<Added>(),
    });
    expectTypeOf(data).toEqualTypeOf<Added | undefined>();
  });

  it("need their variables unless they are certainly skipped", () => {
    useSubscription(ReviewAdded, { skip: true });
    useSubscription(ReviewAdded, flag ? { variables: { book: "1" } } : { skip: true });
    // @ts-expect-error No options.
    client.subscribe(ReviewAdded);
    // @ts-expect-error No options.
    useSubscription(ReviewAdded);
    // @ts-expect-error It may be opened.
    useSubscription(ReviewAdded, { skip: flag });
  });
});

describe("writeQuery", () => {
  it("takes all of the query's data, and __typename", () => {
    store.writeQuery(Titles, { data: { books: [{ __typename: "Book", id: "1", title: "Emma" }] } });
    // @ts-expect-error No title.
    store.writeQuery(Titles, { data: { books: [{ id: "1" }] } });
    // @ts-expect-error Not a string.
    store.writeQuery(Titles, { data: { books: [{ id: "1", title: null }] } });
    // @ts-expect-error No variables.
    store.writeQuery(Shelf, { data: { books: [] } });
  });

  it("takes the fields of masked fragments", () => {
    const books = [{ __typename: "Book", id: "1", title: "Emma", reviews: [] }];
    store.writeQuery(Shelf, { variables: { shelf: "new" }, data: { books } });
    store.writeQuery(Shelf, { variables: { shelf: "new" }, data: { books: [{ id: "1", title: "Emma" }] } });
  });

  it("takes what was read, and values that an interface types", () => {
    interface Book {
      id: string;
      title: string;
    }
    const added: Book = { id: "2", title: "Persuasion" };
    const read = store.readQuery(Shelf, { variables: { shelf: "new" } })!;
    store.writeQuery(Shelf, { variables: { shelf: "new" }, data: { books: [...read.books, added] } });
    store.writeQuery(Titles, { data: { books: [added] } });
    store.writeQuery(Scalars, { data: store.readQuery(Scalars)! });
  });
});

describe("the store", () => {
  it("reads a fragment from any ref", () => {
    expectTypeOf(store.readFragment(Title, book)?.title).toEqualTypeOf<string | undefined>();
    // @ts-expect-error Masked.
    expectTypeOf(store.readFragment(BookRow, book)?.reviews);
  });

  it("writes a fragment's fields, less those that a hand-written ref has", () => {
    store.writeFragment(Title, book, { title: "Emma" });
    store.writeFragment(BookRow, { __typename: "Book", id: "1" }, { title: "Emma", reviews: [] });
    store.writeFragment(BookRow, { __typename: "Book", id: "1" }, { id: "1", title: "Emma" });
    // @ts-expect-error No title.
    store.writeFragment(Title, book, {});
    // @ts-expect-error No title.
    store.writeFragment(BookRow, { __typename: "Book", id: "1" }, {});
    // @ts-expect-error Not a string.
    store.writeFragment(Title, book, { title: 1 });
  });

  it("types its other calls", () => {
    expectTypeOf(store.batch(() => store.readFragment(Title, book)!.title)).toEqualTypeOf<string>();
    expectTypeOf(store.extract()).toEqualTypeOf<Snapshot>();
    store.evict(book);
    store.invalidate("Book", "title");
    store.invalidate(store.root);
    // @ts-expect-error An id is not a ref.
    store.evict(book.id);
  });
});
