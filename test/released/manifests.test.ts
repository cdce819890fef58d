import { usePersistedOperations as persistedOperations } from "@graphql-yoga/plugin-persisted-operations";
import type { Plugin } from "graphql-yoga";
import { describe, expect, it, onTestFinished } from "vitest";
import { createClient, http, keyOf, persistedQueries } from "tessera-graphql/core";
import * as documents from "./0.1.0/documents.ts";
import schemaModule from "./0.1.0/schema.generated.js";
import { options, startMuseum } from "./museum.ts";
import { ids, samples } from "./samples.ts";

function allowOnly(texts: string[]): Plugin {
  return {
    onParams({ params, setResult }) {
      if (!texts.includes(params.query!))
        setResult({ errors: [{ message: `Not allowed: ${params.query}` }] });
    },
  };
}

async function start(plugins: Plugin[] = []) {
  const server = await startMuseum(plugins);
  onTestFinished(server.close);
  return server;
}

describe.each(samples)("a server that allows only the manifest of $name", ({ schema, manifest }) => {
  describe.each(["texts", "ids"])("sent as %s", (mode) => {
    async function connect() {
      const byId = persistedOperations({ getPersistedOperation: (id) => manifest[id] ?? null });
      const { url } = await start([mode === "ids" ? byId : allowOnly(Object.values(manifest))]);
      const transport = mode === "ids" ? persistedQueries(http({ url }), { manifest }) : http({ url });
      const client = createClient({ ...options, schema, transport });
      const query = async (text: string, variables = {}): Promise<any> =>
        (await client.query(text, { variables })).data;
      return { client, query };
    }

    it("refuses any other operation", async () => {
      const { query } = await connect();
      await expect(query("query Other { news }")).rejects.toThrow(/Not allowed|not in the manifest/);
    });

    it("answers a query with fragments and @defer, and a mutation", async () => {
      const { client, query } = await connect();
      const { work } = await query(documents.Work, { id: "w1" });
      expect(client.store.readFragment(documents.Provenance, work)).toMatchObject({ acquired: "1999-04-01" });
      await client.mutate(documents.Retitle, { variables: { id: "w1", title: "Harbour" } });
      expect(client.store.readFragment(documents.Label, work)).toMatchObject({ title: "Harbour" });
    });

    it("answers queries on unions and interfaces", async () => {
      const { query } = await connect();
      expect((await query(documents.Search)).search).toEqual([
        { __typename: "Work", id: "w1", title: "Study w1" },
        { __typename: "Artist", code: "A1", name: "Ines Varga" },
        { __typename: "Locker", row: "A", number: 1 },
      ]);
      expect((await query(documents.Shop)).shop).toEqual([
        { __typename: "Guide", pages: 48 },
        { __typename: "Mug", colour: "blue" },
      ]);
    });

    it("answers a streamed list", async () => {
      const { query } = await connect();
      expect(ids((await query(documents.Tour)).tour)).toBe("w1 w2 w3 w4");
    });

    it.each([
      ["forwards", documents.Catalog, "loadNext", (data: any) => data.catalog, "w1 w2 w3 w4"],
      ["forwards from a cursor", documents.Timeline, "loadNext", (data: any) => data.timeline, "w6 w7 w8 w9"],
      ["backwards", documents.Timeline, "loadPrevious", (data: any) => data.timeline, "w4 w5 w6 w7"],
      ["below a list", documents.Rooms, "loadNext", (data: any) => data.rooms[1].works, "w6 w7 w8"],
    ] as const)("answers a further page %s", async (_, text, load, connectionIn, expected) => {
      const { client, query } = await connect();
      await client[load](connectionIn(await query(text)));
      const { edges, nodes } = connectionIn(await query(text));
      expect(ids(edges ?? nodes)).toBe(expected);
    });
  });
});

describe("the schema module of 0.1.0", () => {
  it("keys the objects of a query that selects no key", async () => {
    const { url } = await start();
    const client = createClient({ url, schema: schemaModule });
    const keys = async (text: string) =>
      ((await client.query(text)).data as any).search.map((each: object) => keyOf(each));
    expect(await keys(documents.Keyless)).toEqual(await keys(documents.Search));
  });

  it("leads to custom scalars, alone and in a list", async () => {
    const { url } = await start();
    const scalars = {
      Date: { parse: (text: string) => new Date(text), serialize: (date: Date) => date.toISOString() },
    };
    const client = createClient({ url, schema: schemaModule, scalars });
    const { data } = await client.query('{ museum { closed } work(id: "w1") { acquired } }');
    expect(data).toMatchObject({
      museum: { closed: [new Date("2030-01-01"), new Date("2030-12-25")] },
      work: { acquired: new Date("1999-04-01") },
    });
  });
});
