import { useFragment } from "tessera-graphql";
import { graphql, type FragmentOf } from "../graphql.ts";

export const ReadingGroupDetailsFragment = graphql(`
  fragment ReadingGroupDetails on ReadingGroup {
    seatsLeft
    book {
      slug @identity
      title
    }
  }
`);

export function ReadingGroupDetails({ group }: { group: FragmentOf<typeof ReadingGroupDetailsFragment> }) {
  const { book, seatsLeft } = useFragment(ReadingGroupDetailsFragment, group);
  return (
    <p className="muted">
      Reading <cite>{book.title}</cite> · {seatsLeft} {seatsLeft === 1 ? "seat" : "seats"} left
    </p>
  );
}
