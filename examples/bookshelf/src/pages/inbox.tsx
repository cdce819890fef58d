import { useQuery } from "tessera-graphql";
import { InboxTotal, InboxTotalFragment } from "../components/inbox-total.tsx";
import { MessageList, MessageListFragment } from "../components/message-list.tsx";
import { graphql } from "../graphql.ts";
import { useMessageActions } from "./use-message-actions.ts";

export const InboxQuery = graphql(
  `
    query Inbox {
      inbox {
        id
        ...InboxTotal
        ...MessageList
      }
    }
  `,
  [InboxTotalFragment, MessageListFragment],
);

export function Inbox({ onFailure }: { onFailure: (notice: string) => void }) {
  const { inbox } = useQuery(InboxQuery).data;
  const { star, archive } = useMessageActions(inbox, onFailure);
  return (
    <>
      <InboxTotal inbox={inbox} />
      <MessageList inbox={inbox} onStar={star} onArchive={archive} />
    </>
  );
}
