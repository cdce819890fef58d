// @vitest-environment jsdom
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { act, renderHook } from "@testing-library/react";
import { buildSchema, graphql } from "graphql";
import type { ReactNode } from "react";
import { createClient, TesseraProvider, useRefetchableFragment } from "tessera-graphql";
import type { AnyDocument, TransportRequest } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { useCli } from "../cli/harness.ts";
import * as codegenString from "./documents/codegen-string.ts";
import * as codegen from "./documents/codegen.ts";
import * as tada from "./documents/tada.ts";

const pathOf = (name: string) => join(import.meta.dirname, name);

/** The server has the schema without its local fields, and validates each request. */
function library(options?: object) {
  const schema = buildSchema(readFileSync(pathOf("schema.graphql"), "utf8").replace(/^directive .*/gm, ""));
  const book = (id: string) => ({ id, title: "Emma", cover: ({ size }: any) => `${id}@${size}` });
  const rootValue = { book: book("1"), books: [book("2")], rename: book("1") };
  const sent: string[] = [];
  const transport = async ({ query, variables }: TransportRequest) => {
    sent.push(query!);
    return JSON.parse(
      JSON.stringify(await graphql({ schema, rootValue, source: query!, variableValues: variables })),
    );
  };
  const client: any = createClient({
    transport,
    fields: { "Book.selected": { initial: false } },
    ...options,
  });
  return { client, sent };
}

const tools: [string, Record<keyof typeof tada, AnyDocument>][] = [
  ["gql.tada", tada],
  ["GraphQL Code Generator", codegen],
  ["GraphQL Code Generator in string mode", codegenString],
];

describe.each(tools)("documents from %s", (_, { Cover, Covers, Retitle, Selected, Selection, Title }) => {
  const project = useCli();
  const variables = { width: 100 };

  it("pass arguments to a fragment, and refetch it by texts that the CLI has listed", async () => {
    const { client, sent } = library();
    const { data } = await client.query(Covers, { variables });
    const coverOf = (ref: object) => client.store.readFragment(Cover, ref).cover;
    expect([data.book, ...data.books].map(coverOf)).toEqual(["1@100", "2@64"]);
    expect(coverOf(await client.refetchFragment(Cover, data.books[0], { variables: { size: 8 } }))).toBe(
      "2@8",
    );
    expect(sent[1]).toMatch(/^query CoverQuery/);

    const { run, read } = project();
    const sources = ["schema.graphql", "local.graphql"].map((name) => `--schema=${pathOf(name)}`);
    const flags = ["--strict", "--no-schema-module", "--manifest=m.json"];
    expect(await run("generate", ...sources, ...flags, pathOf("documents/tada.ts"))).toMatchObject({
      code: 0,
    });
    expect(Object.values(JSON.parse(read("m.json")))).toEqual(expect.arrayContaining(sent));
  });

  it("refetch in a component", async () => {
    const { client } = library();
    const { data } = await client.query(Covers, { variables });
    const wrapper = ({ children }: { children: ReactNode }) => (
      <TesseraProvider client={client}>{children}</TesseraProvider>
    );
    const { result } = renderHook(() => useRefetchableFragment(Cover, data.book as object), { wrapper });
    expect(result.current[0].cover).toBe("1@100");
    await act(() => result.current[1]({ size: 200 }));
    expect(result.current[0].cover).toBe("1@200");
  });

  it("keep a @client field from the server", async () => {
    const { client } = library();
    const [book] = (await client.query(Selection)).data.books;
    expect(client.store.readFragment(Selected, book).selected).toBe(false);
    client.store.writeFragment(Selected, book, { selected: true });
    expect(client.store.readFragment(Selected, book).selected).toBe(true);
  });

  it("place an optimistic object by an id that only the schema module selects", async () => {
    const { run, path } = project();
    await run("generate", `--schema=${pathOf("schema.graphql")}`, "--default-key=id", "--out=o.cjs");
    const { client } = library({ schema: createRequire(import.meta.filename)(path("o.cjs")) });
    const book = { __typename: "Book", id: "1" };
    client.store.writeFragment(Title, book, { title: "Old" });
    const done = client.mutate(Retitle, { optimistic: { rename: { ...book, title: "Draft" } } });
    expect(client.store.readFragment(Title, book).title).toBe("Draft");
    await done;
    expect(client.store.readFragment(Title, book).title).toBe("Emma");
  });
});
