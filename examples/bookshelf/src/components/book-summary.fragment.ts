import { graphql } from "../graphql.ts";

export const BookSummaryFragment = graphql(`
  fragment BookSummary on Book {
    summary
  }
`);
