import { graphql } from "../graphql.ts";

export const MessageRowFragment = graphql(`
  fragment MessageRow on Message {
    id
    sender
    subject
    preview
    starred
    selected @client
  }
`);
