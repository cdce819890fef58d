import { createHash } from "node:crypto";
import { text } from "node:stream/consumers";
import { usePersistedOperations as persistedOperations } from "@graphql-yoga/plugin-persisted-operations";
import { parse } from "graphql";
import { createClient, http, persistedQueries, type PersistedQueriesOptions } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { counting, counts, startApollo, startYoga } from "./servers.ts";
import { multipart, send, serve } from "./support.ts";

const hello = { payloads: [{ data: { hello: "Hello, world" } }] };
const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");
const greeting = "query ($name: String) { hello(name: $name) }";

/** The transport, and for each request that it makes, the method and whether the text went along. */
function watched({ url }: { url: string }, options?: PersistedQueriesOptions) {
  const wire: string[] = [];
  const spy = (target: string, init: RequestInit) => {
    const hasText =
      /[?&]query=/.test(target) || (typeof init.body === "string" && "query" in JSON.parse(init.body));
    wire.push(`${init.method} ${hasText ? "text" : "id"}`);
    return fetch(target, init);
  };
  return { wire, transport: persistedQueries(http({ url, fetch: spy }), options) };
}

describe("automatic", () => {
  it("sends Apollo Server the text once, and then only its hash", async () => {
    const { wire, transport } = watched(await startApollo());
    const request = { query: "{ hello } # 図書館📚", documentId: "unused" };
    expect([await send(transport, request), await send(transport, request)]).toEqual([hello, hello]);
    expect(wire).toEqual(["GET id", "POST text", "GET id"]);
  });

  it("posts a mutation, and runs it once", async () => {
    const apollo = await startApollo();
    const { wire, transport } = watched(apollo);
    await send(transport, { kind: "mutation", query: "mutation { touch }" });
    expect([wire, apollo.activity.touches]).toEqual([["POST id", "POST text"], 1]);
  });

  it.each([
    ["`get` is off", { get: false }, "a"],
    ["its variables are too long for a URL", {}, "図".repeat(300)],
  ])("posts a query when %s", async (_, options, name) => {
    const { wire, transport } = watched(await startApollo(), options);
    expect((await send(transport, { query: greeting, variables: { name } })).error).toBeUndefined();
    expect(wire).toEqual(["POST id", "POST text"]);
  });

  it.each([
    ["has them turned off", () => startApollo({ persistedQueries: false })],
    ["has never heard of them", () => startYoga()],
    [
      "asks for the text under status 200",
      () =>
        serve(async (incoming, response) => {
          const refusal = { errors: [{ message: "Must provide query string." }] };
          response.end(JSON.stringify((await text(incoming)) ? hello.payloads[0] : refusal));
        }),
    ],
  ])("stops sending hashes to a server that %s", async (_, start) => {
    const { wire, transport } = watched(await start());
    expect([await send(transport), await send(transport)]).toEqual([hello, hello]);
    expect(wire).toEqual(["GET id", "POST text", "POST text"]);
  });

  it.each([
    [404, "text/html", "<h1>Cannot GET /graphql</h1>"],
    [200, "text/html", "<title>GraphiQL</title>"],
    [414, "text/plain", "URI too long"],
    [200, "application/json", '{"errors":[{"message":"No query string was present"}]}'],
    [422, "application/json", '{"errors":[{"message":"no operation provided"}],"data":null}'],
  ])("sends the text after a GET got %i, %s, %s", async (status, type, body) => {
    const server = await serve(({ method }, response) => {
      if (method === "GET") response.writeHead(status, { "content-type": type }).end(body);
      else response.end(JSON.stringify(hello.payloads[0]));
    });
    const { wire, transport } = watched(server);
    expect([await send(transport), await send(transport)]).toEqual([hello, hello]);
    expect(wire).toEqual(["GET id", "POST text", "POST text"]);
  });

  it.each([401, 403, 500, 503])("does not take status %i for a want of the text", async (status) => {
    const { wire, transport } = watched(await serve((_, response) => response.writeHead(status).end()));
    expect([(await send(transport)).error?.status, wire]).toEqual([status, ["GET id"]]);
  });

  it("sends the text of a subscription", async () => {
    expect(await send(watched(await startYoga()).transport, counting(2))).toEqual({ payloads: counts(1, 2) });
  });

  it("goes on sending hashes after bad variables", async () => {
    const { wire, transport } = watched(await startApollo());
    await send(transport, { query: greeting });
    expect((await send(transport, { query: greeting, variables: { name: 1 } })).error?.message).toContain(
      "$name",
    );
    wire.length = 0;
    await send(transport, { query: greeting });
    expect(wire).toEqual(["GET id"]);
  });

  it("sends the text where there is no Web Crypto", async () => {
    const { wire, transport } = watched(await startApollo());
    vi.stubGlobal("crypto", {});
    onTestFinished(() => void vi.unstubAllGlobals());
    expect([await send(transport), wire]).toEqual([hello, ["POST text"]]);
  });
});

describe("stored on the server", () => {
  const manifest = Object.fromEntries(["{ hello }", counting(2).query].map((text) => [sha256(text), text]));
  const store: Record<string, string> = {
    ...manifest,
    own: "{ hello }",
    marked: "{ book { id @identity } }",
  };
  const start = () => startYoga([persistedOperations({ getPersistedOperation: (id) => store[id] ?? null })]);

  it("sends the manifest's id, not the document's own", async () => {
    const { wire, transport } = watched(await start(), { manifest });
    expect(await send(transport, { documentId: "unknown" })).toEqual(hello);
    expect(await send(transport, counting(2))).toEqual({ payloads: counts(1, 2) });
    expect(wire).toEqual(["GET id", "POST id"]);
  });

  it("works with a server that reads `documentId`", async () => {
    const plugin = persistedOperations({
      extractPersistedOperationId: (params) => (params as { documentId?: string }).documentId ?? null,
      getPersistedOperation: (id) => store[id] ?? null,
    });
    expect(await send(watched(await startYoga([plugin]), { manifest, get: false }).transport)).toEqual(hello);
  });

  it("names an operation that the manifest lacks, and sends nothing", async () => {
    const { wire, transport } = watched(await start(), { manifest });
    const { error } = await send(transport, { query: "query New { hello }", operationName: "New" });
    expect(error).toMatchObject({
      code: "DOCUMENT",
      message: expect.stringContaining("New is not in the manifest"),
    });
    expect(wire).toEqual([]);
  });

  it("never falls back to the text when the server lacks the id", async () => {
    const { wire, transport } = watched(await start(), { manifest: { stale: "{ hello }" } });
    expect((await send(transport)).error?.message).toMatch(/stale.*Give the server the manifest/);
    expect(wire).toEqual(["GET id"]);
  });

  it("sends a document's own id when asked, and the manifest's for one that has none", async () => {
    const { transport } = watched(await start(), { documentIds: true, manifest });
    expect(await send(transport, { query: "{ other }", documentId: "own" })).toEqual(hello);
    expect(await send(transport)).toEqual(hello);
  });

  it("explains what a document's own id needs", async () => {
    const { transport } = watched(await start(), { documentIds: true });
    expect((await send(transport)).error?.message).toContain("has no document id");
    expect((await send(transport, { documentId: "marked" })).error?.message).toMatch(
      /__typename.*no @identity/,
    );
  });

  it("cannot load a further page by a document's own id, and says what can", async () => {
    const pageInfo = {
      __typename: "PageInfo",
      hasNextPage: true,
      hasPreviousPage: false,
      startCursor: "a",
      endCursor: "a",
    };
    const inner = vi.fn(async () => ({ data: { books: { __typename: "Books", nodes: [], pageInfo } } }));
    const client = createClient({ transport: persistedQueries(inner, { documentIds: true }) });
    const Shelf = {
      ...parse("query Shelf { books(first: 1) @connection { nodes { id } } }"),
      documentId: "own",
    };
    const { books } = (await client.query(Shelf)).data as { books: object };
    await expect(client.loadNext(books)).rejects.toThrow(/has no document id.*further pages/);
    expect(inner).toHaveBeenCalledTimes(1);
  });

  it.each([{ __meta__: { hash: "own" } }, { kind: "Document", definitions: [], documentId: "own" }])(
    "cannot use %j, which is only a hash",
    async (document) => {
      const { wire, transport } = watched(await start(), { documentIds: true });
      const query = async () => createClient({ transport }).query(document as never);
      await expect(query()).rejects.toMatchObject({ code: "DOCUMENT" });
      expect(wire).toEqual([]);
    },
  );

  it.each(["manifest.json", { default: manifest }, ["{ hello }"]])("refuses %j as a manifest", (wrong) => {
    expect(() => watched({ url: "/graphql" }, { manifest: wrong as never })).toThrow(
      "not an object of ids and texts",
    );
  });
});

describe.each([{}, { manifest: { a: "{ hello }" } }])("a query with @defer, under %j", (options) => {
  const payloads = [{ data: {}, hasNext: true }, { hasNext: false }];
  const streamingTo = (...methods: string[]) =>
    serve(({ method = "" }, response) => {
      if (!methods.includes(method)) return void response.end(JSON.stringify(payloads[0]));
      response.writeHead(200, { "content-type": "multipart/mixed" }).end(multipart(payloads));
    });

  it.each([
    ["stays a GET where that streams", ["GET", "POST"], ["GET id", "GET id"]],
    [
      "is posted where a GET gives only the first part, as on gqlgen",
      ["POST"],
      ["GET id", "POST id", "POST id"],
    ],
  ])("%s", async (_, methods, expected) => {
    const { wire, transport } = watched(await streamingTo(...methods), options);
    expect(await send(transport, { incremental: true })).toEqual({ payloads });
    expect(await send(transport, { incremental: true })).toEqual({ payloads });
    expect(wire).toEqual(expected);
  });
});
