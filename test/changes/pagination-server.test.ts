import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createSchema, createYoga } from "graphql-yoga";
import { createClient, gql } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { serve } from "../transport/support.ts";
import { Feed, follow, nodes, outcome, page } from "./support.ts";

const paging = "first: Int, after: String, last: Int, before: String";
const typeDefs = `
  interface Node { id: ID! }
  type Email implements Node { id: ID!, subject(upper: Boolean): String!, replies(${paging}): EmailConnection! }
  type EmailEdge { cursor: String!, node: Email! }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
  type EmailConnection { edges: [EmailEdge!]!, nodes: [Email!]!, pageInfo: PageInfo!, total: Int! }
  type Box { feed(${paging}): EmailConnection! }
  type Folder implements Node { id: ID!, box: Box!, feed(${paging}, folder: String): EmailConnection! }
  type Query {
    feed(${paging}, folder: String): EmailConnection!, costly(n: Int): Int
    folder(id: ID!): Folder, folders: [Folder!]!, boxes: [Box!]!, node(id: ID!): Node
  }
`;

function slice(all: string, { first, after, last, before }: any) {
  let [start, end] = [after ? all.indexOf(after) + 1 : 0, before ? all.indexOf(before) : all.length];
  if (first != null) end = Math.min(end, start + first);
  if (last != null) start = Math.max(start, end - last);
  const result = page(all.slice(start, end), { next: end < all.length, previous: start > 0 });
  return { ...result, nodes: result.edges.map(({ node }) => node), total: all.length };
}

async function start() {
  const folder = (id: string) => ({ __typename: "Folder", id, box: { id } });
  const lettersOf = (id?: string) => (id === "2" ? "tuvwxyz" : "abcdefg");
  const costly = vi.fn(() => 1);
  const resolvers = {
    Query: {
      feed: (_: unknown, args: any) => slice(lettersOf(args.folder), args),
      folder: (_: unknown, { id }: any) => folder(id),
      folders: () => [folder("1"), folder("2")],
      boxes: () => [{ id: "1" }],
      node: (_: unknown, { id }: any) =>
        /\d/.test(id) ? folder(id) : { __typename: "Email", id, subject: id },
      costly,
    },
    Folder: { feed: ({ id }: any, args: any) => slice(lettersOf(args.folder ?? id), args) },
    Box: { feed: ({ id }: any, args: any) => slice(lettersOf(id), args) },
    Email: {
      subject: ({ id }: any, { upper }: any) => (upper ? id.toUpperCase() : id),
      replies: (_: unknown, args: any) => slice("KLMNO", args),
    },
  };
  const yoga = createYoga({
    schema: createSchema({ typeDefs, resolvers }),
    plugins: [deferStream()],
    logging: false,
  });
  const { url, methods } = await serve((incoming, response) => void yoga(incoming, response));
  return { client: createClient({ url, headers: {} }), costly, methods };
}

async function watch(query: any, variables?: any) {
  const parts = await start();
  const { result } = follow(parts.client.watch(query, { variables }), String);
  await vi.waitFor(() => expect(result().fetching).toBe(false), 10_000);
  expect(result().error).toBeUndefined();
  return { ...parts, data: () => result().data };
}

const rows = "edges { node { id } } pageInfo { hasNextPage endCursor }";

describe("against GraphQL Yoga, a connection", () => {
  it("pages to its end by the query's size or a given one, under its own arguments", async () => {
    const { client, data, methods } = await watch(Feed, { folder: "2" });
    const seen = [];
    for (const count of [undefined, 1, 9, 9])
      await client.loadNext(data().feed, count).then(() => seen.push(nodes(data().feed)));
    expect([seen, methods.length]).toEqual([["tuvw", "tuvwx", "tuvwxyz", "tuvwxyz"], 4]);
  });

  it("pages backwards", async () => {
    const { client, data } = await watch(
      "{ feed(last: 3) @connection { edges { node { id } } pageInfo { hasPreviousPage hasNextPage } } }",
    );
    await client.loadPrevious(data().feed);
    expect(nodes(data().feed)).toBe("bcdefg");
    await client.loadPrevious(data().feed);
    expect([nodes(data().feed), data().feed.pageInfo]).toMatchObject([
      "abcdefg",
      { hasPreviousPage: false, hasNextPage: false },
    ]);
  });

  it("pages both ways from the middle", async () => {
    const { client, data } = await watch(Feed, { after: "c" });
    await Promise.all([client.loadPrevious(data().feed), client.loadNext(data().feed)]);
    expect(nodes(data().feed)).toBe("bcdefg");
  });

  it("pages backwards from the middle when it shows `hasPreviousPage` but selects no cursor", async () => {
    const { client, data } = await watch(
      '{ feed(first: 2, after: "c") @connection { edges { node { id } } pageInfo { hasPreviousPage } } }',
    );
    expect(data().feed.pageInfo.hasPreviousPage).toBe(true);
    await client.loadPrevious(data().feed);
    expect(nodes(data().feed)).toBe("bcde");
  });

  it.each<[string, string, (data: any) => any]>([
    [
      "with no page info selected",
      "{ feed(first: 2) @connection { edges { node { id } } } }",
      (data) => data.feed,
    ],
    [
      "under aliases",
      `{ a: folder(id: "1") { b: feed(first: 2) @connection { ${rows} } } }`,
      (data) => data.a.b,
    ],
    [
      "below objects without ids",
      `{ folder(id: "1") { box { feed(first: 2) @connection { ${rows} } } } }`,
      (data) => data.folder.box.feed,
    ],
    [
      "in a deferred part",
      `{ folder(id: "1") { id ... @defer { feed(first: 2) @connection { ${rows} } } } }`,
      (data) => data.folder.feed,
    ],
    [
      "under a type condition",
      `{ node(id: "1") { id ... on Folder { feed(first: 2) @connection { ${rows} } } } }`,
      (data) => data.node.feed,
    ],
    [
      "under `@include`",
      `query ($on: Boolean = true) { ... @include(if: $on) { feed(first: 2) @connection { ${rows} } } }`,
      (data) => data.feed,
    ],
    [
      "selected in two places",
      `{ feed(first: 2) @connection { total } feed(first: 2) @connection { ${rows} } }`,
      (data) => data.feed,
    ],
    [
      "with streamed edges",
      "{ feed(first: 2) @connection { edges @stream(initialCount: 1) { node { id } } } }",
      (data) => data.feed,
    ],
    [
      "with deferred page info",
      "{ feed(first: 2) @connection { edges { node { id } } ... @defer { pageInfo { hasNextPage endCursor } } } }",
      (data) => data.feed,
    ],
    [
      "with deferred edges",
      "{ feed(first: 2) @connection { total ... @defer { edges { node { id } } } } }",
      (data) => data.feed,
    ],
    [
      "in a row, below an object without an id",
      `{ folders { id box { feed(first: 2) @connection { ${rows} } } } }`,
      (data) => data.folders[0].box.feed,
    ],
    [
      "whose variables have likely names",
      `query ($id: ID = "1", $first: Int = 2, $after: Boolean = false, $count: Boolean = false) { folder(id: $id) { id feed(first: $first) @connection { edges { node { id subject(upper: $after) s: subject(upper: $count) } } } } }`,
      (data) => data.folder.feed,
    ],
  ])("pages %s", async (_, query, find) => {
    const { client, data, methods } = await watch(query);
    await client.loadNext(find(data()));
    await client.loadNext(find(data()));
    expect([nodes(find(data())), methods.length]).toEqual(["abcdef", 3]);
  });

  it("pages `nodes` and aliased edges", async () => {
    const { client, data } = await watch(
      "{ feed(first: 2) @connection { nodes { id } rows: edges { item: node { id } } } }",
    );
    await client.loadNext(data().feed);
    const { feed } = data();
    expect([
      feed.nodes.map(({ id }: any) => id).join(""),
      feed.rows.map(({ item }: any) => item.id).join(""),
    ]).toEqual(["abcd", "abcd"]);
  });

  it("leaves the rest of the query, its variables and its fragments out of a page's request", async () => {
    const { client, data, costly } = await watch(
      `query Big($n: Int, $upper: Boolean) { ...Costly feed(first: 2) @connection { edges { node { id ...Row @defer @unmask } } } }
       fragment Costly on Query { costly(n: $n) } fragment Row on Email { subject(upper: $upper) }`,
      { n: 1, upper: true },
    );
    await client.loadNext(data().feed);
    expect([
      data()
        .feed.edges.map(({ node }: any) => node.subject)
        .join(""),
      costly.mock.calls.length,
    ]).toEqual(["ABCD", 1]);
  });

  it.each(["", "@defer"])(
    "pages inside a fragment %s on each row of a list, one row at a time",
    async (defer) => {
      const Mail = gql`
        fragment Mail on Folder {
          feed(first: 2) @connection {
            edges {
              node {
                id
              }
            }
          }
        }
      `;
      const { client, data } = await watch(
        gql(
          `{ folders { id ...Mail ${defer} } } fragment Mail on Folder { feed(first: 2) @connection { edges { node { id } } } }` as any,
        ),
      );
      const [one, two] = data().folders.map((folder: object) =>
        follow(client.watchFragment(Mail, folder), (mail) => nodes(mail.feed)),
      );
      await client.loadNext(two.result().data.feed);
      expect([one.shown, two.shown]).toEqual([[], ["tuvw"]]);
      await Promise.all([one, two].map(({ result }) => client.loadNext(result().data.feed, 1)));
      expect([one.now(), two.now()]).toEqual(["abc", "tuvwx"]);
    },
  );

  it("pages inside a row that another connection's page brought", async () => {
    const { client, data } = await watch(
      `{ feed(first: 1) @connection { edges { node { id replies(first: 2) @connection { ${rows} } } } } }`,
    );
    await client.loadNext(data().feed);
    await client.loadNext(data().feed.edges[1].node.replies);
    expect(data().feed.edges.map(({ node }: any) => nodes(node.replies))).toEqual(["KL", "KLMN"]);
  });

  it("says to fetch the page with a query of one's own, in a row that has no id", async () => {
    const { client, data, methods } = await watch(`{ boxes { feed(first: 2) @connection { ${rows} } } }`);
    expect(await outcome(client.loadNext(data().boxes[0].feed))).toMatchObject({
      code: "DOCUMENT",
      message: expect.stringMatching(/query/),
    });
    expect(methods).toHaveLength(1);
  });
});
