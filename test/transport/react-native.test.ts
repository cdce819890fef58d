import { join } from "node:path";
import { createContext, runInContext } from "node:vm";
import { transformAsync } from "@babel/core";
import { build } from "esbuild";
import type * as Tessera from "tessera-graphql/core";
import { http } from "tessera-graphql/core";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { counting, counts, startSockets, startYoga } from "./servers.ts";
import { request, send } from "./support.ts";

/** As in React Native, it keeps what it is given, and has no `get`. */
class NativeFormData {
  readonly parts: [string, unknown][] = [];
  append(name: string, value: unknown): void {
    this.parts.push([name, value]);
  }
}

/** As in React Native, the response has no stream. */
async function nativeFetch(url: string, init: RequestInit): Promise<object> {
  const response = await fetch(url, init);
  const { ok, status, headers } = response;
  return { ok, status, headers, text: () => response.text() };
}

async function bundle(supported?: Record<string, boolean>): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, "../../src/core.ts")],
    bundle: true,
    globalName: "Tessera",
    define: { "process.env.NODE_ENV": '"development"' },
    supported,
    write: false,
  });
  return outputFiles[0]!.text;
}

async function compileWithBabel(): Promise<string> {
  const plugins = ["@babel/plugin-transform-async-generator-functions"];
  const result = await transformAsync(await bundle(), { plugins, configFile: false, compact: true });
  return result!.code!;
}

/** Runs the code where there is no `Symbol.asyncIterator`, `TextDecoder` or Web Crypto, as on Hermes. */
function load(code: string): typeof Tessera {
  const context = createContext({
    AbortController,
    Blob,
    Headers,
    URLSearchParams,
    clearTimeout,
    console,
    performance,
    queueMicrotask,
    setTimeout,
    FormData: NativeFormData,
    fetch: nativeFetch,
  });
  const hideSymbol = `{
    const real = Symbol;
    globalThis.Symbol = (name) => real(name);
    for (const key of Object.getOwnPropertyNames(real)) if (key !== "asyncIterator") Symbol[key] = real[key];
  }`;
  runInContext(hideSymbol, context);
  return runInContext(`${code}; Tessera`, context) as typeof Tessera;
}

describe.each([
  ["Babel", compileWithBabel],
  ["esbuild", () => bundle({ "async-generator": false, "for-await": false })],
])("compiled by %s for an engine with no Symbol.asyncIterator", (_, compile) => {
  let native: typeof Tessera;
  beforeAll(async () => {
    native = load(await compile());
  }, 60_000);

  it("runs queries, deferred parts and mutations through every wrapper", async () => {
    const { auth, createClient, http, persistedQueries, retry } = native;
    const transport = retry(auth(persistedQueries(http(await startYoga())), { refresh() {} }));
    const client = createClient({ transport });
    const { data } = await client.query("{ book { id ... @defer { title } } }");
    expect(data).toMatchObject({ book: { id: "1", title: "図書館📚" } });
    expect((await client.mutate("mutation { touch }")).data).toEqual({ touch: 1 });
    await expect(client.query("{ nope }")).rejects.toMatchObject({ code: "GRAPHQL" });
  });

  it("retries a query", async () => {
    const inner = vi.fn<Tessera.Transport>().mockRejectedValueOnce(new Error("Down"));
    inner.mockResolvedValue({ data: { hello: "again" } });
    const client = native.createClient({ transport: native.retry(inner, { delay: 0 }) });
    expect((await client.query("{ hello }")).data).toEqual({ hello: "again" });
  });

  it("runs a subscription over a WebSocket", async () => {
    const transport = native.retry(native.webSocket((await startSockets()).socket), { subscriptions: true });
    const events = transport(request(counting(2))) as AsyncGenerator;
    expect([(await events.next()).value, (await events.next()).value]).toEqual(counts(1, 2));
    expect((await events.next()).done).toBe(true);
  });

  it.each(["@@asyncIterator", Symbol.for("Symbol.asyncIterator"), "undefined"])(
    "reads an app's transport whose iterator is under the key %s",
    async (key) => {
      const steps = [{ value: { data: { hello: "you" } } }, { done: true }];
      const transport = async () => ({ [key]: () => ({ next: async () => steps.shift() }) });
      expect((await native.createClient({ transport }).query("{ hello }")).data).toEqual({ hello: "you" });
    },
  );

  async function bodyFor(cover: object): Promise<unknown> {
    let body: unknown;
    const fetch = async (_url: string, init: RequestInit) => {
      body = init.body;
      const text = async () => '{"data":{"upload":[]}}';
      return { ok: true, status: 200, headers: new Headers(), text } as Response;
    };
    const client = native.createClient({ url: "/graphql", fetch });
    await client.mutate("mutation ($cover: File!) { upload(cover: $cover) }", { variables: { cover } });
    return body;
  }

  it.each(["file:///covers/1.png", "content://media/1", "ph://1"])("uploads the file at %s", async (uri) => {
    const cover = { uri, name: "1.png", type: "image/png" };
    expect(((await bodyFor(cover)) as NativeFormData).parts).toEqual([
      ["operations", expect.stringContaining('"cover":null')],
      ["map", '{"0":["variables.cover"]}'],
      ["0", cover],
    ]);
  });

  it.each(["https://example.com/1.png", "/covers/1", "data:,a"])(
    "sends an input with the uri %s as JSON",
    async (uri) => {
      expect(await bodyFor({ uri, name: "1.png", type: "image/png" })).toContain(uri);
    },
  );
});

it("sends { uri, name, type } as JSON where FormData cannot take it", async () => {
  let body: unknown;
  const fetch = async (_url: string, init: RequestInit) => {
    body = init.body;
    return Response.json({ data: {} });
  };
  await send(http({ url: "/graphql", fetch }), {
    variables: { cover: { uri: "file:///1", name: "1", type: "a" } },
  });
  expect(body).toContain("file:///1");
});
