import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { GraphQLError } from "graphql";
import { createSchema, createYoga, type Plugin } from "graphql-yoga";
import type { FieldPolicy } from "tessera-graphql/core";

const byOffset: FieldPolicy = {
  keyArgs: false,
  merge(existing = [], incoming, { args }) {
    const merged = [...existing];
    incoming.forEach((item, index) => (merged[Number(args.offset) + index] = item));
    return merged;
  },
};

/** The options of the clients that wrote the snapshots. One of them also had the schema module. */
export const options = { identity: { Locker: ["row", "number"] }, fields: { "Query.storage": byOffset } };

interface Paging {
  first?: number;
  after?: string;
  last?: number;
  before?: string;
}

function connection(all: { id: string }[], { first, after, last, before }: Paging) {
  const position = (cursor: string) => all.findIndex(({ id }) => id === cursor);
  let start = after ? position(after) + 1 : 0;
  let end = before ? position(before) : all.length;
  if (first) end = Math.min(end, start + first);
  if (last) start = Math.max(start, end - last);
  const nodes = all.slice(start, end);
  return {
    nodes,
    edges: nodes.map((node) => ({ cursor: node.id, node })),
    totalCount: all.length,
    pageInfo: {
      hasPreviousPage: start > 0,
      hasNextPage: end < all.length,
      startCursor: nodes[0]?.id,
      endCursor: nodes.at(-1)?.id,
    },
  };
}

function createResolvers() {
  const artist = { __typename: "Artist", code: "A1", name: "Ines Varga" };
  const work = (id: string) => ({ __typename: "Work", id, title: `Study ${id}`, artist });
  const works = Array.from({ length: 12 }, (_, index) => work(`w${index + 1}`));
  const lent = work("lent");
  const lockers = [
    { __typename: "Locker", row: "A", number: 1, free: true },
    { __typename: "Locker", row: "A", number: 2, free: false },
  ];
  const rooms = [
    { __typename: "Room", id: "r1", name: "North", hung: works.slice(0, 5) },
    { __typename: "Room", id: "r2", name: "South", hung: works.slice(5, 8) },
  ];
  const find = (_: unknown, { id }: { id: string }) =>
    [...works, lent, ...rooms].find((each) => each.id === id);

  return {
    Query: {
      node: find,
      work: find,
      museum: () => ({
        name: "美術館",
        hours: [
          { day: "Sat", opens: 10 },
          { day: "Sun", opens: 12 },
        ],
        plan: [[{ label: "Hall" }, null], [], null],
        // These keys have a meaning in a snapshot, and none here.
        settings: { link: 1, hole: true, json: [{ __typename: "Work", id: "w1" }] },
        closed: ["2030-01-01", "2030-12-25"],
      }),
      highlights: () => [works[0], lent, works[1]],
      lockers: () => lockers,
      search: () => [works[0], artist, lockers[0]],
      shop: () => [
        { __typename: "Guide", price: 9, pages: 48 },
        { __typename: "Mug", price: 7, colour: "blue" },
      ],
      news: () => ["A new wing"],
      tour: () => works.slice(0, 4),
      rooms: () => rooms,
      catalog: (_: unknown, paging: Paging) => connection(works.slice(0, 9), paging),
      timeline: (_: unknown, paging: Paging) => connection(works, paging),
      storage: (_: unknown, { offset, limit }: { offset: number; limit: number }) =>
        works.slice(offset, offset + limit),
    },
    Mutation: {
      retitle: (_: unknown, change: { id: string; title: string }) => Object.assign(find(_, change)!, change),
    },
    Room: { works: ({ hung }: (typeof rooms)[number], paging: Paging) => connection(hung, paging) },
    Work: {
      acquired: async () => "1999-04-01",
      value() {
        throw new GraphQLError("Not for visitors.", { extensions: { code: "FORBIDDEN" } });
      },
    },
  };
}

/** Serves the samples' schema on loopback. `requests` has the variables of each operation that it ran. */
export async function startMuseum(plugins: Plugin[] = []) {
  const typeDefs = readFileSync(new URL("0.1.0/schema.graphql", import.meta.url), "utf8");
  const requests: Record<string, unknown>[] = [];
  const log: Plugin = { onExecute: ({ args }) => void requests.push({ ...args.variableValues }) };
  const yoga = createYoga({
    schema: createSchema({ typeDefs, resolvers: createResolvers() }),
    plugins: [deferStream(), ...plugins, log],
    logging: false,
  });
  const server = createServer((request, response) => void yoga(request, response)).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`,
    requests,
    close: () => {
      server.close();
      server.closeAllConnections();
    },
  };
}
