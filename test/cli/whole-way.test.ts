import { createHash } from "node:crypto";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { createClient, keyOf } from "tessera-graphql/core";
import { lines, serve, useCli } from "./harness.ts";

const typeDefs = `
  directive @identity(scope: IdentityScope = TYPE) on FIELD | FIELD_DEFINITION
  directive @typePolicy(keyFields: String!) on OBJECT | INTERFACE
  enum IdentityScope { TYPE SERVICE GLOBAL }
  scalar Date
  type Query {
    featured: Book!
    search: [Result!]!
    shelf: Shelf!
    shelves: [Shelf!]!
    node(id: ID!): Node
  }
  type Mutation { rename(title: String!): Book!, tidy: Shelf! }
  interface Node { id: ID! }
  union Result = Book | Seat
  type Book { isbn: String! @identity, title: String!, published: Date! }
  type Seat @typePolicy(keyFields: "row number") { row: Int!, number: Int!, free: Boolean! }
  type Shelf implements Node {
    id: ID! @identity
    books(first: Int, after: String, last: Int, before: String): Books!
    top: Board!
  }
  type Board { books(first: Int, after: String): Books! }
  type Books { edges: [Edge!]!, pageInfo: PageInfo! }
  type Edge { cursor: String!, node: Book! }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
`;

/** A real server, which records the text of each request. */
async function startLibrary() {
  const books = ["Emma", "Persuasion", "Sanditon"].map((title, index) => ({
    __typename: "Book",
    isbn: `isbn-${index}`,
    title,
    published: "1815-12-23",
  }));
  const page = ({ last, after, before }: { last?: number; after?: string; before?: string }) => {
    const index = after ? Number(after) + 1 : last ? Number(before ?? books.length) - 1 : 0;
    const cursor = String(index);
    return {
      edges: [{ cursor, node: books[index] }],
      pageInfo: {
        hasNextPage: index < 2,
        hasPreviousPage: index > 0,
        startCursor: cursor,
        endCursor: cursor,
      },
    };
  };
  const shelf = { __typename: "Shelf", id: "s1" };
  const resolvers = {
    Query: {
      featured: () => books[0],
      search: () => [{ __typename: "Seat", row: 1, number: 2, free: true }, books[0]],
      shelf: () => shelf,
      shelves: () => [shelf],
      node: () => shelf,
    },
    Mutation: { rename: (_: unknown, change: object) => Object.assign(books[0]!, change), tidy: () => shelf },
    Shelf: { books: (_: unknown, args: object) => page(args), top: () => ({}) },
    Board: { books: (_: unknown, args: object) => page(args) },
  };
  const sent: string[] = [];
  const yoga = createYoga({
    schema: createSchema({ typeDefs, resolvers }),
    plugins: [{ onParams: ({ params }) => void sent.push(params.query!) }],
    logging: false,
  });
  const { url } = await serve((request, response) => void yoga(request, response));
  return { url, sent };
}

type Data = Record<string, any>;

describe("from the schema to the screen", () => {
  const project = useCli();

  async function generate(documents: Record<string, string>, ...flags: string[]) {
    const { run, load, read } = project({ "s.graphql": typeDefs, ...documents });
    const out = flags.includes("--no-schema-module") ? [] : ["--out", "o.mjs"];
    const result = await run(
      "generate",
      "--schema",
      "s.graphql",
      ...out,
      "--manifest",
      "m.json",
      ...Object.keys(documents),
      ...flags,
    );
    expect(result).toMatchObject({ code: 0, stderr: "" });
    const manifest: Record<string, string> = JSON.parse(read("m.json"));
    return { schema: out.length > 0 ? await load("o.mjs") : undefined, manifest };
  }

  it.each([[[]], [["--prune"]]])(
    "queries that select no key share one record and one key %j",
    async (flags) => {
      const Featured = "query Featured { featured { title published } }";
      const Search = "query Search { search { ... on Book { title } ... on Seat { free } } }";
      const Rename = 'mutation Rename { rename(title: "Emma, revised") { title } }';
      const { schema } = await generate({ "d.graphql": lines(Featured, Search, Rename) }, ...flags);
      const { url, sent } = await startLibrary();
      const client = createClient({ url, schema });
      const read = async (text: string) => (await client.query(text)).data as Data;

      const { featured } = await read(Featured);
      const [seat, found] = (await read(Search)).search;
      expect(featured).toEqual({ __typename: "Book", title: "Emma", published: "1815-12-23" });
      expect(keyOf(found)).toBe(keyOf(featured));
      expect(keyOf(seat)).not.toBe(keyOf(found));

      await client.mutate(Rename);
      const after = [(await read(Featured)).featured, ...(await read(Search)).search];
      expect(after.map((each) => each.title)).toEqual(["Emma, revised", undefined, "Emma, revised"]);
      expect(after.map((each) => keyOf(each))).toEqual([featured, seat, found].map((each) => keyOf(each)));
      expect(sent).toHaveLength(3);
    },
  );

  it.each([[[]], [["--prune"]]])("--default-key keys a type that no directive does %j", async (flags) => {
    const Shelves = "query Shelves { shelves { books(first: 1) @connection { edges { node { title } } } } }";
    const { run, load, read } = project({
      "s.graphql": typeDefs.replace("id: ID! @identity", "id: ID!"),
      "d.graphql": Shelves,
    });
    const outputs = ["--out", "o.mjs", "--manifest", "m.json", ...flags];
    await run("generate", "--schema", "s.graphql", "--default-key", "id", ...outputs, "d.graphql");
    const { url, sent } = await startLibrary();
    const client = createClient({ url, schema: await load("o.mjs") });
    const [shelf] = ((await client.query(Shelves)).data as Data).shelves;
    expect(keyOf(shelf)).toBe(keyOf({ __typename: "Shelf", id: "s1" }));
    await client.loadNext(shelf.books, 1);
    expect(sent).toHaveLength(2);
    expect(Object.values(JSON.parse(read("m.json")))).toEqual(expect.arrayContaining(sent));
  });

  const edges = "edges { node { ...Title } }";
  const Title = "fragment Title on Book { title }";
  const paged: [
    name: string,
    text: string,
    connection: (data: Data) => any,
    direction: "loadNext" | "loadPrevious",
  ][] = [
    [
      "on a path",
      `query A { shelf { books(first: 1) @connection { ${edges} } } }`,
      (data) => data.shelf.books,
      "loadNext",
    ],
    [
      "backwards",
      `query A { shelf { books(last: 1) @connection { ${edges} } } }`,
      (data) => data.shelf.books,
      "loadPrevious",
    ],
    [
      "below a list",
      `query A { shelves { id all: books(first: 1) @connection { ${edges} } } }`,
      (data) => data.shelves[0].all,
      "loadNext",
    ],
    [
      "below an object without an id",
      `query A { shelves { id top { books(first: 1) @connection { ${edges} } } } }`,
      (data) => data.shelves[0].top.books,
      "loadNext",
    ],
  ];

  describe.each([[[]], [["--prune"]], [["--no-schema-module"]]])("the manifest %j", (flags) => {
    it.each(paged)(
      "has what the client sends for a connection %s",
      async (_, text, connection, direction) => {
        const { schema, manifest } = await generate(
          { "a.ts": `gql\`${text} \${Title}\``, "title.graphql": Title },
          ...flags,
        );
        const { url, sent } = await startLibrary();
        const client = createClient({ url, schema });
        const watcher = client.watch(`${text} ${Title}`);
        const stop = watcher.subscribe(() => {});
        await expect.poll(() => watcher.getSnapshot().status).toBe("complete");
        await client[direction](connection(watcher.getSnapshot().data as Data), 1);
        expect(connection(watcher.getSnapshot().data as Data).edges).toHaveLength(2);
        stop();
        expect(sent).toHaveLength(2);
        expect(sent.map((each) => manifest[createHash("sha256").update(each).digest("hex")])).toEqual(sent);
      },
    );
  });

  it.each([
    ["query", "shelves"],
    ["mutate", "tidy"],
  ] as const)(
    "the manifest has exactly the texts of a %s that pages by an id the client adds",
    async (send, field) => {
      const connection = "books(first: 1) @connection { edges { node { title } } }";
      const text = `${send === "query" ? "query" : "mutation"} A { ${field} { top { ${connection} } } }`;
      const { schema, manifest } = await generate({ "d.graphql": text });
      const { url, sent } = await startLibrary();
      const client = createClient({ url, schema });
      const [shelf] = [((await client[send](text)).data as Data)[field]].flat();
      await client.loadNext(shelf.top.books, 1);
      expect(Object.values(manifest).toSorted()).toEqual(sent.toSorted());
      expect(Object.keys(manifest)).toEqual(Object.keys(manifest).toSorted());
    },
  );

  it.each([[[]], [["--prune"]], [["--no-schema-module"]]])(
    "the manifest %j has the texts of a client with leanText, further pages included",
    async (flags) => {
      const text = `query A {
        search { ... on Book { title } ... on Seat { free } }
        shelf { books(first: 1) @connection { edges { node { title } } } }
      }`;
      const usual = await generate({ "d.graphql": text }, ...flags);
      const { schema, manifest } = await generate({ "d.graphql": text }, ...flags, "--lean-text");
      const { url, sent } = await startLibrary();
      const options = { url, schema, leanText: true };
      const client = createClient(options);
      await client.loadNext(((await client.query(text)).data as Data).shelf.books, 1);
      expect(sent).toHaveLength(2);
      expect(Object.values(manifest)).toEqual(expect.arrayContaining(sent));
      expect(manifest).not.toEqual(usual.manifest);
    },
  );

  it.each([
    [[], {}],
    [["--auto-id"], { autoId: "__id" }],
    [["--identity", "Book=title"], { identity: { Book: ["title"] } }],
    [["--no-incremental"], { incremental: false }],
    [["--lean-text"], { leanText: true }],
  ] as const)("the manifest follows the client's options %j", async (flags, options) => {
    const text = 'mutation A { rename(title: """a "b" é""") { ... @defer { title } } }';
    const defer = { "defer.graphql": "directive @defer on INLINE_FRAGMENT" };
    const { run, load, read } = project({ "s.graphql": typeDefs, "d.graphql": text, ...defer });
    await run(
      "generate",
      "--schema",
      "*.graphql",
      "--out",
      "o.mjs",
      "--manifest",
      "m.json",
      "d.graphql",
      ...flags,
    );
    const sent: unknown[] = [];
    const transport = async ({ query }: { query?: string }) => (
      sent.push(query),
      { errors: [{ message: "No." }] }
    );
    await expect(
      createClient({ transport, schema: await load("o.mjs"), ...options }).mutate(text),
    ).rejects.toThrow("No.");
    expect(Object.values(JSON.parse(read("m.json")))).toEqual(sent);
  });
});
