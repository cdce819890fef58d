import { graphql } from "../graphql.ts";

export const ExhibitionDetailsFragment = graphql(`
  fragment ExhibitionDetails on Exhibition {
    room
  }
`);
