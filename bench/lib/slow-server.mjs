// The server of `first-content`, in a process of its own. Only `/incremental` knows @defer.
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createSchema, createYoga } from "graphql-yoga";

const SLOW_MS = 500;

const issues = Array.from({ length: Number(process.argv[2]) }, (_, id) => ({ id, title: `Issue ${id}` }));

function endpoint(graphqlEndpoint, plugins) {
  const schema = createSchema({
    typeDefs: "type Query { issues: [Issue]! } type Issue { id: ID!, title: String!, summary: String! }",
    resolvers: {
      Query: { issues: () => issues },
      Issue: { summary: ({ id }) => sleep(SLOW_MS, `Summary ${id}`) },
    },
  });
  return createYoga({ schema, plugins, graphqlEndpoint, logging: "warn" });
}

const incremental = endpoint("/incremental", [deferStream()]);
const plain = endpoint("/plain", []);
const server = createServer((request, response) => {
  void (request.url === "/incremental" ? incremental : plain)(request, response);
});
await once(server.listen(0, "127.0.0.1"), "listening");
process.on("disconnect", () => process.exit());
process.send({ origin: `http://127.0.0.1:${server.address().port}` });
