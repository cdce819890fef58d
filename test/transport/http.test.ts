import { once } from "node:events";
import type { IncomingHttpHeaders } from "node:http";
import { text } from "node:stream/consumers";
import { http, type HttpOptions, type TransportRequest } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { counting, counts, startApollo, startYoga } from "./servers.ts";
import { answering, drain, events, multipart, open, send, serve } from "./support.ts";

const hello = { data: { hello: "Hello, world" } };
const errors = [{ message: "No." }];

async function received(options: Partial<HttpOptions>, request?: Partial<TransportRequest>, search = "") {
  let seen!: { headers: IncomingHttpHeaders; url?: string; body: string };
  const { url } = await serve(async (incoming, response) => {
    seen = { headers: incoming.headers, url: incoming.url, body: await text(incoming) };
    response.end(JSON.stringify(hello));
  });
  expect(await send(http({ url: url + search, ...options }), request)).toEqual({ payloads: [hello] });
  return seen;
}

describe.each([
  ["GraphQL Yoga", startYoga],
  ["Apollo Server", startApollo],
])("against %s", (_, start) => {
  it.each(["POST", "GET"] as const)("sends a query and its variables with %s", async (method) => {
    const { url, methods } = await start();
    const name = "a&b=c+d #図";
    const query = "query Hi($name: String) { hello(name: $name) }";
    const outcome = await send(http({ url }), { method, query, operationName: "Hi", variables: { name } });
    expect(outcome).toEqual({ payloads: [{ data: { hello: `Hello, ${name}` } }] });
    expect(methods).toEqual([method]);
  });

  it("reports an invalid query as GRAPHQL, with the status and headers", async () => {
    const { error } = await send(http(await start()), { query: "{ nope }" });
    expect(error).toMatchObject({ code: "GRAPHQL", errors: [{ message: expect.stringContaining("nope") }] });
    expect(error?.status).toBeGreaterThanOrEqual(400);
    expect(error?.headers?.get("content-type")).toContain("json");
  });
});

describe("streams and uploads against GraphQL Yoga", () => {
  it("gives each part of a deferred query", async () => {
    const query = "{ book { id ... @defer { title } } }";
    expect(await send(http(await startYoga()), { query, incremental: true })).toMatchObject({
      payloads: [
        { data: { book: { id: "1" } }, hasNext: true },
        { incremental: [{ data: { title: "図書館📚" } }], hasNext: false },
      ],
    });
  });

  it("runs a subscription over SSE to its end", async () => {
    expect(await send(http(await startYoga()), counting(3))).toEqual({ payloads: counts(1, 2, 3) });
  });

  it("ends the server's subscription when the consumer stops", async () => {
    const { url, activity } = await startYoga();
    const stream = open(http({ url }), counting(1, true));
    await stream.next();
    expect(activity.subscribers).toBe(1);
    await stream.return(undefined);
    await vi.waitFor(() => expect(activity.subscribers).toBe(0), 10_000);
  });

  it.each([
    ["honours", fetch],
    ["ignores", (url: string, init: RequestInit) => fetch(url, { ...init, signal: null })],
  ])("ends the server's subscription when the signal fires, with a fetch that %s it", async (_, fetch) => {
    const { url, activity } = await startYoga();
    const controller = new AbortController();
    const stream = open(http({ url, fetch }), { ...counting(1, true), signal: controller.signal });
    await stream.next();
    const rest = drain(stream);
    controller.abort("enough");
    expect(await rest).toMatchObject({ payloads: [], error: { code: "ABORTED", cause: "enough" } });
    await vi.waitFor(() => expect(activity.subscribers).toBe(0), 10_000);
  });

  it("reports a connection that drops as NETWORK", async () => {
    const { url, server } = await startYoga();
    const stream = open(http({ url }), counting(1, true));
    await stream.next();
    server.closeAllConnections();
    expect((await drain(stream)).error?.code).toBe("NETWORK");
  });

  it("uploads files from anywhere in the variables, and leaves the variables alone", async () => {
    const { url } = await startYoga();
    const cover = new File(["図"], "cover.txt");
    const variables = { cover, folder: { files: [new Blob(["one"]), cover] } };
    const outcome = await send(http({ url, headers: { "Content-Type": "application/json" } }), {
      kind: "mutation",
      query: "mutation ($cover: File!, $folder: Folder) { upload(cover: $cover, folder: $folder) }",
      variables,
    });
    expect(outcome).toEqual({
      payloads: [{ data: { upload: ["cover.txt: 図", "blob: one", "cover.txt: 図"] } }],
    });
    expect(variables.folder.files[1]).toBe(cover);
  });
});

describe("the request", () => {
  const json = "application/graphql-response+json, application/json;q=0.9";

  it.each<[Partial<HttpOptions>, Partial<TransportRequest>, string]>([
    [{}, {}, json],
    [
      {},
      { incremental: true },
      `multipart/mixed;incrementalSpec=v0.2, multipart/mixed;deferSpec=20220824, ${json}`,
    ],
    [{}, { kind: "subscription", incremental: true }, "text/event-stream"],
    [
      { subscriptions: "multipart" },
      { kind: "subscription" },
      "multipart/mixed;boundary=graphql;subscriptionSpec=1.0,application/json",
    ],
  ])("accepts only what it needs: %j, %j", async (options, request, accept) => {
    expect((await received(options, request)).headers.accept).toBe(accept);
  });

  it("lets an operation's headers replace the common ones, in any case", async () => {
    const { headers } = await received(
      { headers: async ({ kind }) => ({ "X-Kind": kind, "X-Role": "reader", Accept: "application/json" }) },
      { headers: { "x-ROLE": "editor" } },
    );
    expect(headers).toMatchObject({ "x-kind": "query", "x-role": "editor", accept: "application/json" });
  });

  it("leaves out a header that has no value", async () => {
    const { headers } = await received({
      headers: () => ({ authorization: undefined, "x-a": null, "x-b": "" }),
    });
    expect([headers.authorization, headers["x-a"], headers["x-b"]]).toEqual([undefined, undefined, ""]);
  });

  it("has a document's id only when it has no text", async () => {
    expect((await received({}, { documentId: "a" })).body).toBe('{"query":"{ hello }","variables":{}}');
    expect((await received({}, { documentId: "a", query: undefined })).body).toBe(
      '{"documentId":"a","variables":{}}',
    );
  });

  it("keeps the parameters of the URL in a GET", async () => {
    const { url } = await received({}, { method: "GET", query: undefined, documentId: "a" }, "?key=1");
    expect(url).toBe("/graphql?key=1&documentId=a&variables=%7B%7D");
  });

  it("puts operations, map and files in that order, and finds a file under each parent that shares it", async () => {
    const shared = { file: new Blob(["x"]) };
    const { body } = await received({}, { variables: { a: shared, b: [shared], at: new Date(0) } });
    expect([...body.matchAll(/; name="(\w+)"/g)].map(([, name]) => name)).toEqual([
      "operations",
      "map",
      "0",
      "1",
    ]);
    expect(body).toContain('{"a":{"file":null},"b":[{"file":null}],"at":"1970-01-01T00:00:00.000Z"}');
    expect(body).toContain('{"0":["variables.a.file"],"1":["variables.b.0.file"]}');
  });

  it("passes credentials to fetch", async () => {
    const spy = vi.fn(fetch);
    await received({ fetch: spy, credentials: "include" });
    expect(spy.mock.calls[0]?.[1]?.credentials).toBe("include");
  });

  it("says that the url is missing when it is used, not before", async () => {
    const transport = http({ url: undefined });
    expect((await send(transport)).error?.message).toMatch(/`url` option is missing.*environment variable/);
  });
});

describe("failures", () => {
  const json = "application/json";
  const body = JSON.stringify({ errors });

  it.each([
    [200, json, body, "GRAPHQL"],
    [200, json, JSON.stringify({ data: null, errors }), "GRAPHQL"],
    [500, json, body, "GRAPHQL"],
    [400, "multipart/mixed", multipart([{ errors }]), "GRAPHQL"],
    [400, "text/event-stream", events([{ errors }]), "GRAPHQL"],
    [400, "text/event-stream", events([]), "HTTP"],
    [502, "text/html", "<h1>Bad gateway</h1>", "HTTP"],
    [406, "", "", "HTTP"],
    [500, json, JSON.stringify(hello), "HTTP"],
    [401, json, '{"errors":["No."]}', "HTTP"],
    [401, json, '{"errors":[null]}', "HTTP"],
    [401, json, '{"errors":[]}', "HTTP"],
    [200, "text/html", "<h1>Sign in</h1>", "PROTOCOL"],
    [200, json, "", "PROTOCOL"],
    [200, json, "null", "PROTOCOL"],
    [200, json, "[]", "PROTOCOL"],
    [200, json, '{"data":{', "PROTOCOL"],
  ])("%i with %s and %j is %s", async (status, type, text, code) => {
    const outcome = await send(answering(type, [text], { status }));
    expect(outcome).toMatchObject({ payloads: [], error: { code, status } });
    expect(outcome.error?.headers?.get("content-type")).toBe(type);
  });

  it.each([null, [], errors])("gives data with errors: %j as it was sent", async (errors) => {
    const payload = { ...hello, errors };
    expect(await send(answering(json, [JSON.stringify(payload)], { status: 294 }))).toEqual({
      payloads: [payload],
    });
  });

  it("reports a JSON body whose connection drops as NETWORK", async () => {
    const { url } = await serve((_, response) => response.write('{"data":', () => response.destroy()));
    expect((await send(http({ url }))).error).toMatchObject({ code: "NETWORK", cause: expect.any(Error) });
  });

  it("aborts a request that has no answer yet", async () => {
    const { url, server } = await serve(() => {});
    const controller = new AbortController();
    const outcome = send(http({ url }), { signal: controller.signal });
    await once(server, "request");
    controller.abort();
    expect((await outcome).error?.code).toBe("ABORTED");
  });
});

describe("subscription events", () => {
  const type = "multipart/mixed;boundary=graphql;subscriptionSpec=1.0,application/json";
  const subscribe = (parts: unknown[]) => send(answering(type, [multipart(parts, "graphql")]), counting(0));
  const [one, two] = counts(1, 2);

  it("unwraps multipart events, skips heartbeats, and goes on after an event with only errors", async () => {
    const parts = [
      {},
      { payload: one },
      {},
      { payload: { errors } },
      { payload: two, errors: null },
      { payload: null },
    ];
    expect(await subscribe(parts)).toEqual({ payloads: [one, { errors }, two] });
  });

  it("ends at a fatal multipart error", async () => {
    expect(await subscribe([{ payload: one }, { payload: null, errors }, { payload: two }])).toMatchObject({
      payloads: [one],
      error: { code: "GRAPHQL", errors },
    });
  });

  it("keeps an event that comes with the fatal error", async () => {
    expect(await subscribe([{ payload: one, errors }])).toMatchObject({ payloads: [one], error: { errors } });
  });

  it("reports a fatal error beside a payload that has only extensions", async () => {
    expect(
      await subscribe([{ payload: one }, { payload: { extensions: { trace: 1 } }, errors }]),
    ).toMatchObject({
      payloads: [one],
      error: { code: "GRAPHQL", errors },
    });
  });

  it.each([{ count: null }, {}, null])("takes plain JSON with the data %j for no event", async (data) => {
    const { payloads, error } = await send(
      answering("application/json", [JSON.stringify({ data })]),
      counting(0),
    );
    expect([payloads, error?.code]).toEqual([[], "PROTOCOL"]);
    expect(error?.message).toMatch(/as a query.*webSocket/);
  });

  it("keeps a null event of a stream, and one real event in plain JSON", async () => {
    const payloads = [{ data: { count: null } }];
    expect(await send(answering("text/event-stream", [events(payloads)]), counting(0))).toEqual({ payloads });
    expect(await send(answering("application/json", [JSON.stringify(one)]), counting(0))).toEqual({
      payloads: [one],
    });
  });

  it("goes on after an SSE event with only errors", async () => {
    const payloads = [{ errors }, one];
    expect(await send(answering("text/event-stream", [events(payloads)]), counting(0))).toEqual({ payloads });
  });
});
