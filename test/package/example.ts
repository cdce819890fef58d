import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createSchema, createYoga } from "graphql-yoga";
import { root } from "./support.ts";

export const appFile = (name: string) => readFileSync(join(root, "test/package/app", name), "utf8");

/** The README's first `tsx` block. */
export function example(): string {
  const readme = join(root, "README.md");
  const block = /^```tsx\n(.*?)^```$/ms.exec(readFileSync(readme, "utf8"));
  if (!block) throw new Error("The README has no tsx block.");
  return block[1]!;
}

/** It must have the fields that the example selects. */
export const typeDefs = `
  type Query { books: [Book!]! }
  type Book { id: ID!, isbn: ID!, title: String!, reviews: [Review!]! }
  type Review { id: ID!, stars: Int!, text: String! }
`;

/** A server that holds the reviews back until `/release` is requested. */
export async function startServer() {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const book = (id: string, title: string, text: string) => ({
    id,
    isbn: id,
    title,
    reviews: () => released.then(() => [{ id, stars: 5, text }]),
  });
  const books = () => [book("1", "Emma", "Witty"), book("2", "Persuasion", "Tender")];
  const schema = createSchema({ typeDefs, resolvers: { Query: { books } } });
  const yoga = createYoga({ schema, plugins: [deferStream()], logging: false });
  const server = createServer((request, response) => {
    if (request.url !== "/release") return void yoga(request, response);
    release();
    response.end();
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`,
    stop: () => {
      server.close();
      server.closeAllConnections();
    },
  };
}
