import { useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { ReadingGroupDetailsFragment } from "./reading-group-details.fragment.ts";

export function ReadingGroupDetails({ group }: { group: FragmentOf<typeof ReadingGroupDetailsFragment> }) {
  const { book, seatsLeft } = useFragment(ReadingGroupDetailsFragment, group);
  return (
    <p className="muted">
      Reading <cite>{book.title}</cite> · {seatsLeft} {seatsLeft === 1 ? "seat" : "seats"} left
    </p>
  );
}
