import { text } from "node:stream/consumers";
import { ApolloServer, HeaderMap } from "@apollo/server";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { GraphQLError, type GraphQLFormattedError } from "graphql";
import { createClient, type Client, type ClientOptions } from "graphql-ws";
import { useServer as serveSockets } from "graphql-ws/use/ws";
import { createSchema, createYoga, Repeater, type Plugin } from "graphql-yoga";
import { onTestFinished } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { serve, type Served } from "./support.ts";

const typeDefs = `
  scalar File
  type Book { id: ID!, title: String! }
  input Folder { files: [File!]! }
  type Query { hello(name: String): String!, book: Book!, refuse(status: Int!): Int }
  type Mutation {
    touch: Int!
    upload(cover: File!, folder: Folder): [String!]!
    hang: Int
    refuse(status: Int!): Int
    refuseAll(status: Int!): Int!
  }
  type Subscription { count(to: Int!, stayOpen: Boolean): Int! }
`;

interface Activity {
  touches: number;
  subscribers: number;
}

/** Yoga and Apollo Server both take the response's status from such an error. */
function refuse(_: unknown, { status }: { status: number }): never {
  throw new GraphQLError("Refused.", { extensions: { code: "UNAUTHENTICATED", http: { status } } });
}

function resolversFor(activity: Activity) {
  return {
    Query: {
      hello: (_: unknown, { name = "world" }: { name?: string }) => `Hello, ${name}`,
      book: () => ({ id: "1", title: async () => "図書館📚" }),
      refuse,
    },
    Mutation: {
      touch: () => ++activity.touches,
      hang: () => new Promise(() => {}),
      refuse,
      refuseAll: refuse,
      upload: (_: unknown, { cover, folder }: { cover: File; folder?: { files: File[] } }) =>
        [cover, ...(folder?.files ?? [])].map(async (file) => `${file.name}: ${await file.text()}`),
    },
    Subscription: {
      count: {
        subscribe: (_: unknown, { to, stayOpen }: { to: number; stayOpen?: boolean }) =>
          new Repeater(async (push, stop) => {
            activity.subscribers++;
            for (let count = 1; count <= to; count++) await push({ count });
            if (!stayOpen) stop();
            await stop;
            activity.subscribers--;
          }),
      },
    },
  };
}

export async function startYoga(plugins: Plugin[] = []): Promise<Served & { activity: Activity }> {
  const activity = { touches: 0, subscribers: 0 };
  const schema = createSchema({ typeDefs, resolvers: resolversFor(activity) });
  const yoga = createYoga({ schema, plugins: [deferStream(), ...plugins], logging: false });
  return { ...(await serve((incoming, response) => void yoga(incoming, response))), activity };
}

export async function startApollo(
  options: {
    persistedQueries?: false;
    formatError?: (error: GraphQLFormattedError) => GraphQLFormattedError;
  } = {},
): Promise<Served & { activity: Activity }> {
  const activity = { touches: 0, subscribers: 0 };
  const apollo = new ApolloServer({ typeDefs, resolvers: resolversFor(activity), ...options });
  await apollo.start();
  onTestFinished(() => apollo.stop());
  // Apollo's standalone server cannot be reached for a list of requests, or made to drop them.
  const served = await serve(async (incoming, response) => {
    const sent = await text(incoming);
    const {
      status = 200,
      headers,
      body,
    } = await apollo.executeHTTPGraphQLRequest({
      context: async () => ({}),
      httpGraphQLRequest: {
        method: incoming.method ?? "",
        headers: new HeaderMap(Object.entries(incoming.headers as Record<string, string>)),
        search: new URL(incoming.url ?? "", served.url).search,
        body: sent ? JSON.parse(sent) : undefined,
      },
    });
    response.writeHead(status, Object.fromEntries(headers)).end(body.kind === "complete" ? body.string : "");
  });
  return { ...served, activity };
}

export async function startSockets(
  options: Partial<ClientOptions> = {},
): Promise<{ socket: Client; activity: Activity; drop: (code?: number) => void }> {
  const activity = { touches: 0, subscribers: 0 };
  const schema = createSchema({ typeDefs, resolvers: resolversFor(activity) });
  const { url, server } = await serve((_, response) => response.writeHead(404).end());
  const sockets = new WebSocketServer({ server });
  serveSockets(
    { schema, onConnect: ({ connectionParams }) => connectionParams?.token !== "expired" },
    sockets,
  );
  const socket = createClient({
    url: url.replace("http", "ws"),
    webSocketImpl: WebSocket,
    retryAttempts: 0,
    ...options,
  });
  const drop = (code?: number) =>
    sockets.clients.forEach((client) => (code ? client.close(code) : client.terminate()));
  onTestFinished(() => drop());
  return { socket, activity, drop };
}

export const counting = (to: number, stayOpen = false) =>
  ({ kind: "subscription", query: `subscription { count(to: ${to}, stayOpen: ${stayOpen}) }` }) as const;

export const counts = (...values: number[]) => values.map((count) => ({ data: { count } }));
