import { buildSchema } from "graphql";
import { createClient as createSocket } from "graphql-ws";
import { useServer as serveSockets } from "graphql-ws/use/ws";
import { createClient, http, webSocket } from "tessera-graphql/core";
import { expect, it, onTestFinished, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { collect } from "../support/manual.ts";
import { serve } from "./support.ts";

const Me = "subscription { me }";

/** A server that tells each subscriber whose socket it is on. Gives the way to connect. */
async function startServer() {
  const { url, server } = await serve((_, response) => response.writeHead(404).end());
  const sockets = new WebSocketServer({ server });
  async function* me(_: unknown, { token }: { token: string }) {
    yield { me: token };
    await new Promise(() => {});
  }
  serveSockets(
    {
      schema: buildSchema("type Query { me: String } type Subscription { me: String }"),
      roots: { subscription: { me } },
      context: ({ connectionParams }) => connectionParams,
    },
    sockets,
  );
  onTestFinished(() => sockets.clients.forEach((each) => each.terminate()));
  return (token: () => string) => {
    const socket = createSocket({
      url: url.replace("http", "ws"),
      webSocketImpl: WebSocket,
      connectionParams: () => ({ token: token() }),
      lazyCloseTimeout: 10_000,
      retryAttempts: 0,
    });
    return { socket, transport: webSocket(socket) };
  };
}

async function nameIn({ current }: ReturnType<typeof collect>): Promise<string> {
  return vi.waitFor(() => current().data.me, 10_000);
}

it("reopens a subscription as the last user on a socket that outlives the reset", async () => {
  let token = "ann";
  const client = createClient({ transport: (await startServer())(() => token).transport });
  const watched = collect(client.subscribe(Me));
  expect(await nameIn(watched)).toBe("ann");
  token = "ben";
  client.store.reset();
  expect(watched.current().data).toBeUndefined();
  expect(await nameIn(watched)).toBe("ann");
  watched.stop();
});

it("reopens it as the new user when each has a socket of their own", async () => {
  const connect = await startServer();
  let user = connect(() => "ann");
  const client = createClient({ transport: (request) => user.transport(request) });
  const watched = collect(client.subscribe(Me));
  expect(await nameIn(watched)).toBe("ann");
  const { socket } = user;
  user = connect(() => "ben");
  client.store.reset();
  await socket.dispose();
  expect(await nameIn(watched)).toBe("ben");
  expect(watched.seen.filter(({ error }) => error)).toEqual([]);
  watched.stop();
});

it("answers a new token from the cache until the store is reset", async () => {
  const { url } = await serve((request, response) => {
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ data: { me: request.headers.authorization } }));
  });
  const client = createClient({ transport: http({ url }) });
  const ask = async (authorization: string) =>
    (await client.query("{ me }", { headers: { authorization } })).data.me;
  expect([await ask("ann"), await ask("ben")]).toEqual(["ann", "ann"]);
  client.store.reset();
  expect(await ask("ben")).toBe("ben");
});

it("sends a sign-out with the token of the moment when it was called", async () => {
  const received: unknown[] = [];
  const { url } = await serve((request, response) => {
    received.push(request.headers.authorization);
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ data: { signOut: true } }));
  });
  let token: string | undefined = "ann";
  const client = createClient({ url, headers: () => ({ authorization: token }) });
  const signingOut = client.mutate("mutation { signOut }");
  token = undefined;
  client.store.reset();
  await expect(signingOut).rejects.toMatchObject({ code: "ABORTED" });
  await vi.waitFor(() => expect(received).toEqual(["ann"]), 10_000);
});
