import { useClient } from "tessera-graphql";
import { Boundary } from "../components/boundary.tsx";
import { Skeleton } from "../components/skeleton.tsx";
import { Inbox } from "./inbox.tsx";

export function InboxPage({ onFailure }: { onFailure: (notice: string) => void }) {
  const { resetErrors } = useClient();
  return (
    <main className="inbox-page">
      <section className="panel">
        <h1>Inbox</h1>
        <Boundary
          skeleton={<Skeleton label="Loading the messages" lines={6} />}
          failure="Couldn’t load the messages."
          onRetry={resetErrors}
        >
          <Inbox onFailure={onFailure} />
        </Boundary>
        <p className="hint">
          Turn on the unreliable server and archive several messages quickly. Each leaves at once, and only
          those that fail come back.
        </p>
      </section>
    </main>
  );
}
