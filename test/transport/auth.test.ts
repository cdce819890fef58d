import { auth, createClient, emulateDefer, http, type Transport } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { startYoga } from "./servers.ts";
import { answering, multipart, send, serve } from "./support.ts";

const answer = { data: { hello: "member" } };
const welcomed = { payloads: [answer] };

/** A server that wants the token "new", and a session that starts with "old". */
async function setUp() {
  const seen: (string | undefined)[] = [];
  const { url } = await serve(({ headers: { authorization } }, response) => {
    seen.push(authorization);
    if (authorization === "Bearer new") response.end(JSON.stringify(answer));
    else response.writeHead(401).end();
  });
  let current = "old";
  return {
    seen,
    plain: http({ url }),
    token: async () => current,
    refresh: vi.fn(() => void (current = "new")),
  };
}

it("shares one refresh among all refused requests, and replays each once", async () => {
  const { seen, plain, token, refresh } = await setUp();
  const slowRefresh = () => vi.waitFor(() => expect(seen).toHaveLength(3), 10_000).then(refresh);
  const transport = auth(plain, { token, refresh: slowRefresh });
  const outcomes = await Promise.all([
    send(transport),
    send(transport),
    send(transport, { kind: "mutation" }),
  ]);
  expect(outcomes).toEqual([welcomed, welcomed, welcomed]);
  expect(refresh).toHaveBeenCalledTimes(1);
  expect(seen).toEqual([...Array(3).fill("Bearer old"), ...Array(3).fill("Bearer new")]);
});

it("does not refresh again for a refusal that arrives after the refresh", async () => {
  const { plain, token, refresh } = await setUp();
  const delaying: Transport = async (request) => {
    if (request.operationName === "Slow") await fast;
    return plain(request);
  };
  const transport = auth(delaying, { token, refresh });
  const fast = send(transport);
  expect(await send(transport, { operationName: "Slow" })).toEqual(welcomed);
  expect(refresh).toHaveBeenCalledTimes(1);
});

it("gives up after one replay, and refreshes again for a later request", async () => {
  const { seen, plain, refresh } = await setUp();
  const transport = auth(plain, { token: () => null, refresh });
  expect((await send(transport)).error?.status).toBe(401);
  expect(seen).toEqual([undefined, undefined]);
  await send(transport);
  expect(refresh).toHaveBeenCalledTimes(2);
});

it("fails the waiting requests with their 401 and the cause when the refresh fails, and recovers later", async () => {
  const { plain, token, refresh } = await setUp();
  const cause = new Error("Signed out");
  refresh.mockImplementationOnce(() => {
    throw cause;
  });
  const transport = auth(plain, { token, refresh });
  const failed = { error: { code: "HTTP", status: 401, cause } };
  expect(await Promise.all([send(transport), send(transport)])).toMatchObject([failed, failed]);
  expect(await send(transport)).toEqual(welcomed);
});

it("lets one request abort while the others wait on", async () => {
  const { plain, token, refresh } = await setUp();
  const controller = new AbortController();
  const transport: Transport = auth(plain, {
    token,
    async refresh() {
      controller.abort();
      await leaving;
      refresh();
    },
  });
  const leaving = send(transport, { signal: controller.signal });
  expect(await send(transport)).toEqual(welcomed);
  expect((await leaving).error?.code).toBe("ABORTED");
});

it("lets a refresh go through the same transport with its own Authorization header", async () => {
  const { seen, plain, token, refresh } = await setUp();
  const transport: Transport = auth(plain, {
    token,
    refresh: () => send(transport, { headers: { Authorization: "Refresh 1" } }).then(refresh),
  });
  expect(await send(transport)).toEqual(welcomed);
  expect(seen).toEqual(["Bearer old", "Refresh 1", "Bearer new"]);
});

it("does not wait forever for a refresh that waits for itself", async () => {
  const { plain } = await setUp();
  const transport: Transport = auth(plain, { refresh: () => send(transport), timeout: 0 });
  expect((await send(transport)).error?.message).toContain("no answer in 0 ms");
});

it.each([
  ["query", ["hello"], 2],
  ["mutation", undefined, 2],
  ["mutation", ["second"], 1],
] as const)(
  "takes UNAUTHENTICATED for a %s at path %j as reason for %i sendings",
  async (kind, path, count) => {
    const errors = [{ message: "Who?", path, extensions: { code: "UNAUTHENTICATED" } }];
    const inner = vi.fn<Transport>().mockResolvedValue({ data: null, errors });
    expect(await send(auth(inner, { refresh() {} }), { kind })).toEqual({
      payloads: [{ data: null, errors }],
    });
    expect(inner).toHaveBeenCalledTimes(count);
  },
);

it("leaves alone a failure that `when` does not pick", async () => {
  const { plain, refresh } = await setUp();
  expect((await send(auth(plain, { refresh, when: ({ status }) => status === 403 }))).error?.status).toBe(
    401,
  );
  expect(refresh).not.toHaveBeenCalled();
});

describe("a query whose root fields are all null with errors", () => {
  const errors = [{ message: "Who?", path: ["me"], extensions: { code: "UNAUTHENTICATED" } }];
  const nobody = { data: { __typename: "Query", me: null }, errors };
  const signedOut = () => Promise.reject(new Error("Signed out"));

  it("is sent again after a refresh", async () => {
    const inner = vi.fn<Transport>().mockResolvedValueOnce(nobody).mockResolvedValue(answer);
    expect(await send(auth(inner, { refresh() {} }))).toEqual(welcomed);
  });

  it("is put to `when`, with the status and the errors", async () => {
    const when = vi.fn(() => false);
    const transport = auth(http(await startYoga()), { refresh() {}, when });
    const { payloads } = await send(transport, { query: "{ refuse(status: 200) }" });
    expect(payloads).toMatchObject([{ data: { refuse: null } }]);
    expect(when.mock.calls).toMatchObject([[{ status: 200, errors: [{ message: "Refused." }] }, {}]]);
  });

  it("keeps its answer when the refresh fails", async () => {
    const inner = vi.fn<Transport>().mockResolvedValue(nobody);
    expect(await send(auth(inner, { refresh: signedOut }))).toEqual({ payloads: [nobody] });
    expect(inner).toHaveBeenCalledTimes(1);
  });

  it("keeps its deferred parts when the refresh fails", async () => {
    const payloads = [{ ...nobody, hasNext: true }, { hasNext: false }];
    const transport = auth(answering("multipart/mixed", [multipart(payloads)]), { refresh: signedOut });
    expect(await send(transport, { incremental: true })).toEqual({ payloads });
  });

  it.each([
    ["query", { me: null, hello: "you" }],
    ["mutation", { me: null }],
    ["subscription", { me: null }],
  ] as const)("is not confused with a %s that gave %j", async (kind, data) => {
    const when = vi.fn(() => true);
    const transport = auth(async () => ({ data, errors }), { refresh() {}, when });
    expect(await send(transport, { kind })).toEqual({ payloads: [{ data, errors }] });
    expect(when).not.toHaveBeenCalled();
  });
});

it("refreshes for a query that has some data under status 401", async () => {
  const { url, methods } = await startYoga();
  const refresh = vi.fn();
  const { payloads } = await send(auth(http({ url }), { refresh }), {
    query: "{ hello refuse(status: 401) }",
  });
  expect(payloads).toMatchObject([{ data: { hello: "Hello, world", refuse: null } }]);
  expect([refresh.mock.calls.length, methods.length]).toEqual([1, 2]);
});

it("passes an operation's other headers on as they were written", async () => {
  const inner = vi.fn<Transport>().mockResolvedValue(answer);
  await send(auth(inner, { token: () => "a", refresh() {} }), { headers: { "X-Role": "editor" } });
  expect(inner.mock.calls[0]?.[0].headers).toEqual({ "X-Role": "editor", authorization: "Bearer a" });
});

it("refreshes under emulateDefer for a refused query that defers a part of its root", async () => {
  const refusal = { message: "Who?", path: ["me"], extensions: { code: "UNAUTHENTICATED" } };
  let signedIn = false;
  const server: Transport = async ({ query }) => {
    if (query!.includes("news")) return { data: { news: "None" } };
    const data = { me: signedIn ? "Ada" : null, _part0: "Query" };
    return signedIn ? { data } : { data, errors: [refusal] };
  };
  const transport = emulateDefer(auth(server, { refresh: () => (signedIn = true) }));
  const { data } = await createClient({ transport }).query("{ me ... @defer { news } }");
  expect(data).toEqual({ me: "Ada", news: "None" });
});

describe("a mutation with no data, which `when` picks", () => {
  it.each([
    ["mutation { first second }", ["first"], 2],
    ["mutation { books { add } }", ["books", "add"], 2],
    ["mutation { first second }", undefined, 2],
    ["mutation { first @skip(if: true) second }", ["second"], 2],
    ["mutation { __typename second }", ["second"], 2],
    ["mutation { ...Both } fragment Both on Mutation { first second }", ["first"], 2],
    ["mutation { first second }", ["second"], 1],
    ['mutation Save($a: In = {b: ") { second"}) { one: save(a: $a) { id } two: save }', ["two"], 1],
    ['mutation Save($a: In = {b: ") { second"}) { one: save(a: $a) { id } two: save }', ["one"], 2],
  ])("%s, refused at %j, is sent %i times", async (query, path, count) => {
    const inner = vi.fn<Transport>().mockResolvedValue({ data: null, errors: [{ message: "Who?", path }] });
    await send(auth(inner, { refresh() {}, when: () => true }), { kind: "mutation", query });
    expect(inner).toHaveBeenCalledTimes(count);
  });
});
