import { gql } from "tessera-graphql/core";
import type { AnyDocument } from "tessera-graphql/core";
import type { Feature } from "./features.ts";
import type { Row } from "./server.ts";

/** A query that the user can put on screen. */
export interface View {
  readonly name: string;
  readonly needs: readonly Feature[];
  /** Where its rows start. A `detail` has one row, and a `heading` none. */
  readonly kind: "front" | "back" | "middle" | "offset" | "detail" | "heading";
  readonly query: AnyDocument;
  /** Each row has a watcher of its own for this, as a component would. */
  readonly fragment?: AnyDocument;
  /** What the query and the fragment show of a row between them. */
  readonly fields: readonly (keyof Row)[];
}

/** The cursor after which a `middle` view starts. */
export const MIDDLE = 40;

const Card = gql`
  fragment Card on Row {
    title
    author {
      name
    }
  }
`;
const Blurb = gql`
  fragment Blurb on Row {
    blurb
  }
`;

// prettier-ignore
export const VIEWS: readonly View[] = [
  {
    name: "Titles", needs: [], kind: "front", fields: ["title"],
    query: gql`query Titles($size: Int!) { feed(first: $size) @connection { edges { node { id title } } } }`,
  },
  {
    name: "Likes", needs: [], kind: "front", fields: ["title", "likes"],
    query: gql`query Likes($size: Int!) {
      feed(first: $size) @connection { edges { node { id title likes } } pageInfo { hasNextPage hasPreviousPage } } }`,
  },
  {
    name: "Nodes", needs: [], kind: "front", fields: ["likes"],
    query: gql`query Nodes($size: Int!) { feed(first: $size) @connection { nodes { id likes } pageInfo { hasNextPage hasPreviousPage } } }`,
  },
  {
    name: "Heading", needs: [], kind: "heading", fields: [],
    query: gql`query Heading($size: Int!) { feed(first: $size) @connection { name pageInfo { hasNextPage hasPreviousPage } } }`,
  },
  {
    name: "Cards", needs: ["masking"], kind: "front", fields: ["title", "author"], fragment: Card,
    query: gql`query Cards($size: Int!) {
      feed(first: $size) @connection { edges { cursor node { id ...Card } } pageInfo { hasNextPage hasPreviousPage } } } ${Card}`,
  },
  {
    name: "Blurbs", needs: ["defer"], kind: "front", fields: ["title", "blurb"], fragment: Blurb,
    query: gql`query Blurbs($size: Int!) {
      feed(first: $size) @connection { edges { node { id title ...Blurb @defer } } pageInfo { hasNextPage hasPreviousPage } } } ${Blurb}`,
  },
  {
    name: "Streamed", needs: ["stream"], kind: "front", fields: ["title"],
    query: gql`query Streamed($size: Int!) {
      feed(first: $size) @connection { edges @stream(initialCount: 1) { node { id title } } } }`,
  },
  {
    name: "Latest", needs: ["backward"], kind: "back", fields: ["title"],
    query: gql`query Latest($size: Int!) { feed(last: $size) @connection { edges { node { id title } } pageInfo { hasNextPage hasPreviousPage } } }`,
  },
  {
    name: "Middle", needs: ["backward"], kind: "middle", fields: ["likes"],
    query: gql`query Middle($size: Int!) {
      feed(first: $size, after: "40") @connection { edges { node { id likes } } pageInfo { hasNextPage hasPreviousPage } } }`,
  },
  {
    name: "Table", needs: ["offset"], kind: "offset", fields: ["title"],
    query: gql`query Table($size: Int!, $offset: Int! = 0) { rows(offset: $offset, limit: $size) { id title } }`,
  },
  {
    name: "Grid", needs: ["offset", "masking"], kind: "offset", fields: ["likes", "title", "author"], fragment: Card,
    query: gql`query Grid($size: Int!, $offset: Int! = 0) {
      rows(offset: $offset, limit: $size) { id likes ...Card } } ${Card}`,
  },
  {
    name: "Detail", needs: ["details"], kind: "detail", fields: ["title", "likes", "author"],
    query: gql`query Detail($id: ID!) { row(id: $id) { id title likes author { name } } }`,
  },
  {
    name: "Article", needs: ["details", "defer"], kind: "detail", fields: ["title", "blurb"],
    query: gql`query Article($id: ID!) { row(id: $id) { id title ... @defer { blurb } } }`,
  },
];
