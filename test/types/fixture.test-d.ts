import { BookRow, Name, Reviews, Title } from "#documents";
import type { Prop } from "#documents";
import type { GraphQLSchema } from "graphql";
import { gql, useFragment } from "tessera-graphql";
import { fixture } from "tessera-graphql/testing";
import { describe, expectTypeOf, it } from "vitest";

declare const schema: GraphQLSchema;
declare function takesTitle(book: Prop<typeof Title>): void;

describe("fixture", () => {
  it("gives a ref of its fragment, and of no other", () => {
    const book = fixture(Title, { title: "Emma" });
    takesTitle(book);
    function useBoth() {
      expectTypeOf(useFragment(Title, book).title).toEqualTypeOf<string>();
      // @ts-expect-error It does not spread Reviews.
      useFragment(Reviews, book);
    }
    expectTypeOf(useBoth).toBeFunction();
    // @ts-expect-error It does not spread Title.
    takesTitle(fixture(Reviews, { reviews: [] }));
  });

  it("checks the fragment's own fields", () => {
    fixture(Title, { id: "1", __typename: "Book", title: "Emma" });
    fixture(Name, { __typename: "Droid", name: "Artoo" });
    // @ts-expect-error The title is missing.
    fixture(Title, {});
    // @ts-expect-error The title is a string.
    fixture(Title, { title: 1 });
    // @ts-expect-error No such field is selected.
    fixture(Title, { title: "Emma", year: 1815 });
    // @ts-expect-error A review needs its stars.
    fixture(Reviews, { reviews: [{ id: "1" }] });
  });

  it("takes the fields of spreads, and lets deferred ones be left out", () => {
    fixture(BookRow, { id: "1", title: "Emma", reviews: [{ id: "1", stars: 5 }] });
    fixture(BookRow, { id: "1", title: "Emma" }, { deferred: { Reviews: "pending" } });
    fixture(
      BookRow,
      // @ts-expect-error Stars are a number.
      { id: "1", title: "Emma", reviews: [{ id: "1", stars: "5" }] },
      { fragments: [Reviews] },
    );
    // @ts-expect-error The title is not deferred.
    fixture(BookRow, { id: "1" }, { deferred: { Reviews: "pending" } });
  });

  it("makes every field optional with a schema", () => {
    fixture(Reviews, { reviews: [{ stars: 5 }] }, { schema });
    // @ts-expect-error Stars are a number.
    fixture(Reviews, { reviews: [{ stars: "5" }] }, { schema });
  });

  it("takes any object for an untyped fragment", () => {
    expectTypeOf(
      fixture(
        gql`
          fragment A on B {
            c
          }
        `,
        { c: 1 },
      ),
    ).toExtend<object>();
  });
});
