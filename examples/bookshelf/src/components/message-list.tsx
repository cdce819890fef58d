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
  const selected = messages.edges.map(({ node }) => node).filter((node) => node.selected);
  return (
    <div className="card">
      <ul aria-label="Messages">
        {messages.edges.map(({ node }) => (
          <MessageRow key={keyOf(node)} message={node} onStar={onStar} onArchive={onArchive} />
        ))}
      </ul>
      <div className="list-end">
        {selected.length > 0 && (
          <button type="button" onClick={() => selected.forEach((message) => onArchive?.(message))}>
            Archive {selected.length} selected
          </button>
        )}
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
