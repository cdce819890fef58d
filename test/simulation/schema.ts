import { buildSchema, parse, validate } from "graphql";
import type { DocumentNode } from "graphql";

export const schema = buildSchema(`
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD

  type Query {
    feed(first: Int, after: String, last: Int, before: String): RowConnection
    rows(offset: Int!, limit: Int!): [Row!]
    row(id: ID!): Row
  }
  type Mutation {
    rename(id: ID!, title: String!): Row
    add(id: ID!, atFront: Boolean!): Row!
    remove(id: ID!): ID
  }
  type Subscription { liked: Row! }

  type RowConnection { name: String! edges: [RowEdge!]! nodes: [Row!]! pageInfo: PageInfo! }
  type RowEdge { cursor: String! node: Row! }
  type PageInfo { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
  type Row { id: ID! title: String! likes: Int! blurb: String! author: Author! }
  type Author { name: String! }
`);

const documents = new Map<string, DocumentNode>();

/** Parses and validates each text once, since a run sends the same few many thousand times. */
export function documentOf(text: string): DocumentNode {
  const known = documents.get(text);
  if (known) return known;
  const document = parse(text);
  const [error] = validate(schema, document);
  if (error) throw new Error(`${error.message}\n${text}`);
  documents.set(text, document);
  return document;
}
