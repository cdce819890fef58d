import {
  BookRow,
  DroidDetails,
  Hero,
  Later,
  Lent,
  Name,
  Reviews,
  Search,
  Shelf,
  Title,
  Titles,
} from "#documents";
import type { Prop } from "#documents";
import { createElement, memo } from "react";
import {
  asFragment,
  asType,
  fingerprint,
  fragmentEquals,
  keyOf,
  sameRefs,
  useFragment,
  useFragmentState,
  withKeys,
} from "tessera-graphql";
import type { Client, ResultOf, TesseraError } from "tessera-graphql";
import { describe, expectTypeOf, it } from "vitest";

declare const client: Client;
declare const flag: boolean;
declare const books: ResultOf<typeof Shelf>["books"];
declare const book: (typeof books)[number];
declare const plainBook: ResultOf<typeof Titles>["books"][number];
declare const lent: ResultOf<typeof Lent>;
declare const later: ResultOf<typeof Later>;
declare const hero: ResultOf<typeof Hero>["hero"];
declare const found: ResultOf<typeof Search>["search"][number];
type TitleData = ResultOf<typeof Title>;

describe("masking", () => {
  it("hides a spread's fields until its fragment is read", () => {
    // @ts-expect-error Masked.
    expectTypeOf(book.title);
    const row = useFragment(BookRow, book);
    expectTypeOf(row.title).toEqualTypeOf<string>();
    // @ts-expect-error Masked in turn.
    expectTypeOf(row.reviews);
    expectTypeOf(useFragment(Reviews, row).reviews).toEqualTypeOf<{ id: string; stars: number }[]>();
    // @ts-expect-error The parent's field.
    expectTypeOf(useFragment(Reviews, row).title);
  });

  it("refuses a ref that lacks the spread", () => {
    // @ts-expect-error It has the fields, but no spread.
    useFragment(Title, plainBook);
    // @ts-expect-error It spreads another fragment.
    useFragment(Title, book);
    // @ts-expect-error Only BookRow's data spreads it.
    useFragment(Reviews, book);
    // @ts-expect-error In a list.
    useFragment(Title, books);
    // @ts-expect-error Beside null.
    useFragment(BookRow, lent.book);
    // @ts-expect-error Without suspense.
    useFragmentState(Title, book);
    // @ts-expect-error Without React.
    client.watchFragment(Title, book);
    // @ts-expect-error An id is not a ref.
    useFragment(Title, book.id);
  });

  it("takes a ref that is written by hand", () => {
    expectTypeOf(useFragment(Title, { __typename: "Book", id: "1" })).toEqualTypeOf<TitleData>();
    const ref = { __typename: "Book", isbn: "1" };
    expectTypeOf(useFragmentState(Title, ref).data).toEqualTypeOf<TitleData | undefined>();
    expectTypeOf(client.watchFragment(Title, ref).getSnapshot().data).toEqualTypeOf<TitleData | undefined>();
    // @ts-expect-error No __typename.
    useFragment(Title, { id: "1" });
  });
});

describe("refs as props", () => {
  const useTitle = (ref: Prop<typeof Title>) => useFragment(Title, ref);
  const useReviews = (ref: Prop<typeof Reviews>) => useFragment(Reviews, ref);

  it("have the generator's own type, whether the spread is plain, deferred or conditional", () => {
    expectTypeOf(useTitle(lent.book!).title).toEqualTypeOf<string>();
    useReviews(useFragment(BookRow, book));
    useReviews(later.books[0]!);
    useTitle(later.books[0]!);
    // @ts-expect-error It spreads another fragment.
    useTitle(book);
  });

  it("survive `?:` and `??`", () => {
    const row = useFragment(BookRow, book);
    expectTypeOf(useFragment(Reviews, flag ? row : null)?.reviews.length).toEqualTypeOf<number | undefined>();
    expectTypeOf(useFragment(Title, later.books[0] ?? null)).toEqualTypeOf<TitleData | null>();
  });

  it("can be compared by React.memo", () => {
    const Row = memo(
      (props: { book: Prop<typeof BookRow> }) =>
        createElement("li", null, useFragment(BookRow, props.book).title),
      sameRefs,
    );
    expectTypeOf<Parameters<typeof Row>[0]>().toEqualTypeOf<{ book: Prop<typeof BookRow> }>();
  });
});

describe("useFragment", () => {
  it("answers in the form of the ref: one, a list, or none", () => {
    expectTypeOf(useFragment(Title, lent.book!)).toEqualTypeOf<TitleData>();
    expectTypeOf(useFragment(Title, lent.book)).toEqualTypeOf<TitleData | null>();
    expectTypeOf(useFragment(Title, later.books[0])).toEqualTypeOf<TitleData | undefined>();
    expectTypeOf(useFragment(Title, later.books)).toEqualTypeOf<TitleData[]>();
    expectTypeOf(useFragment(Title, Object.freeze(later.books))).toEqualTypeOf<TitleData[]>();
    expectTypeOf(useFragment(Title, lent.lent)).toEqualTypeOf<(TitleData | null)[] | null>();
    expectTypeOf(useFragment(Title, null)).toEqualTypeOf<null>();
  });

  it("gives what `select` returns", () => {
    expectTypeOf(useFragment(BookRow, book, { select: ({ title }) => title.length })).toEqualTypeOf<number>();
    expectTypeOf(useFragment(Title, lent.book, { select: ({ title }) => title })).toEqualTypeOf<
      string | null
    >();
    const titles = useFragment(BookRow, books, { select: (rows) => rows.map(({ title }) => title) });
    expectTypeOf(titles).toEqualTypeOf<string[]>();
    expectTypeOf(useFragment(BookRow, book, { throwOnFieldError: true }).title).toEqualTypeOf<string>();
  });

  it("has a state that its status narrows", () => {
    const { status, data, error } = useFragmentState(Title, later.books[0]!);
    if (status === "ready") expectTypeOf(data).toEqualTypeOf<TitleData>();
    if (status === "pending") expectTypeOf(data).toEqualTypeOf<undefined>();
    if (status === "failed") expectTypeOf(error).toEqualTypeOf<TesseraError>();
    const state = client.watchFragment(BookRow, book).getSnapshot();
    if (state.status === "ready") expectTypeOf(state.data.title).toEqualTypeOf<string>();
  });
});

describe("type cases", () => {
  it("need no check for a fragment whose condition always holds", () => {
    expectTypeOf(useFragment(Name, hero).name).toEqualTypeOf<string>();
  });

  it("need one for a fragment that may not apply", () => {
    // @ts-expect-error It may be a Human.
    useFragment(DroidDetails, hero);
    // @ts-expect-error Deferred or not.
    useFragment(DroidDetails, later.hero);
    // @ts-expect-error With __typename selected or not.
    useFragment(Title, found);
    if (hero.__typename === "Droid") useFragment(DroidDetails, hero);
    else expectTypeOf(hero.height).toEqualTypeOf<number | null>();
  });

  it("are narrowed by asFragment", () => {
    type Droid = ResultOf<typeof DroidDetails> | undefined;
    expectTypeOf(useFragment(DroidDetails, asFragment(hero, DroidDetails))).toEqualTypeOf<Droid>();
    expectTypeOf(useFragment(DroidDetails, asFragment(later.hero, DroidDetails))).toEqualTypeOf<Droid>();
    expectTypeOf(useFragment(Title, asFragment(found, Title))).toEqualTypeOf<TitleData | undefined>();
    expectTypeOf(asFragment(lent.book, Title)?.id).toEqualTypeOf<string | undefined>();
    asFragment(later.hero, DroidDetails)! satisfies Prop<typeof DroidDetails>;
    // @ts-expect-error Nothing in the union spreads it.
    useFragment(Reviews, asFragment(hero, Reviews));
  });

  it("are narrowed by asType", () => {
    expectTypeOf(asType(hero, "Human")!.height).toEqualTypeOf<number | null>();
    useFragment(DroidDetails, asType(hero, "Droid"));
    // @ts-expect-error A Human's field.
    expectTypeOf(asType(hero, "Droid")?.height);
    // @ts-expect-error It may be a Droid.
    expectTypeOf(asType(hero, "Human").height);
  });

  it("have optional fields where the generator does not tell the members apart", () => {
    expectTypeOf(asType(found, "Character")?.name).toEqualTypeOf<string | undefined>();
    expectTypeOf(asType(found, "Droid")?.primaryFunction).toEqualTypeOf<string | undefined>();
    // @ts-expect-error No member has it.
    expectTypeOf(asType(found, "Character")?.age);
  });
});

it("keys and compares refs", () => {
  expectTypeOf(keyOf(book)).toEqualTypeOf<string>();
  expectTypeOf(withKeys(books)).toEqualTypeOf<[key: string, item: typeof book][]>();
  expectTypeOf(withKeys(lent.lent).map(([, item]) => item.id)).toEqualTypeOf<string[]>();
  expectTypeOf(fragmentEquals(Title, lent.book, { title: "Emma" })).toEqualTypeOf<boolean>();
  expectTypeOf(fingerprint(Title, lent.book)).toEqualTypeOf<string>();
  // @ts-expect-error It may be null.
  keyOf(lent.book);
});
