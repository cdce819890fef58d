import { createRequire, registerHooks } from "node:module";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { serve } from "./support.ts";

// These servers need graphql 16, and the project has 17 under that name. They are CommonJS, which Vitest leaves
// to Node, so Node's hook reaches them and nothing else.
registerHooks({
  resolve(specifier, context, next) {
    const wants16 = /node_modules\/(mercurius|graphql-jit|grafast|grafserv)\//.test(context.parentURL ?? "");
    return next(wants16 ? specifier.replace(/^graphql(?=$|\/)/, "graphql-16") : specifier, context);
  },
});

const require = createRequire(import.meta.url);

const typeDefs = `
  type Book { id: ID!, title: String!, blurb: String }
  type Query { hello: String!, books: [Book!]! }
  type Mutation { touch: Int! }
  type Subscription { count(to: Int!, stayOpen: Boolean): Int }
`;

const books = [{ id: "1", title: "Emma" }];

/** Its `blurb` fails. Subscriptions are on, which here means over WebSocket only. */
export async function startMercurius(): Promise<{ url: string; activity: { touches: number } }> {
  const { fastify } = require("fastify") as typeof import("fastify");
  const { mercurius } = require("mercurius") as typeof import("mercurius");
  const activity = { touches: 0 };
  const app = fastify({ forceCloseConnections: true });
  await app.register(mercurius, {
    schema: typeDefs,
    subscription: true,
    resolvers: {
      Query: { hello: () => "Hello, world", books: () => books },
      Book: { blurb: () => Promise.reject(new Error("No blurb.")) },
      Mutation: { touch: () => ++activity.touches },
      Subscription: {
        count: {
          async *subscribe(_: unknown, { to }: { to: number }) {
            for (let count = 1; count <= to; count++) yield { count };
          },
        },
      },
    },
  });
  await app.listen({ host: "127.0.0.1", port: 0 });
  onTestFinished(() => app.close());
  return { url: `http://127.0.0.1:${(app.server.address() as AddressInfo).port}/graphql`, activity };
}

/** Its `blurb` waits for the promise. */
export async function startGrafserv(
  blurb: Promise<string> = Promise.resolve("Witty"),
): Promise<{ url: string; activity: { touches: number } }> {
  const { constant, lambda, makeGrafastSchema, sideEffect } = require("grafast") as typeof import("grafast");
  const { grafserv } = require("grafserv/node") as typeof import("grafserv/node");
  const activity = { touches: 0 };
  const schema = makeGrafastSchema({
    typeDefs,
    enableDeferStream: true,
    objects: {
      Query: { plans: { hello: () => constant("Hello, world"), books: () => constant(books) } },
      Book: { plans: { blurb: (book) => lambda(book, () => blurb) } },
      Mutation: { plans: { touch: () => sideEffect(null, () => ++activity.touches) } },
    },
  });
  const server = grafserv({ schema });
  onTestFinished(() => server.release());
  const { url } = await serve(server.createHandler());
  return { url, activity };
}
