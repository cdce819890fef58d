import { useFragment, useQuery } from "tessera-graphql";
import { expectTypeOf, it } from "vitest";
import { graphql } from "./documents/graphql.ts";

const Stars = graphql(`
  fragment Stars on Review @_unmask @unmask {
    stars
  }
`);
const Query = graphql(
  `
    {
      books {
        reviews {
          id
          ...Stars
        }
      }
      hero {
        id
        ... on Human {
          height
        }
      }
    }
  `,
  [Stars],
);

it("inlines an unmasked gql.tada fragment, which can still be read", () => {
  const book = useQuery(Query).data.books[0]!;
  expectTypeOf(book.reviews).toEqualTypeOf<{ id: string; stars: number }[]>();
  expectTypeOf(useFragment(Stars, book.reviews)).toEqualTypeOf<{ stars: number }[]>();
  // @ts-expect-error It has no stars.
  useFragment(Stars, book);
});

it("knows that __typename is always there, though gql.tada calls it optional", () => {
  const { hero } = useQuery(Query).data;
  expectTypeOf(hero.__typename).toEqualTypeOf<"Droid" | "Human">();
  if (hero.__typename !== "Droid") expectTypeOf(hero.height).toEqualTypeOf<number | null>();
});
