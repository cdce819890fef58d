import type { ComponentProps } from "react";
import { keyOf, useFragment, usePagination } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { MessageListFragment } from "./message-list.fragment.ts";
import { MessageRow } from "./message-row.tsx";

interface Props extends Omit<ComponentProps<typeof MessageRow>, "message"> {
  inbox: FragmentOf<typeof MessageListFragment>;
}

export function MessageList({ inbox, onStar, onArchive }: Props) {
  const { messages } = useFragment(MessageListFragment, inbox);
  const { hasNext, loadNext, loadingNext, error } = usePagination(messages);
  return (
    <div className="card">
      <ul aria-label="Messages">
        {messages.edges.map(({ node }) => (
          <MessageRow key={keyOf(node)} message={node} onStar={onStar} onArchive={onArchive} />
        ))}
      </ul>
      <div className="list-end">
        {hasNext ? (
          <button type="button" disabled={loadingNext} onClick={() => loadNext()}>
            {loadingNext ? "Loading…" : "Load more"}
          </button>
        ) : (
          <p className="muted">{messages.edges.length ? "No older messages." : "Your inbox is empty."}</p>
        )}
        {error && !loadingNext && <p role="alert">Couldn’t load more. Try again.</p>}
      </div>
    </div>
  );
}
