import { graphql } from "../graphql.ts";
import { MessageRowFragment } from "./message-row.fragment.ts";

export const MessageListFragment = graphql(
  `
    fragment MessageList on Inbox {
      messages(first: 8) @connection {
        edges {
          cursor
          node {
            id
            subject
            selected @client
            ...MessageRow
          }
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  `,
  [MessageRowFragment],
);
