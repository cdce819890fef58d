import { auth, http, retry, webSocket, type TesseraError, type Transport } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { counting, counts, startSockets, startYoga } from "./servers.ts";
import { drain, open, send, serve } from "./support.ts";

const options = { subscriptions: true, delay: 0 };

/** Records what `onReconnecting` is told: an error's code, or "open". */
function listening() {
  const told: string[] = [];
  return { told, onReconnecting: (error?: TesseraError) => void told.push(error?.code ?? "open") };
}

/** Each connection gets the next answer: a status, or these events and an end with no `complete`. */
function scripted(...answers: (number | object[] | "complete")[]) {
  return serve((_, response) => {
    const next = answers.shift() ?? 404;
    if (typeof next === "number") return void response.writeHead(next).end();
    response.writeHead(200, { "content-type": "text/event-stream" });
    if (next === "complete") response.end("event: complete\ndata:\n\n");
    else response.end(next.map((event) => `event: next\ndata: ${JSON.stringify(event)}\n\n`).join(""));
  });
}

describe("retry with `subscriptions`", () => {
  it("opens a subscription on Yoga again each time that it drops, and says so", async () => {
    const { url, server, activity } = await startYoga();
    const { told, onReconnecting } = listening();
    const stream = open(retry(http({ url }), { ...options, attempts: 2 }), {
      ...counting(1, true),
      onReconnecting,
    });
    await stream.next();
    for (let drops = 0; drops < 3; drops++) {
      server.closeAllConnections();
      expect([(await stream.next()).value]).toEqual(counts(1));
    }
    expect(told).toEqual(["NETWORK", "open", "NETWORK", "open", "NETWORK", "open"]);
    await stream.return(undefined);
    await vi.waitFor(() => expect(activity.subscribers).toBe(0), 10_000);
  });

  it("starts the count of attempts again with each event, and ends when the server completes", async () => {
    const { url } = await scripted(counts(1), 503, counts(2), 503, counts(3), "complete");
    expect(await send(retry(http({ url }), options), counting(0))).toEqual({ payloads: counts(1, 2, 3) });
  });

  it("gives the last failure when the attempts run out, and promises no attempt then", async () => {
    const { url, methods } = await scripted(counts(1), 502, 503, counts(2));
    const { told, onReconnecting } = listening();
    const outcome = await send(retry(http({ url }), options), { ...counting(0), onReconnecting });
    expect(outcome).toMatchObject({ payloads: counts(1), error: { status: 503 } });
    expect([told, methods.length]).toEqual([["PROTOCOL", "HTTP"], 3]);
  });

  it("says that it is back before any event comes", async () => {
    const { told, onReconnecting } = listening();
    await send(retry(http(await scripted(503, "complete")), options), { ...counting(0), onReconnecting });
    expect(told).toEqual(["HTTP", "open"]);
  });

  it("says so with the first event of a transport that does not tell", async () => {
    const inner = vi.fn<Transport>().mockRejectedValueOnce(new Error("Down")).mockResolvedValue({ data: {} });
    const { told, onReconnecting } = listening();
    await send(retry(inner, options), { ...counting(0), onReconnecting });
    expect(told).toEqual(["NETWORK", "open"]);
  });

  it("stops at a failure that is not passing, unless auth cures it", async () => {
    const refused = await send(retry(http(await scripted(counts(1), 401)), options), counting(0));
    expect(refused.error?.status).toBe(401);
    const signed = auth(http(await scripted(counts(1), 401, counts(2), "complete")), { refresh() {} });
    expect(await send(retry(signed, options), counting(0))).toEqual({ payloads: counts(1, 2) });
  });

  it("does not repeat a query that has given a part", async () => {
    const { url, methods } = await scripted([{ data: {}, hasNext: true }]);
    const { error } = await send(retry(http({ url }), options), { incremental: true });
    expect([error?.code, methods.length]).toEqual(["PROTOCOL", 1]);
  });

  it("stops waiting when the signal fires", async () => {
    const { url, methods } = await scripted(counts(1));
    const controller = new AbortController();
    const { error } = await send(retry(http({ url }), { subscriptions: true, delay: 30_000 }), {
      ...counting(0),
      signal: controller.signal,
      onReconnecting: () => controller.abort(),
    });
    expect([error?.code, methods.length]).toEqual(["ABORTED", 1]);
  });

  it("opens a WebSocket again whose client has given up", async () => {
    const { socket, drop } = await startSockets();
    const { told, onReconnecting } = listening();
    const stream = open(retry(webSocket(socket), options), { ...counting(1, true), onReconnecting });
    await stream.next();
    drop();
    expect([(await stream.next()).value]).toEqual(counts(1));
    expect(told).toEqual(["NETWORK", "open"]);
    await stream.return(undefined);
  });
});

describe("webSocket alone", () => {
  it("says when its client is reconnecting, and when it is back", async () => {
    const waited = Promise.withResolvers<void>();
    const { socket, drop } = await startSockets({ retryAttempts: 1, retryWait: () => waited.promise });
    const { told, onReconnecting } = listening();
    const stream = open(webSocket(socket, { reportReconnecting: true }), {
      ...counting(1, true),
      onReconnecting,
    });
    await stream.next();
    drop();
    await vi.waitFor(() => expect(told).toEqual(["open", "NETWORK"]), 10_000);
    waited.resolve();
    await stream.next();
    expect(told).toEqual(["open", "NETWORK", "open"]);
    await stream.return(undefined);
  });

  it("promises no attempt when its client gives up", async () => {
    const { socket, drop } = await startSockets();
    const { told, onReconnecting } = listening();
    const stream = open(webSocket(socket, { reportReconnecting: true }), {
      ...counting(1, true),
      onReconnecting,
    });
    await stream.next();
    drop();
    expect((await drain(stream)).error?.code).toBe("NETWORK");
    await send(webSocket(socket));
    expect(told).toEqual(["open"]);
  });
});
