import { useCSRFPrevention as csrfPrevention } from "@graphql-yoga/plugin-csrf-prevention";
import { http, persistedQueries } from "tessera-graphql/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { startYoga } from "./servers.ts";
import { send, serve } from "./support.ts";

const upload = {
  kind: "mutation",
  query: "mutation ($cover: File!) { upload(cover: $cover) }",
  variables: { cover: new File(["one"], "cover.txt") },
} as const;
const uploaded = { payloads: [{ data: { upload: ["cover.txt: one"] } }] };

afterEach(() => void vi.unstubAllGlobals());

it("passes Yoga's CSRF plugin", async () => {
  expect(await send(http(await startYoga([csrfPrevention()])), upload)).toEqual(uploaded);
});

it("adds the headers of Apollo Server and Hot Chocolate to uploads, and to nothing else", async () => {
  const seen: unknown[] = [];
  const server = await serve(({ headers }, response) => {
    seen.push([headers["apollo-require-preflight"], headers["graphql-preflight"]]);
    response.end('{"data":{}}');
  });
  await send(http(server), upload);
  await send(http(server));
  expect(seen).toEqual([
    ["true", "1"],
    [undefined, undefined],
  ]);
});

it("sends a file once under automatic persisted queries", async () => {
  const { url, methods } = await startYoga();
  expect([await send(persistedQueries(http({ url })), upload), methods]).toEqual([uploaded, ["POST"]]);
});

describe.each([
  ["a page", (href: string) => vi.stubGlobal("document", { baseURI: href })],
  ["a worker", (href: string) => vi.stubGlobal("location", { href })],
])("in %s", (_, place) => {
  function runAt(href: string): void {
    place(href);
    vi.stubGlobal("origin", new URL(href).origin);
  }

  it("sends the headers to its own origin", async () => {
    const { url } = await startYoga([csrfPrevention()]);
    runAt(url);
    expect(await send(http({ url }), upload)).toEqual(uploaded);
  });

  it("leaves them to the app for another origin, whose CORS rules may refuse them", async () => {
    const { url } = await startYoga([csrfPrevention()]);
    runAt("http://127.0.0.1/shelf");
    expect((await send(http({ url }), upload)).error?.message).toMatch(/CSRF.*x-graphql-yoga-csrf/s);
    expect(await send(http({ url, headers: { "x-graphql-yoga-csrf": "1" } }), upload)).toEqual(uploaded);
  });
});
