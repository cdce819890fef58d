import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createSchema, createYoga } from "graphql-yoga";

const typeDefs = /* GraphQL */ `
  type Query {
    viewer: Member!
    motto: String!
    book(id: ID!): Book!
    books: [Book!]!
    posts(first: Int!, after: String): PostConnection!
  }
  type Mutation {
    like(id: ID!): Book!
  }
  type Member {
    id: ID!
    name: String!
    email: String!
    greeting: String!
  }
  type Book {
    id: ID!
    likes: Int!
    cover(size: Int): String!
    blurb: String!
  }
  type PostConnection {
    edges: [PostEdge!]!
    pageInfo: PageInfo!
  }
  type PostEdge {
    node: Post!
  }
  type Post {
    id: ID!
    title: String!
  }
  type PageInfo {
    hasNextPage: Boolean!
    endCursor: String
  }
`;

type Slow = "name" | "greeting" | "likes" | "blurb";

const fresh = () => ({
  motto: "Read on",
  likes: 0,
  covers: "cover",
  posts: ["a", "b", "c", "d", "e"],
  down: false,
});

/** A real server for the operations named `Club…`, whose data a test may change and whose fields it may hold back. */
export function createClub() {
  const state = fresh();
  const gates = new Map<Slow, Promise<void>>();
  const after = async (field: Slow, value: unknown) => {
    await gates.get(field);
    return value;
  };
  const book = (id: string) => ({
    id,
    likes: () => after("likes", state.likes),
    cover: ({ size }: { size: number }) => `${state.covers}-${id}-${size}`,
    blurb: () => after("blurb", `The blurb of ${id}`),
  });
  const resolvers = {
    Query: {
      viewer(_: unknown, __: unknown, { request }: { request: Request }) {
        const name = /reader=(\w+)/.exec(request.headers.get("cookie") ?? "")?.[1] ?? "guest";
        const greeting = () => after("greeting", `Welcome, ${name}`);
        return { id: "viewer-key", name: () => after("name", name), email: "email-secret", greeting };
      },
      motto: () => state.motto,
      book: (_: unknown, { id }: { id: string }) => book(id),
      books: () => [book("1"), book("other-book")],
      posts(_: unknown, { first, after: cursor = "0" }: { first: number; after?: string }) {
        const end = Number(cursor) + first;
        const edges = state.posts.map((title, id) => ({ node: { id, title } })).slice(Number(cursor), end);
        return { edges, pageInfo: { hasNextPage: end < state.posts.length, endCursor: String(end) } };
      },
    },
    Mutation: { like: () => ({ id: "1", likes: ++state.likes }) },
  };
  const server = (plugins: object[]) =>
    createYoga({ schema: createSchema({ typeDefs, resolvers }), plugins, logging: false });
  return {
    state,
    incremental: server([deferStream()]),
    /** It knows no `@defer`. */
    plain: server([]),
    /** Holds a field back until the returned function is called. */
    hold(field: Slow) {
      let release!: () => void;
      gates.set(field, new Promise((resolve) => (release = resolve)));
      return release;
    },
    reset() {
      Object.assign(state, fresh());
      gates.clear();
    },
  };
}
