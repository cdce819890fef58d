import { useClient } from "tessera-graphql";
import { Boundary } from "../components/boundary.tsx";
import { Skeleton } from "../components/skeleton.tsx";
import { Events } from "./events.tsx";
import { Shelf } from "./shelf.tsx";

export function ShelfPage({ onFailure }: { onFailure: (notice: string) => void }) {
  const { resetErrors } = useClient();
  return (
    <main className="shelf-page">
      <section className="panel">
        <h1>Classics</h1>
        <Boundary
          skeleton={<Skeleton label="Loading the books" lines={6} />}
          failure="Couldn’t load the books."
          onRetry={resetErrors}
        >
          <Shelf onFailure={onFailure} />
        </Boundary>
        <p className="hint">
          Summaries and copies are deferred, and each arrives by itself. Save a book or change the order, and
          watch the render counts.
        </p>
      </section>
      <aside className="panel">
        <h2>This week</h2>
        <Boundary
          skeleton={<Skeleton label="Loading the events" lines={3} />}
          failure="Couldn’t load the events."
          onRetry={resetErrors}
        >
          <Events />
        </Boundary>
        <p className="hint">These are streamed, one at a time.</p>
      </aside>
    </main>
  );
}
