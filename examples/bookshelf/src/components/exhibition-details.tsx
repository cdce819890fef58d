import { useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { ExhibitionDetailsFragment } from "./exhibition-details.fragment.ts";

export function ExhibitionDetails({
  exhibition,
}: {
  exhibition: FragmentOf<typeof ExhibitionDetailsFragment>;
}) {
  const { room } = useFragment(ExhibitionDetailsFragment, exhibition);
  return <p className="muted">Exhibition · {room}</p>;
}
