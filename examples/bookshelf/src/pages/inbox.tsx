import { useCallback } from "react";
import { useQuery } from "tessera-graphql";
import { InboxTotal } from "../components/inbox-total.tsx";
import { MessageList } from "../components/message-list.tsx";
import { InboxQuery } from "./inbox.query.ts";
import { useMessageActions, type Message } from "./use-message-actions.ts";

/** The subscription tells only of new mail, so a poll finds what was starred or archived elsewhere. */
const POLL_INTERVAL = 30_000;

export function Inbox({ onFailure }: { onFailure: (notice: string) => void }) {
  const { star, archive, archiving } = useMessageActions(onFailure);
  // A poll during an archive could bring a total that the archive's `update` then lowers a second time.
  const { inbox } = useQuery(InboxQuery, { pollInterval: archiving ? 0 : POLL_INTERVAL }).data;
  const onArchive = useCallback((message: Message) => archive(inbox, message), [archive, inbox]);
  return (
    <>
      <InboxTotal inbox={inbox} />
      <MessageList inbox={inbox} onStar={star} onArchive={onArchive} />
    </>
  );
}
