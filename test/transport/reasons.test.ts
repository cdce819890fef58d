import { auth, createClient, http, retry, type Transport } from "tessera-graphql/core";
import { expect, it, vi } from "vitest";
import { answering, events, send } from "./support.ts";

const json = (body: unknown, status = 200) =>
  answering("application/json", [JSON.stringify(body)], { status });
const failureOf = (transport: Transport) =>
  createClient({ transport })
    .query("{ hello }")
    .catch((error: unknown) => error);
const revoked = { message: expect.stringContaining("Key revoked") };

it.each([
  [200, "Key revoked", "GRAPHQL"],
  [200, ["Key revoked"], "GRAPHQL"],
  [200, { message: "Key revoked" }, "GRAPHQL"],
  [200, [{ detail: "Key revoked" }], "GRAPHQL"],
  [401, "Key revoked", "HTTP"],
  [401, ["Key revoked"], "HTTP"],
])("under %i, the errors %j reach the caller as %s", async (status, errors, code) => {
  expect(await failureOf(json({ errors }, status))).toMatchObject({
    ...revoked,
    code,
    status,
    errors: [revoked],
    body: { errors },
  });
});

it.each<[string, Transport]>([
  ["a stream", answering("text/event-stream", [events([{ errors: "Key revoked" }])])],
  ["an app's own transport", async () => ({ errors: ["Key revoked"] })],
])("errors given as strings by %s reach the caller", async (_, transport) => {
  expect(await failureOf(transport)).toMatchObject({ code: "GRAPHQL", errors: [revoked] });
});

it("errors given as strings beside data come with the data", async () => {
  const client = createClient({ transport: json({ data: { hello: "you" }, errors: ["Key revoked"] }) });
  expect(await client.query("{ hello }")).toMatchObject({ data: { hello: "you" }, errors: [revoked] });
});

it.each([
  [403, { message: "Key revoked" }, "HTTP"],
  [403, { Message: "Key revoked" }, "HTTP"],
  [401, { error: "invalid_token", error_description: "Key revoked" }, "HTTP"],
  [403, { title: "Forbidden", detail: "Key revoked" }, "HTTP"],
  [403, { error: { message: "Key revoked" } }, "HTTP"],
  [200, { error: "Key revoked" }, "PROTOCOL"],
])("a gateway's %i with %j gives its reason and its body", async (status, body, code) => {
  expect(await failureOf(json(body, status))).toMatchObject({ ...revoked, code, body });
});

it("quotes plain text, but keeps a page or a long text out of the message", async () => {
  const errorFor = async (body: string) =>
    (await send(answering("text/plain", [body], { status: 502 }))).error;
  expect(await errorFor("Key revoked\n")).toMatchObject({ ...revoked, body: "Key revoked" });
  for (const body of ["<h1>Bad gateway</h1>", "long ".repeat(999).trim()]) {
    const error = await errorFor(body);
    expect(error?.body).toBe(body);
    expect(error?.message).not.toContain(body);
  }
});

it("gives the body to the `when` of auth and of retry", async () => {
  const when = vi.fn(() => false);
  const body = { message: "Key revoked" };
  await send(retry(auth(json(body, 403), { refresh() {}, when }), { when }));
  expect(when.mock.calls).toMatchObject([
    [{ body }, {}],
    [{ body }, {}],
  ]);
});

it("names a response's content type only if it has one", async () => {
  const messageFor = async (headers: Record<string, string>) => {
    const fetch = async () => new Response(null, { status: 404, headers });
    return ((await failureOf(http({ url: "/graphql", fetch }))) as Error).message;
  };
  expect(await messageFor({ "content-type": "text/html" })).toContain(
    '404. Its content type is "text/html". Check',
  );
  expect(await messageFor({})).toContain("404. Check that `url` is the GraphQL endpoint");
});
