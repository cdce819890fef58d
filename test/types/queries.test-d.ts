import { Catalog, Inline, Lent, Scalars, Shelf, Titles } from "#documents";
import { gql, skipToken, useClient, usePagination, useQuery } from "tessera-graphql";
import type { AnyDocument, Client, ResultOf, TesseraError, VariablesOf } from "tessera-graphql";
import { describe, expectTypeOf, it } from "vitest";
import type { Isbn, Json, Point } from "./documents/scalars.ts";

declare const client: Client;
declare const flag: boolean;
declare const maybeShelf: string | undefined;
type Books = { books: { id: string; title: string }[] };

describe("data", () => {
  it("is inferred by every call that reads a query", async () => {
    expectTypeOf<ResultOf<typeof Titles>>().toEqualTypeOf<Books>();
    expectTypeOf(useQuery(Titles).data).toEqualTypeOf<Books>();
    expectTypeOf((await useQuery(Titles).refetch()).data).toEqualTypeOf<Books>();
    expectTypeOf((await useClient().query(Titles)).data).toEqualTypeOf<Books>();
    expectTypeOf(client.watch(Titles).getSnapshot().data).toEqualTypeOf<Books | undefined>();
    expectTypeOf(client.store.readQuery(Titles)).toEqualTypeOf<Books | undefined>();
    client.watch(Titles).subscribe(({ data }) => expectTypeOf(data).toEqualTypeOf<Books | undefined>());
    for await (const { data } of client.watch(Titles)) expectTypeOf(data).toEqualTypeOf<Books | undefined>();
  });

  it("keeps nulls where the schema has them", () => {
    const { book, lent } = useQuery(Lent).data;
    expectTypeOf(book?.id).toEqualTypeOf<string | undefined>();
    expectTypeOf(lent?.map((each) => each && each.id)).toEqualTypeOf<(string | null)[] | undefined>();
  });

  it("leaves custom scalars as the generator typed them", () => {
    const book = useQuery(Scalars).data.books[0]!;
    expectTypeOf(book.published).toEqualTypeOf<Date | null>();
    expectTypeOf(book.isbn).toEqualTypeOf<Isbn>();
    expectTypeOf(book.place).toEqualTypeOf<Point>();
    expectTypeOf(book.tags).toEqualTypeOf<string[]>();
    expectTypeOf(book.notes).toExtend<Json>();
    expectTypeOf<Json>().toExtend<typeof book.notes>();
  });

  it("does not promise the fields of an inline deferred fragment", () => {
    const book = useQuery(Inline).data.books[0]!;
    // @ts-expect-error It may not have arrived.
    book.title.trim();
    if ("title" in book && book.title) expectTypeOf(book.title).toEqualTypeOf<string>();
  });

  it("cannot be made up by annotating the result", () => {
    // @ts-expect-error The query has no such field.
    useQuery(Titles) satisfies { data: { authors: string[] } };
    // @ts-expect-error Nor without suspense.
    useQuery(Titles, { suspense: false }) satisfies { data: { authors: string[] } | undefined };
  });
});

describe("variables", () => {
  it("may be left out when none is required", () => {
    useQuery(Lent);
    useQuery(Lent, { fetchPolicy: "network-only" });
    useQuery(Titles, {});
    useQuery(Titles, { variables: { first: null } });
    client.preload(Lent);
    client.preload(Titles);
  });

  it("are required by every call when one is", () => {
    const variables = { shelf: "new" };
    expectTypeOf<VariablesOf<typeof Shelf>["shelf"]>().toEqualTypeOf<string>();
    useQuery(Shelf, { variables });
    void client.query(Shelf, { variables, signal: new AbortController().signal });
    client.watch(Shelf, { variables, pollInterval: 1000 });
    client.preload(Shelf, { variables });
    client.store.readQuery(Shelf, { variables });
    // @ts-expect-error No options.
    useQuery(Shelf);
    // @ts-expect-error No variables.
    useQuery(Shelf, { suspense: false });
    // @ts-expect-error No shelf.
    useQuery(Shelf, { variables: { first: 1 } });
    // @ts-expect-error No options.
    void client.query(Shelf);
    // @ts-expect-error No variables.
    client.watch(Shelf, {});
    // @ts-expect-error No options.
    void client.preload(Shelf);
    // @ts-expect-error No options.
    client.store.readQuery(Shelf);
  });

  it("are checked by name and type, as options are", () => {
    // @ts-expect-error A number is not an ID here.
    useQuery(Shelf, { variables: { shelf: 1 } });
    // @ts-expect-error Misspelt.
    useQuery(Shelf, { variables: { shelf: "new", frist: 1 } });
    // @ts-expect-error Misspelt.
    void client.query(Titles, { variables: { frist: 1 } });
    // @ts-expect-error Misspelt.
    useQuery(Titles, { suspence: false });
    // @ts-expect-error No such policy.
    client.watch(Titles, { fetchPolicy: "no-cache" });
  });

  it("may be partial for fetchMore", () => {
    const { fetchMore } = useQuery(Shelf, { variables: { shelf: "new" } });
    void fetchMore({ variables: { first: 20 } });
    // @ts-expect-error Not a number.
    void fetchMore({ variables: { first: "20" } });
  });

  it("pass through a generic wrapper", () => {
    type Typed<Data, Variables> = Exclude<AnyDocument, string> & {
      __apiType?: (variables: Variables) => Data;
    };
    function useAnyQuery<Doc extends AnyDocument>(query: Doc, variables: VariablesOf<Doc>) {
      return useQuery(query, { variables }).data;
    }
    async function load<Doc extends Typed<unknown, never>>(query: Doc, variables: VariablesOf<Doc>) {
      return (await client.query(query, { variables })).data;
    }
    function useTyped<Data, Variables>(query: Typed<Data, Variables>, variables: Variables) {
      return useQuery(query, { variables, suspense: false }).data;
    }
    expectTypeOf(useTyped(Titles, {})).toEqualTypeOf<Books | undefined>();
    expectTypeOf(useAnyQuery(Titles, { first: 1 })).toEqualTypeOf<Books>();
    expectTypeOf(load(Titles, {})).toEqualTypeOf<Promise<Books>>();
  });
});

describe("useQuery", () => {
  it("has data unless it may be skipped or may not suspend", () => {
    expectTypeOf(useQuery(Titles, { skip: false, suspense: true }).data).toEqualTypeOf<Books>();
    expectTypeOf(useQuery(Titles, { skip: flag }).data).toEqualTypeOf<Books | undefined>();
    expectTypeOf(useQuery(Titles, { skip: true }).data).toEqualTypeOf<Books | undefined>();
    expectTypeOf(useQuery(Titles, { suspense: false }).data).toEqualTypeOf<Books | undefined>();
    expectTypeOf(useQuery(Titles, { suspense: flag }).data).toEqualTypeOf<Books | undefined>();
    expectTypeOf(useQuery(Titles, { suspense: false }).error).toEqualTypeOf<TesseraError | undefined>();
  });

  it("needs no variables while it is certainly skipped", () => {
    useQuery(Shelf, { skip: true });
    const { data } = useQuery(Shelf, maybeShelf ? { variables: { shelf: maybeShelf } } : { skip: true });
    expectTypeOf(data).toEqualTypeOf<ResultOf<typeof Shelf> | undefined>();
    // @ts-expect-error It may be sent.
    useQuery(Shelf, { skip: flag });
  });

  it("takes skipToken in place of the variables, and may then have no data", () => {
    const { data } = useQuery(Shelf, { variables: maybeShelf ? { shelf: maybeShelf } : skipToken });
    expectTypeOf(data).toEqualTypeOf<ResultOf<typeof Shelf> | undefined>();
    // @ts-expect-error The variables are still checked.
    useQuery(Shelf, { variables: flag ? { shelf: maybeShelf } : skipToken });
    // @ts-expect-error Only a hook can be skipped.
    void client.query(Shelf, { variables: skipToken });
  });

  it("is sure of its data with keepPreviousData and throwOnFieldError", () => {
    const { data } = useQuery(Titles, { keepPreviousData: true, throwOnFieldError: true });
    expectTypeOf(data).toEqualTypeOf<Books>();
  });

  it("gives nothing to read for a document whose type tells that it is no query", () => {
    const Star = gql<{ __typename?: "Mutation"; star: boolean }, { id: string }>("");
    const Tick = gql<{ __typename: "subscription_root"; tick: number }>("");
    // @ts-expect-error A mutation.
    expectTypeOf(useQuery(Star, { variables: { id: "1" } }).data);
    // @ts-expect-error A subscription.
    expectTypeOf(useQuery(Tick, { suspense: false }).data);
    expectTypeOf(useQuery(gql<{ __typename?: "Query"; count: number }>("")).data.count).toBeNumber();
    expectTypeOf(useQuery(gql<{ __typename: string; count: number }>("")).data.count).toBeNumber();
    expectTypeOf(useQuery(gql<any>("")).data).toBeAny();
    expectTypeOf(useQuery(JSON.parse("")).fetching).toBeBoolean();
  });

  it("takes the types of the document and of the selection as arguments", () => {
    expectTypeOf(useQuery<typeof Titles>(Titles).data).toEqualTypeOf<Books>();
    const count = useQuery<typeof Titles, number>(Titles, { select: ({ books }) => books.length });
    expectTypeOf(count.data).toEqualTypeOf<number>();
    expectTypeOf<ReturnType<typeof useQuery<typeof Titles>>["data"]>().toEqualTypeOf<Books | undefined>();
  });

  it("gives what `select` returns, and the whole data from refetch", async () => {
    const { data, refetch } = useQuery(Titles, { select: ({ books }) => books.map((book) => book.title) });
    expectTypeOf(data).toEqualTypeOf<string[]>();
    expectTypeOf((await refetch()).data).toEqualTypeOf<Books>();
    const count = useQuery(Shelf, { variables: { shelf: "new" }, select: ({ books }) => books.length });
    expectTypeOf(count.data).toEqualTypeOf<number>();
    const skippable = useQuery(Titles, { skip: flag, select: ({ books }) => books.length });
    expectTypeOf(skippable.data).toEqualTypeOf<number | undefined>();
    const first = useQuery(Titles, { select: ({ books }) => books[0]?.title });
    expectTypeOf(first.data).toEqualTypeOf<string | undefined>();
  });
});

it("gives a promise from a preload only with `wait`", () => {
  expectTypeOf(client.preload(Titles, { wait: true })).toEqualTypeOf<Promise<void>>();
  expectTypeOf(client.preload(Titles)).toBeVoid();
  // @ts-expect-error No variables.
  void client.preload(Shelf, { wait: true });
});

it("pages through a connection, or through none yet", () => {
  const { catalog } = useQuery(Catalog).data;
  expectTypeOf(usePagination(catalog).hasNext).toEqualTypeOf<boolean>();
  expectTypeOf(usePagination(null).loadNext(20)).toEqualTypeOf<Promise<void>>();
  expectTypeOf(client.loadNext(catalog, 20)).toEqualTypeOf<Promise<void>>();
  expectTypeOf(client.loadPrevious(catalog)).toEqualTypeOf<Promise<void>>();
});
