import { InboxTotalFragment } from "../components/inbox-total.fragment.ts";
import { MessageListFragment } from "../components/message-list.fragment.ts";
import { graphql } from "../graphql.ts";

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
