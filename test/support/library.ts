import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createSchema, createYoga } from "graphql-yoga";
import { createClient } from "tessera-graphql/core";
import { onTestFinished } from "vitest";

const typeDefs = `
  interface Node { id: ID! }
  interface Item implements Node { id: ID!, title: String! }
  interface Lendable { due: String }
  union Found = Book | Film | Author
  type Book implements Item & Node & Lendable {
    id: ID!, isbn: String!, title: String!, due: String, author: Author!, size: Size!
    stock: Int!, reviews: [Review!]!, broken: String!, flaky: String, blurb(length: Int = 4): String!
  }
  type Film implements Item & Node { id: ID!, title: String!, minutes: Int! }
  type Author implements Node { id: ID!, name: String!, title: String!, born: Int!, broken: String! }
  type Size { width: Int!, height: Int! }
  type Review { id: ID!, stars: Int! }
  type Query { books: [Book!]!, book(id: ID!): Book, items: [Item!]!, search: [Found!]!, node(id: ID!): Node, self: Query! }
  type Mutation { rename(id: ID!, title: String!): Book! }
`;

/** GraphQL Yoga on loopback, for one test. `hold` keeps a field such as "stock 1" waiting until it is let go. */
export async function startLibrary() {
  const held = new Map<string, Promise<void>>();
  const slow = (name: string, value: unknown) => async () => (await held.get(name), value);
  const refuse = async () => Promise.reject(new Error("Out of order"));
  const author = {
    __typename: "Author",
    id: "a",
    name: "Austen",
    title: "Miss",
    broken: refuse,
    born: slow("born", 1775),
  };
  const film = { __typename: "Film", id: "f", title: "Clueless", minutes: slow("minutes", 97) };
  const books = ["Emma", "図書館📚"].map((title, index) => {
    const id = String(index + 1);
    return {
      __typename: "Book",
      id,
      isbn: `isbn-${id}`,
      title,
      due: slow(`due ${id}`, "May"),
      author,
      size: { width: 10, height: slow(`height ${id}`, 20) },
      stock: slow(`stock ${id}`, 3 + index),
      reviews: () => [4, 5].map((stars) => slow(`review ${id}.${stars}`, { id: `${id}.${stars}`, stars })()),
      broken: refuse,
      flaky: refuse,
      blurb: ({ length }: { length: number }) => "A comedy of errors".slice(0, length),
    };
  });
  const everything = [books[0]!, film, author];
  const find = (id: string) => books.find((each) => each.id === id);
  const schema = createSchema({
    typeDefs,
    resolvers: {
      Query: {
        books: () => books,
        book: (_: unknown, { id }: { id: string }) => find(id),
        items: () => [books[0], film],
        search: () => everything,
        node: (_: unknown, { id }: { id: string }) => everything.find((each) => each.id === id),
        self: () => ({}),
      },
      Mutation: {
        rename: (_: unknown, { id, title }: { id: string; title: string }) =>
          Object.assign(find(id)!, { title }),
      },
    },
  });
  const yoga = createYoga({ schema, plugins: [deferStream()], logging: false });
  const server = createServer((request, response) => void yoga(request, response));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`;
  const queries: string[] = [];

  function connect(options: object = {}): any {
    const recording: typeof fetch = (input, init) => {
      queries.push(JSON.parse(init!.body as string).query);
      return fetch(input, init);
    };
    return createClient({ url, fetch: recording, ...options });
  }

  function hold(name: string): () => void {
    let release = () => {};
    held.set(name, new Promise((resolve) => (release = resolve)));
    return release;
  }

  return { url, connect, hold, queries, dropConnections: () => server.closeAllConnections() };
}
