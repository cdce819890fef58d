import { useFragment } from "tessera-graphql";
import { graphql, type FragmentOf } from "../graphql.ts";

export const ExhibitionDetailsFragment = graphql(`
  fragment ExhibitionDetails on Exhibition {
    room
  }
`);

export function ExhibitionDetails({
  exhibition,
}: {
  exhibition: FragmentOf<typeof ExhibitionDetailsFragment>;
}) {
  const { room } = useFragment(ExhibitionDetailsFragment, exhibition);
  return <p className="muted">Exhibition · {room}</p>;
}
