import { createClient as createSocket } from "graphql-ws";
import { createClient, http, persistedQueries, webSocket } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { WebSocket } from "ws";
import { startGrafserv, startMercurius } from "./servers-on-16.ts";
import { counting, counts } from "./servers.ts";
import { drain, open, send } from "./support.ts";

describe.each([
  ["Mercurius", () => startMercurius()],
  ["Grafserv", () => startGrafserv()],
])("%s", (_, start) => {
  it("answers a query, and gives the reason for an invalid one", async () => {
    const client = createClient({ url: (await start()).url });
    expect((await client.query("{ books { title } }")).data).toMatchObject({ books: [{ title: "Emma" }] });
    await expect(client.query("{ nope }")).rejects.toMatchObject({
      code: "GRAPHQL",
      message: expect.stringContaining("nope"),
    });
  });

  it("gets the text of a query when it turns down the hash", async () => {
    const client = createClient({ transport: persistedQueries(http(await start())) });
    expect((await client.query("{ hello }")).data).toEqual({ hello: "Hello, world" });
  });

  it("runs a mutation once when it turns down the hash, and gets no more hashes", async () => {
    const { url } = await start();
    let sent = 0;
    const counted = (target: string, init: RequestInit) => {
      sent++;
      return fetch(target, init);
    };
    const client = createClient({ transport: persistedQueries(http({ url, fetch: counted })) });
    expect((await client.mutate("mutation Touch { touch }")).data).toEqual({ touch: 1 });
    sent = 0;
    expect([(await client.mutate("mutation Touch { touch }")).data, sent]).toEqual([{ touch: 2 }, 1]);
  });
});

describe("Mercurius", () => {
  it("runs a subscription over HTTP as a query, which is an error with the cure", async () => {
    const { payloads, error } = await send(http(await startMercurius()), counting(2));
    expect([payloads, error?.code]).toEqual([[], "PROTOCOL"]);
    expect(error?.message).toMatch(/as a query.*webSocket/);
  });

  it("runs a subscription over a WebSocket", async () => {
    const { url } = await startMercurius();
    const socket = createSocket({
      url: url.replace("http", "ws"),
      webSocketImpl: WebSocket,
      retryAttempts: 0,
    });
    expect(await send(webSocket(socket), counting(2))).toEqual({ payloads: counts(1, 2) });
  });

  it("refuses @defer, and the error names the option that strips it", async () => {
    const { url } = await startMercurius();
    const query = "{ books { id ... @defer { title } } }";
    await expect(createClient({ url }).query(query)).rejects.toThrow("incremental: false");
    const { data } = await createClient({ url, incremental: false }).query(query);
    expect(data).toMatchObject({ books: [{ title: "Emma" }] });
  });

  it("gives a fragment the error of its field in a list", async () => {
    const client = createClient({ url: (await startMercurius()).url });
    const Blurb = "fragment Blurb on Book { blurb }";
    const { data } = await client.query(`{ books { id ...Blurb } } ${Blurb}`);
    const { errors } = client.watchFragment(Blurb, (data as { books: [object] }).books[0]).getSnapshot();
    expect(errors).toMatchObject([{ message: "No blurb." }]);
  });
});

describe("Grafserv", () => {
  const query = "{ books { id ... @defer { blurb } } }";

  it("shows the first part while the next is still being resolved", async () => {
    const blurb = Promise.withResolvers<string>();
    const parts = open(http(await startGrafserv(blurb.promise)), { query, incremental: true });
    expect((await parts.next()).value).toEqual({ data: { books: [{ id: "1" }] }, hasNext: true });
    blurb.resolve("Witty");
    expect(await drain(parts)).toMatchObject({
      payloads: [{ data: { blurb: "Witty" } }, { hasNext: false }],
    });
  });

  it("delivers @defer and @stream to the client", async () => {
    const client = createClient({ url: (await startGrafserv()).url });
    expect((await client.query(query)).data).toMatchObject({ books: [{ id: "1", blurb: "Witty" }] });
    expect((await client.query("{ books @stream { title } }")).data).toMatchObject({
      books: [{ title: "Emma" }],
    });
  });
});
