import { buildSchema, execute, parse, validate } from "graphql";
import { createClient, emulateDefer } from "tessera-graphql/core";
import type { TransportRequest } from "tessera-graphql/core";
import { generateSchemaModule } from "tessera-graphql/codegen";
import { settle } from "../support/manual.ts";

const types = `
  interface Node { id: ID! }
  enum Sort { NEW, TOP }
  type Post implements Node {
    id: ID!, title: String!, likes: Int!, views: Int, cover(size: Int): String!, tags: [Tag!]!, author: Author
    comments(sort: Sort! = NEW, text: String, first: Int, after: String): Comments!
  }
  type Author implements Node { id: ID!, name: String!, bio: String! }
  type Tag { name: String!, uses: Int! }
  type Comment { id: ID! }
  type Comments { nodes: [Comment!]!, pageInfo: PageInfo! }
  type Posts { edges: [Edge]!, pageInfo: PageInfo! }
  type Edge { rank: Int!, node: Post! }
  type PageInfo { hasNextPage: Boolean!, endCursor: String }
  type Query { post(id: ID! = 1): Post, posts: [Post]!, slice(offset: Int!, limit: Int!): [Post!]!, feed(first: Int, after: String): Posts!, count(sort: Sort): String!, self: Query! }
  type Mutation { like(id: ID!): Post! }
`;
const sdl = (withNode: boolean) => types + (withNode ? "extend type Query { node(id: ID!): Node }" : "");

export function moduleOf(withNode: boolean): any {
  const text = generateSchemaModule(buildSchema(sdl(withNode)), { format: "javascript" });
  return import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(text)}`).then(
    (made) => made.default,
  );
}

function page<Row>(rows: Row[], { first = rows.length, after = "0" }: any) {
  const end = Number(after) + first;
  return {
    rows: rows.slice(Number(after), end),
    pageInfo: { hasNextPage: end < rows.length, endCursor: String(end) },
  };
}

export interface Exchange extends TransportRequest {
  /** Runs the request on the data as it is now, and lets the answer through. */
  answer(): Promise<void>;
  fail(): Promise<void>;
}

/** graphql-js with no incremental delivery. It validates each request, and with `held` waits to be told to run it. */
export function forum({ withNode = false, held = false } = {}) {
  const schema = buildSchema(sdl(withNode));
  const broken = new Set<string>();
  const unless = (name: string, value: unknown) => () => {
    if (broken.has(name)) throw new Error(`No ${name}`);
    return value;
  };
  const post = (id: string) => ({
    __typename: "Post",
    id,
    title: `Post ${id}`,
    likes: unless(`likes ${id}`, Number(id) * 10),
    views: unless(`views ${id}`, Number(id) * 100),
    cover: ({ size }: any) => `${id}@${String(size)}`,
    tags: ["a", "b"].map((name, index) => ({ name, uses: index + 1 })),
    author: { id: `u${id}`, name: `User ${id}`, bio: unless(`bio ${id}`, `Bio ${id}`) },
    comments(args: any) {
      const all = ["ab", "ac", "ad", "b"].filter((name) => name.includes(args.text ?? ""));
      const { rows, pageInfo } = page(args.sort === "TOP" ? all.reverse() : all, args);
      return { nodes: rows.map((name) => ({ id: id + name })), pageInfo };
    },
  });
  const posts = ["1", "2", "3"].map(post);
  const find = ({ id }: any) => posts.find((each) => each.id === id);
  const rootValue: any = {
    post: find,
    node: find,
    like: find,
    posts: () => posts,
    slice: ({ offset, limit }: any) => posts.slice(offset, offset + limit),
    count: ({ sort }: any) => `by ${sort}`,
    self: () => rootValue,
    feed(args: any) {
      const { rows, pageInfo } = page(posts, args);
      return { edges: rows.map((node) => ({ rank: Number(node.id), node })), pageInfo };
    },
  };

  const requests: Exchange[] = [];
  const transport = (request: TransportRequest) =>
    new Promise<object>((resolve, reject) => {
      const answer = async () => {
        const document = parse(request.query!);
        const errors = validate(schema, document);
        const result = errors.length
          ? { errors }
          : await execute({ schema, document, rootValue, variableValues: request.variables });
        resolve(JSON.parse(JSON.stringify(result)));
        await quiet();
      };
      requests.push({ ...request, answer, fail: () => (reject(new Error("offline")), quiet()) });
      if (!held) void answer();
    });
  const connect = (options: object = {}): any => createClient({ transport, ...options });
  const emulating = (options: object = {}, maxRequests?: number): any =>
    connect({ transport: emulateDefer(transport, { maxRequests }), ...options });
  return { requests, transport, connect, emulating, posts, post, broken };
}

export async function quiet() {
  for (let round = 0; round < 6; round++) await settle();
}

export const idsOf = (rows: any[]) => rows.map(({ id }) => id).join();
