/** After a change here, run `generate.ts` to refresh the types. */
export const typeDefs = /* GraphQL */ `
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD

  type Query {
    "Nullable, so that without incremental delivery a failing field costs one book and not the list."
    books: [Book]!
    "Slow: found one at a time."
    events: [Event!]!
    inbox: Inbox!
  }

  type Mutation {
    saveBook(slug: ID!, saved: Boolean!): Book!
    starMessage(id: ID!, starred: Boolean!): Message!
    archiveMessage(id: ID!): Message!
  }

  type Subscription {
    messageArrived: Arrival!
  }

  type Book {
    slug: ID!
    title: String!
    author: String!
    year: Int!
    "The hue of the cover, in degrees."
    hue: Int!
    saved: Boolean!
    "Slow."
    summary: String!
    "Slow, and for one book it fails at the first attempt."
    copies: Copies!
  }

  type Copies {
    available: Int!
    total: Int!
    shelf: String!
  }

  interface Event {
    id: ID!
    title: String!
    when: String!
  }

  type ReadingGroup implements Event {
    id: ID!
    title: String!
    when: String!
    seatsLeft: Int!
    book: Book!
  }

  type Exhibition implements Event {
    id: ID!
    title: String!
    when: String!
    room: String!
  }

  type Inbox {
    id: ID!
    total: Int!
    messages(first: Int! = 8, after: String): MessageConnection!
  }

  type Arrival {
    message: Message!
    inbox: Inbox!
  }

  type MessageConnection {
    edges: [MessageEdge!]!
    pageInfo: PageInfo!
  }

  type MessageEdge {
    cursor: String!
    node: Message!
  }

  type PageInfo {
    hasNextPage: Boolean!
    endCursor: String
  }

  type Message {
    id: ID!
    sender: String!
    subject: String!
    preview: String!
    starred: Boolean!
  }
`;
