import { graphql } from "../graphql.ts";

export const InboxTotalFragment = graphql(`
  fragment InboxTotal on Inbox {
    id
    total
  }
`);
