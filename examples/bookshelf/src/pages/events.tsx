import { keyOf, useQuery } from "tessera-graphql";
import { EventCardFragment } from "../components/event-card.fragment.ts";
import { EventCard } from "../components/event-card.tsx";
import { Skeleton } from "../components/skeleton.tsx";
import { graphql } from "../graphql.ts";

const EventsQuery = graphql(
  `
    query Events {
      events @stream {
        id
        ...EventCard
      }
    }
  `,
  [EventCardFragment],
);

/** The list grows as the server finds each event. The status is `partial` until the last. */
export function Events() {
  const { data, status, errors, refetch } = useQuery(EventsQuery);
  return (
    <div className="card">
      <ul aria-label="Events">
        {data.events.map((event) => (
          <EventCard key={keyOf(event)} event={event} />
        ))}
      </ul>
      {status === "partial" && <Skeleton label="Finding more events" lines={3} />}
      {(status === "failed" || errors.length > 0) && (
        <div className="failure" role="alert">
          <span>Some events are missing.</span>
          <button type="button" onClick={() => refetch()}>
            Retry
          </button>
        </div>
      )}
    </div>
  );
}
