import type { ServerResponse } from "node:http";
import { usePersistedOperations as persistedOperations } from "@graphql-yoga/plugin-persisted-operations";
import { createClient, http, persistedQueries, split, webSocket } from "tessera-graphql/core";
import type { Client } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { collect, manualClient, settle } from "../support/manual.ts";
import { startApollo, startSockets, startYoga } from "../transport/servers.ts";
import { serve } from "../transport/support.ts";
import { outcome } from "./support.ts";

const Count = "subscription ($to: Int!, $stayOpen: Boolean) { count(to: $to, stayOpen: $stayOpen) }";
const eventually = (check: () => void) => vi.waitFor(check, 10_000);

function listen(client: Client, variables: object, document = Count) {
  const events = collect(client.subscribe(document, { variables } as never));
  onTestFinished(events.stop);
  const counts = () =>
    events.seen
      .filter(({ fetching, status }) => fetching && status === "complete")
      .map(({ data }) => data.count);
  return { ...events, counts, ended: () => eventually(() => expect(events.current().fetching).toBe(false)) };
}

async function overSse() {
  const { url, server, activity } = await startYoga();
  return { client: createClient({ url }), activity, drop: () => server.closeAllConnections() };
}

async function overSocket(options?: Parameters<typeof startSockets>[0]) {
  const { socket, ...rest } = await startSockets(options);
  return { client: createClient({ transport: webSocket(socket) }), ...rest };
}

describe.each([
  ["SSE", overSse],
  ["graphql-ws", () => overSocket()],
])("a subscription over %s", (_, start) => {
  it("reports every event, and then its end", async () => {
    const events = listen((await start()).client, { to: 3 });
    await events.ended();
    expect([events.counts(), events.current()]).toMatchObject([
      [1, 2, 3],
      { status: "complete", error: undefined },
    ]);
  });

  it("stops on the server when the last subscriber leaves", async () => {
    const { client, activity } = await start();
    const events = listen(client, { to: 1, stayOpen: true });
    await eventually(() => expect([events.counts(), activity.subscribers]).toEqual([[1], 1]));
    events.stop();
    await eventually(() => expect(activity.subscribers).toBe(0));
  });

  it("fails, and keeps its data, when the connection drops", async () => {
    const { client, drop } = await start();
    const events = listen(client, { to: 2, stayOpen: true });
    await eventually(() => expect(events.counts()).toEqual([1, 2]));
    drop();
    await events.ended();
    expect(events.current()).toMatchObject({
      status: "failed",
      data: { count: 2 },
      error: { code: "NETWORK" },
    });
  });

  it("fails with the server's reason when it is invalid", async () => {
    const events = listen((await start()).client, {}, "subscription { nope }");
    await events.ended();
    expect(events.current()).toMatchObject({
      status: "failed",
      error: { code: "GRAPHQL", message: expect.stringContaining("nope") },
    });
  });
});

it("a subscription goes on when graphql-ws reconnects", async () => {
  const { client, drop } = await overSocket({ retryAttempts: 2, retryWait: async () => {} });
  const events = listen(client, { to: 2, stayOpen: true });
  await eventually(() => expect(events.counts()).toEqual([1, 2]));
  drop();
  await eventually(() => expect(events.counts()).toEqual([1, 2, 1, 2]));
});

it("`split` sends subscriptions to the socket and the rest over HTTP", async () => {
  const [{ url, methods }, { socket }] = [await startYoga(), await startSockets()];
  const client = createClient({
    transport: split(({ kind }) => kind === "subscription", webSocket(socket), http({ url })),
  });
  const events = listen(client, { to: 1 });
  await events.ended();
  expect([events.counts(), (await client.mutate("mutation { touch }")).data, methods]).toEqual([
    [1],
    { touch: 1 },
    ["POST"],
  ]);
});

describe("a subscription over multipart", () => {
  // Neither Yoga nor Apollo Server speaks this protocol, so the test writes the parts.
  async function start() {
    let open: ServerResponse | undefined;
    let accept: string | undefined;
    const { url } = await serve((incoming, response) => {
      accept = incoming.headers.accept;
      open = response.writeHead(200, {
        "content-type": 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0',
      });
      response.write("\r\n--graphql");
    });
    const events = listen(createClient({ url, subscriptions: "multipart" }), { to: 2 });
    await eventually(() => expect(accept).toContain("subscriptionSpec"));
    const write = (...parts: object[]) => {
      for (const part of parts)
        open!.write(`\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(part)}\r\n--graphql`);
    };
    return { events, write, response: open! };
  }
  const event = (count: number) => ({ payload: { data: { count } } });

  it("skips heartbeats, and goes on after an event with errors", async () => {
    const { events, write, response } = await start();
    write({}, event(1), {}, { payload: { data: null, errors: [{ message: "Hiccup" }] } }, event(2), {});
    response.end("--\r\n");
    await events.ended();
    expect(events.seen.map(({ data, errors }) => errors[0]?.message ?? data.count)).toEqual([
      1,
      "Hiccup",
      2,
      2,
    ]);
    expect(events.current().status).toBe("complete");
  });

  it("ends on a fatal error", async () => {
    const { events, write } = await start();
    write(event(1), { payload: null, errors: [{ message: "Schema reloaded" }] });
    await events.ended();
    expect(events.current()).toMatchObject({
      status: "failed",
      data: { count: 1 },
      error: { message: expect.stringContaining("Schema reloaded") },
    });
  });

  it("fails when the connection drops", async () => {
    const { events, write, response } = await start();
    write(event(1));
    await eventually(() => expect(events.counts()).toEqual([1]));
    response.destroy();
    await events.ended();
    expect(events.current()).toMatchObject({
      status: "failed",
      data: { count: 1 },
      error: { code: "NETWORK" },
    });
  });
});

describe("uploads", () => {
  const Upload = "mutation ($cover: File!, $folder: Folder) { upload(cover: $cover, folder: $folder) }";

  it("reach Yoga from any depth of the variables, and each call sends its own files", async () => {
    const client = createClient({ url: (await startYoga()).url });
    const upload = async (text: string) => {
      const cover = new File([text], "cover.txt");
      return (
        await client.mutate(Upload, {
          variables: { cover, folder: { files: [new File(["📚"], "図.txt"), cover] } },
        })
      ).data;
    };
    expect(await Promise.all(["one", "two"].map(upload))).toEqual(
      ["one", "two"].map((text) => ({ upload: [`cover.txt: ${text}`, "図.txt: 📚", `cover.txt: ${text}`] })),
    );
  });

  it("work with a Blob, and behind `persistedQueries`", async () => {
    const client = createClient({ transport: persistedQueries(http({ url: (await startYoga()).url })) });
    expect((await client.mutate(Upload, { variables: { cover: new Blob(["bytes"]) } })).data).toEqual({
      upload: [expect.stringMatching(/: bytes$/)],
    });
  });

  it("roll their optimistic change back when the connection drops", async () => {
    const { url } = await serve((incoming) => incoming.destroy());
    const client = createClient({ url });
    const done = outcome(
      client.mutate(Upload, {
        variables: { cover: new Blob(["bytes"]) },
        optimistic: (store) => store.writeQuery("{ hello }", { data: { hello: "guess" } }),
      }),
    );
    expect(client.store.readQuery("{ hello }")).toEqual({ hello: "guess" });
    expect([(await done).code, client.store.readQuery("{ hello }")]).toEqual(["NETWORK", undefined]);
  });
});

describe("persisted queries", () => {
  const Book = "query Book { book { id @identity title } }";
  const book = { book: { __typename: "Book", id: "1", title: "図書館📚" } };

  it("register with Apollo Server once, unseen by `onError`, and run a mutation once", async () => {
    const { url, methods, activity } = await startApollo();
    const onError = vi.fn();
    const client = createClient({ transport: persistedQueries(http({ url })), onError });
    for (const _ of [1, 2])
      expect((await client.query(Book, { fetchPolicy: "network-only" })).data).toEqual(book);
    expect(methods).toEqual(["GET", "POST", "GET"]);
    await client.mutate("mutation { touch }");
    expect([activity.touches, onError.mock.calls]).toEqual([1, []]);
  });

  it("run from a manifest on a Yoga that takes nothing else, deferred parts included", async () => {
    const Deferred = "query Deferred { book { id ... @defer { title } } }";
    const recorder = manualClient();
    void recorder.client.query(Deferred);
    await settle();
    const manifest: Record<string, string> = { one: recorder.requests[0]!.query! };
    const { url } = await startYoga([
      persistedOperations({ getPersistedOperation: (id) => manifest[id] ?? null }) as never,
    ]);
    const client = createClient({ transport: persistedQueries(http({ url }), { manifest }) });
    expect((await client.query(Deferred)).data).toEqual(book);
    expect(await outcome(client.query("query Other { hello }"))).toMatchObject({
      message: expect.stringMatching(/manifest/),
    });
  });
});
