import { http, split, webSocket } from "tessera-graphql/core";
import { expect, it, vi } from "vitest";
import { counting, counts, startSockets, startYoga } from "./servers.ts";
import { drain, open, send } from "./support.ts";

it("runs subscriptions and queries side by side on one socket", async () => {
  const transport = webSocket((await startSockets()).socket);
  const query = { query: "query ($name: String) { hello(name: $name) }", variables: { name: "you" } };
  expect(await Promise.all([send(transport, counting(3)), send(transport, query)])).toEqual([
    { payloads: counts(1, 2, 3) },
    { payloads: [{ data: { hello: "Hello, you" } }] },
  ]);
});

it("reports an invalid operation as GRAPHQL", async () => {
  const { error } = await send(webSocket((await startSockets()).socket), { query: "{ nope }" });
  expect(error).toMatchObject({ code: "GRAPHQL", errors: [{ message: expect.stringContaining("nope") }] });
});

it("reports a refused connection with its close code", async () => {
  const { socket } = await startSockets({ connectionParams: { token: "expired" } });
  expect((await send(webSocket(socket))).error).toMatchObject({
    code: "NETWORK",
    message: expect.stringContaining("4403 Forbidden"),
    cause: { code: 4403 },
  });
});

it("reports a connection that drops as NETWORK", async () => {
  const { socket, drop } = await startSockets();
  const stream = open(webSocket(socket), counting(1, true));
  await stream.next();
  drop();
  expect((await drain(stream)).error?.code).toBe("NETWORK");
});

it("goes on when the client reconnects", async () => {
  const { socket, drop } = await startSockets({ retryAttempts: 1, retryWait: async () => {} });
  const stream = open(webSocket(socket), counting(1, true));
  await stream.next();
  drop();
  expect([(await stream.next()).value]).toEqual(counts(1));
  await stream.return(undefined);
});

it("ends the server's subscription when the consumer stops", async () => {
  const { socket, activity } = await startSockets();
  const stream = open(webSocket(socket), counting(1, true));
  await stream.next();
  expect(activity.subscribers).toBe(1);
  await stream.return(undefined);
  await vi.waitFor(() => expect(activity.subscribers).toBe(0), 10_000);
});

it("ends the server's subscription when the signal fires, even if nobody is reading", async () => {
  const { socket, activity } = await startSockets();
  const controller = new AbortController();
  const stream = open(webSocket(socket), { ...counting(2, true), signal: controller.signal });
  await stream.next();
  controller.abort();
  await vi.waitFor(() => expect(activity.subscribers).toBe(0), 10_000);
  expect(await drain(stream)).toMatchObject({ payloads: [], error: { code: "ABORTED" } });
});

it("refuses a file, which it could only lose", async () => {
  const { error } = await send(webSocket((await startSockets()).socket), {
    variables: { all: [new Blob([])] },
  });
  expect(error?.message).toContain("A file cannot be sent over a WebSocket");
});

it("takes only the subscriptions when split from http", async () => {
  const { url, methods } = await startYoga();
  const { socket } = await startSockets();
  const transport = split(({ kind }) => kind === "subscription", webSocket(socket), http({ url }));
  expect([await send(transport, counting(1)), methods.length]).toEqual([{ payloads: counts(1) }, 0]);
  expect([await send(transport), methods.length]).toEqual([
    { payloads: [{ data: { hello: "Hello, world" } }] },
    1,
  ]);
});
