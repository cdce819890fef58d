import { memo } from "react";
import { asFragment, sameRefs, useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { EventCardFragment } from "./event-card.fragment.ts";
import { ExhibitionDetailsFragment } from "./exhibition-details.fragment.ts";
import { ExhibitionDetails } from "./exhibition-details.tsx";
import { ReadingGroupDetailsFragment } from "./reading-group-details.fragment.ts";
import { ReadingGroupDetails } from "./reading-group-details.tsx";

/** `Event` is an interface. `asFragment` gives a ref for the type case that applies, and nothing for the rest. */
export const EventCard = memo(function EventCard({ event }: { event: FragmentOf<typeof EventCardFragment> }) {
  const data = useFragment(EventCardFragment, event);
  const group = asFragment(data, ReadingGroupDetailsFragment);
  const exhibition = asFragment(data, ExhibitionDetailsFragment);
  return (
    <li className="event">
      <p className="eyebrow">{data.when}</p>
      <h3>{data.title}</h3>
      {group && <ReadingGroupDetails group={group} />}
      {exhibition && <ExhibitionDetails exhibition={exhibition} />}
    </li>
  );
}, sameRefs);
