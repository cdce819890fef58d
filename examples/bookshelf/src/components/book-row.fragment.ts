import { graphql } from "../graphql.ts";
import { BookCopiesFragment } from "./book-copies.fragment.ts";
import { BookSummaryFragment } from "./book-summary.fragment.ts";

export const BookRowFragment = graphql(
  `
    fragment BookRow on Book {
      slug @identity
      title
      author
      year
      hue
      saved
      ...BookSummary @defer
      ...BookCopies @defer
    }
  `,
  [BookSummaryFragment, BookCopiesFragment],
);
