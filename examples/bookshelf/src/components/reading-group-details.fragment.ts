import { graphql } from "../graphql.ts";

export const ReadingGroupDetailsFragment = graphql(`
  fragment ReadingGroupDetails on ReadingGroup {
    seatsLeft
    book {
      slug @identity
      title
    }
  }
`);
