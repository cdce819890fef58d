import { graphql } from "../graphql.ts";

export const BookCopiesFragment = graphql(`
  fragment BookCopies on Book {
    copies {
      available
      total
      shelf
    }
  }
`);
