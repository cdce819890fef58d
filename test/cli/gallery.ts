import { buildSchema, execute, parse, validate } from "graphql";
import { createClient, emulateDefer, persistedQueries } from "tessera-graphql/core";
import type { Transport } from "tessera-graphql/core";

const paging = "first: Int, after: String, last: Int, before: String";

export const sdlOf = (withNode: boolean) => `
  interface Node { id: ID! }
  type Room implements Node { id: ID!, name: String!, wall: Wall!, works(by: String, ${paging}): Works! }
  type Wall { colour(light: String): String! }
  type Work implements Node { id: ID!, title(language: String): String!, price: Int, artist: Artist!, notes(by: String, ${paging}): Notes! }
  type Artist { code: String!, name: String!, born: Int! }
  type Works { edges: [WorkEdge!]!, pageInfo: PageInfo! }
  type WorkEdge { node: Work! }
  type Notes { nodes: [Note!]!, pageInfo: PageInfo! }
  type Note { id: ID!, text: String! }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
  type Query { room: Room!, rooms: [Room!]!, artists: [Artist!]!, news(language: String): String!, self: Query! ${withNode ? "node(id: ID!): Node" : ""} }
  type Mutation { open: Room! }
`;

function page<Row>(rows: Row[], { first, after, last, before }: any) {
  const end = last ? Number(before ?? rows.length) : Math.min(rows.length, Number(after ?? 0) + first);
  const start = last ? Math.max(0, end - last) : Number(after ?? 0);
  const nodes = rows.slice(start, end);
  const pageInfo = {
    hasPreviousPage: start > 0,
    hasNextPage: end < rows.length,
    startCursor: String(start),
    endCursor: String(end),
  };
  return { nodes, edges: nodes.map((node) => ({ node })), pageInfo };
}

/** A server with no incremental delivery that runs only the texts of a manifest, and a client of it. */
export function openGallery(
  withNode: boolean,
  manifest: Record<string, string>,
  options: object,
  emulation?: { maxRequests?: number },
) {
  const schema = buildSchema(sdlOf(withNode));
  const state = { pricesFail: false };
  const artists = ["A", "B"].map((code) => ({ code, name: `Artist ${code}`, born: 1900 }));
  const works = ["w1", "w2", "w3"].map((id) => ({
    __typename: "Work",
    id,
    artist: artists[0],
    title: ({ language }: any) => `${id} in ${language}`,
    price: () => (state.pricesFail ? Promise.reject(new Error("No price")) : 5),
    notes: (args: any) =>
      page(
        [1, 2, 3].map((n) => ({ id: `${id}.${args.by}.${n}`, text: "…" })),
        args,
      ),
  }));
  const room = {
    __typename: "Room",
    id: "r1",
    name: "East",
    wall: { colour: ({ light }: any) => `white by ${light}` },
    works: (args: any) => page(args.by === "age" ? works.toReversed() : works, args),
  };
  const rootValue: any = {
    room,
    rooms: [room],
    open: room,
    artists,
    self: () => rootValue,
    news: ({ language }: any) => `news in ${language}`,
    node: ({ id }: any) => [room, ...works].find((each) => each.id === id),
  };

  const sent: string[] = [];
  const server: Transport = async ({ documentId, variables }) => {
    const text = manifest[documentId!]!;
    sent.push(text);
    const result = await execute({ schema, document: parse(text), rootValue, variableValues: variables });
    return JSON.parse(JSON.stringify(result));
  };
  // The client has other ways when a text is refused, so a result alone would not show it.
  const refused: unknown[] = [];
  const allowed = persistedQueries(server, { manifest });
  const watched: Transport = (request) => {
    if (!Object.values(manifest).includes(request.query!)) refused.push(request.query);
    return allowed(request);
  };
  const client: any = createClient({
    transport: emulation ? emulateDefer(watched, emulation) : watched,
    ...options,
  });
  const invalid = Object.values(manifest).flatMap((text) =>
    validate(schema, parse(text)).map(({ message }) => `${message} ${text}`),
  );
  return { client, sent, refused, invalid, state };
}
