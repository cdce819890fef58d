import { createClient } from "tessera-graphql/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { settle } from "../support/manual.ts";
import { later, typeDefs } from "./library.tsx";

afterEach(() => void vi.useRealTimers());

describe.each([16, 17])("with graphql %i", (version) => {
  async function serve(rootValue: object, options = {}) {
    vi.resetModules();
    if (version === 17) vi.doUnmock("graphql");
    else
      vi.doMock("graphql", async () => ({
        ...(await import("graphql-16")),
        experimentalExecuteIncrementally: undefined,
      }));
    const graphql = await import("graphql");
    expect(graphql.versionInfo.major).toBe(version);
    const { schemaTransport } = await import("tessera-graphql/testing");
    const transport = schemaTransport(graphql.buildSchema(typeDefs), { rootValue, ...options });
    const payloads: object[] = [];
    const client = createClient({
      async *transport(request) {
        for await (const payload of transport(request) as AsyncIterable<object>)
          yield (payloads.push(payload), payload);
      },
    });
    return { client, payloads };
  }

  it("executes with variables and context, and reports errors as JSON", async () => {
    const book = ({ id }: any, { user }: any) => ({
      title: `${id} for ${user}`,
      author: () => Promise.reject(new Error("Lost")),
    });
    const { client } = await serve({ book }, { context: async ({ headers }: any) => headers });
    const { data, errors } = await client.query(
      "query ($id: ID) { book(id: $id) { title author { name } } }",
      { variables: { id: new Date(0) }, headers: { user: "Ada" } },
    );
    expect(data).toMatchObject({ book: { title: "1970-01-01T00:00:00.000Z for Ada", author: null } });
    expect(errors).toMatchObject([{ message: "Lost", path: ["book", "author"] }]);
    await expect(client.query("{ nothing }")).rejects.toMatchObject({ code: "GRAPHQL" });
  });

  it(`delivers @defer and @stream ${version === 17 ? "in parts" : "whole"}`, async () => {
    const { client, payloads } = await serve({ book: { id: "1", tags: ["a", "b"], year: async () => 1815 } });
    const { data } = await client.query("{ book { id tags @stream ... @defer { year } } }");
    expect(data.book).toEqual({ __typename: "Book", id: "1", tags: ["a", "b"], year: 1815 });
    expect(JSON.stringify(payloads[0]).includes("1815")).toBe(version === 16);
  });

  it("follows a subscription, and closes its source when the client leaves", async () => {
    const closed = later<string>();
    const events = [{ value: { count: 1 }, done: false }];
    const source = {
      [Symbol.asyncIterator]: () => source,
      next: async () => events.shift() ?? new Promise(() => {}),
      return: async () => (closed.resolve("closed"), { done: true }),
    };
    const { client } = await serve({ count: () => source });
    for await (const { data } of client.subscribe("subscription { count }")) if (data?.count === 1) break;
    expect(await closed.promise).toBe("closed");
  });

  it("waits for its latency", async () => {
    const { client, payloads } = await serve({ viewer: "Ada" }, { latency: 500 });
    vi.useFakeTimers();
    const result = client.query("{ viewer }");
    await settle();
    await vi.advanceTimersByTimeAsync(499);
    expect(payloads).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    expect((await result).data).toEqual({ viewer: "Ada" });
  });
});
