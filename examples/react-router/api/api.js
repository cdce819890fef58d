import { setTimeout as sleep } from "node:timers/promises";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createSchema, createYoga } from "graphql-yoga";

const typeDefs = /* GraphQL */ `
  type Query {
    viewer: Reader!
    shelf(id: ID!): Shelf
    books: [Book!]!
  }
  type Mutation {
    star(id: ID!, starred: Boolean!): Book
  }
  type Reader {
    id: ID!
    name: String!
  }
  type Shelf {
    id: ID!
    name: String!
    books: [Book!]!
  }
  type Book {
    id: ID!
    title: String!
    "Whether the reader has starred it."
    starred: Boolean!
    "Slow, to have something worth deferring."
    reviews: [Review!]!
  }
  type Review {
    id: ID!
    text: String!
  }
`;

const books = [
  { id: "1", shelf: "novels", title: "Emma", review: "A matchmaker who gets every match wrong." },
  { id: "2", shelf: "novels", title: "Middlemarch", review: "A whole town, and no one left flat." },
  { id: "3", shelf: "science", title: "On the Origin of Species", review: "More pigeons than expected." },
];

const shelves = [
  { id: "novels", name: "Novels" },
  { id: "science", name: "Science" },
];

/** The reader is whoever the `reader` cookie names. A real API would check a session. */
function readerOf(request) {
  const cookies = (request.headers.get("cookie") ?? "").split(/;\s*/);
  return cookies.map((cookie) => new URLSearchParams(cookie).get("reader")).find(Boolean) ?? "guest";
}

/** The GraphQL server. `delay` decides how long a book's reviews take. */
export function createApi(delay = (book, _reader) => sleep(600 * Number(book.id))) {
  const stars = new Set();
  const resolvers = {
    Query: {
      viewer: (_, __, { reader }) => ({ id: "me", name: reader }),
      shelf: (_, { id }) => shelves.find((shelf) => shelf.id === id),
      books: () => books,
    },
    Mutation: {
      star(_, { id, starred }, { reader }) {
        stars[starred ? "add" : "delete"](`${id} ${reader}`);
        return books.find((book) => book.id === id);
      },
    },
    Shelf: { books: ({ id }) => books.filter((book) => book.shelf === id) },
    Book: {
      starred: ({ id }, _, { reader }) => stars.has(`${id} ${reader}`),
      async reviews(book, _, { reader }) {
        await delay(book, reader);
        return [{ id: book.id, text: `${book.review} (Picked for ${reader}.)` }];
      },
    },
  };
  return createYoga({
    schema: createSchema({ typeDefs, resolvers }),
    plugins: [deferStream()],
    context: ({ request }) => ({ reader: readerOf(request) }),
    cors(request) {
      const origin = request.headers.get("origin") ?? "";
      return /^http:\/\/(127\.0\.0\.1|localhost):\d+$/.test(origin) && { origin, credentials: true };
    },
    graphiql: false,
    logging: "warn",
  });
}
