import { fileURLToPath } from "node:url";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { GraphQLSchema } from "graphql";
import { createYoga, type YogaServerOptions } from "graphql-yoga";
import { createServer, type InlineConfig } from "vite";
import { createBookshelfSchema, type SchemaOptions, type Visitor } from "./schema.ts";

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

/** The same types and data, for a server that rejects `@defer` and `@stream`. */
function withoutIncrementalDelivery(schema: GraphQLSchema): GraphQLSchema {
  const directives = schema.getDirectives().filter(({ name }) => name !== "defer" && name !== "stream");
  return new GraphQLSchema({ ...schema.toConfig(), directives });
}

/** Serves the page, `/graphql` and `/plain/graphql` from one loopback port: the one asked for, or the next that is free. */
export async function serve(
  schemaOptions: SchemaOptions,
  viteOptions: Pick<InlineConfig, "server" | "cacheDir">,
): Promise<{ url: string; close: () => Promise<void> }> {
  const schema = createBookshelfSchema(schemaOptions);
  const shared: YogaServerOptions<object, Visitor> = {
    context: ({ request }) => ({
      visit: request.headers.get("x-visit"),
      idempotencyKey: request.headers.get("idempotency-key"),
      unreliable: request.headers.get("x-unreliable") === "true",
    }),
    logging: "warn",
    cors: false,
    // GraphiQL would load from a CDN.
    graphiql: false,
  };
  const servers = [
    createYoga({ ...shared, schema, plugins: [deferStream()] }),
    createYoga({ ...shared, schema: withoutIncrementalDelivery(schema), graphqlEndpoint: "/plain/graphql" }),
  ];

  const vite = await createServer({
    configFile: false,
    root: path(".."),
    cacheDir: viteOptions.cacheDir ?? path("../../../node_modules/.vite-bookshelf"),
    logLevel: "warn",
    server: { ...viteOptions.server, host: "127.0.0.1" },
    // The example runs on this repository's sources. An app that installs the package needs no alias.
    resolve: {
      alias: {
        "tessera-graphql/devtools": path("../../../src/devtools/index.ts"),
        "tessera-graphql/offline": path("../../../src/offline/index.ts"),
        "tessera-graphql": path("../../../src/index.ts"),
      },
    },
    plugins: [
      {
        name: "graphql",
        configureServer({ middlewares }) {
          middlewares.use((request, response, next) => {
            const yoga = servers.find((each) => each.graphqlEndpoint === request.url?.split("?")[0]);
            if (yoga) void yoga(request, response);
            else next();
          });
        },
      },
    ],
  });
  await vite.listen();
  return { url: vite.resolvedUrls!.local[0]!, close: () => vite.close() };
}
