import { graphql } from "../graphql.ts";
import { ExhibitionDetailsFragment } from "./exhibition-details.fragment.ts";
import { ReadingGroupDetailsFragment } from "./reading-group-details.fragment.ts";

export const EventCardFragment = graphql(
  `
    fragment EventCard on Event {
      id
      title
      when
      ...ReadingGroupDetails
      ...ExhibitionDetails
    }
  `,
  [ReadingGroupDetailsFragment, ExhibitionDetailsFragment],
);
