import { asFragment, asType, gql, keyOf } from "tessera-graphql/core";
import type { SchemaModule } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { startLibrary } from "../support/library.ts";
import { collect } from "../support/manual.ts";
import { book, captureWarnings } from "../support/reading.ts";

const schema: SchemaModule = {
  version: 1,
  roots: { query: "Query", mutation: "Mutation" },
  keys: { Book: { fields: ["isbn"] } },
  possibleTypes: {
    Node: ["Book", "Film", "Author"],
    Item: ["Book", "Film"],
    Lendable: ["Book"],
    Found: ["Book", "Film", "Author"],
  },
  fields: {
    Query: { books: "Book", book: "Book", items: "Item", search: "Found", node: "Node", self: "Query" },
    Mutation: { rename: "Book" },
  },
};
const Item = gql`
  fragment Item on Item {
    title
  }
`;
const Stock = gql`
  fragment Stock on Book {
    stock
  }
`;
const until = (check: () => unknown) => vi.waitFor(check, { timeout: 10_000, interval: 5 });

function observe(watcher: any) {
  const collected = collect(watcher);
  onTestFinished(collected.stop);
  return collected.current;
}

describe.each([
  ["no configuration", {}],
  ["the schema module", { schema }],
])("against GraphQL Yoga, with %s", (_, options) => {
  it("applies a condition by type, though another type has a field of that name", async () => {
    const { connect, queries } = await startLibrary();
    const client = connect(options);
    const Search = gql`
      {
        search {
          ... on Node {
            id
          }
          ...Item
          ... on Author {
            title
          }
        }
      }
      ${Item}
    `;
    for (const source of ["network", "cache"]) {
      const result = await client.query(Search);
      const { search } = result.data;
      expect(result.source).toBe(source);
      expect(search).toStrictEqual([
        book("1"),
        { __typename: "Film", id: "f" },
        { __typename: "Author", id: "a", title: "Miss" },
      ]);
      expect(search.map((each: object) => !!asFragment(each, Item))).toEqual([true, true, false]);
      expect(search.map((each: object) => !!asType(each, "Item"))).toEqual([true, true, false]);
    }
    expect(queries).toHaveLength(1);
  });

  it("uses what one query learnt about a type for another", async () => {
    const client = (await startLibrary()).connect(options);
    await client.query("{ items { id ... on Lendable { due } } }");
    const { data } = await client.query("{ items { ... on Lendable { when: due } } }", {
      fetchPolicy: "cache-only",
    });
    expect(data.items).toEqual([{ __typename: "Book", when: "May" }, { __typename: "Film" }]);
  });

  it("does not take a skipped or unreached condition for one that does not apply", async () => {
    const client = (await startLibrary()).connect(options);
    const Query = `query ($x: Boolean!) { search { ... on Node { id } ... on Lendable @include(if: $x) { due } ... on Film { ... on Item { title } } } }`;
    await client.query(Query, { variables: { x: false } });
    expect((await client.query(Query, { variables: { x: true } })).data.search[0].due).toBe("May");
    expect(
      (await client.query("{ search { ... on Node { id } ... on Item { title } } }")).data.search[0].title,
    ).toBe("Emma");
  });

  it("applies a condition in a response that selects one list with and without ids", async () => {
    const client = (await startLibrary()).connect(options);
    const { data } = await client.query(
      "{ book(id: 1) { author { ... on Node { id } } all: reviews { stars } reviews { id } } }",
    );
    expect(data.book.author).toEqual({ __typename: "Author", id: "a" });
  });

  it("corrects a guess from hand-written data", async () => {
    const client = (await startLibrary()).connect(options);
    const Query = gql`
      {
        node(id: "a") {
          id
          ...Item
        }
      }
      ${Item}
    `;
    client.store.writeQuery(Query, { data: { node: { __typename: "Author", id: "a", title: "Miss" } } });
    const { data } = await client.query(Query, { fetchPolicy: "network-only" });
    expect(asFragment(data.node, Item)).toBeUndefined();
  });

  it("knows that a deferred spread on an interface applies before its data is there", async () => {
    const { connect, hold } = await startLibrary();
    const client = connect(options);
    const release = hold("due 1");
    const Due = gql`
      fragment Due on Lendable {
        due
      }
    `;
    const query = observe(
      client.watch(gql`
        {
          items {
            id
            ... @defer {
              ...Due
            }
          }
        }
        ${Due}
      `),
    );
    await until(() => expect(query().status).toBe("partial"));
    const { items } = query().data;
    expect(items.map((each: object) => !!asFragment(each, Due))).toEqual([true, false]);
    const due = observe(client.watchFragment(Due, items[0]));
    expect(due().status).toBe("pending");
    release();
    await until(() => expect(due().data?.due).toBe("May"));
  });

  it("fills in rows one by one, and fails one fragment by itself", async () => {
    const { connect, hold } = await startLibrary();
    const client = connect(options);
    const releases = [hold("stock 1"), hold("stock 2")];
    const Broken = gql`
      fragment Broken on Book {
        broken
      }
    `;
    const query = observe(
      client.watch(gql`
        {
          books {
            id
            ...Stock @defer
            ...Broken @defer
          }
        }
        ${Stock}
        ${Broken}
      `),
    );
    await until(() => expect(query().status).toBe("partial"));
    const states = query().data.books.flatMap((each: object) =>
      [Stock, Broken].map((fragment) => observe(client.watchFragment(fragment, each))),
    );
    const statuses = () => states.map((each: any) => each().status).join(" ");
    await until(() => expect(statuses()).toBe("pending failed pending failed"));
    releases[1]!();
    await until(() => expect(statuses()).toBe("pending failed ready failed"));
    releases[0]!();
    await until(() => expect(query().status).toBe("complete"));
    expect(statuses()).toBe("ready failed ready failed");
    expect(query().errors).toHaveLength(2);
  });

  it("fails a waiting fragment when the connection drops", async () => {
    const { connect, hold, dropConnections } = await startLibrary();
    const client = connect(options);
    hold("stock 1");
    const query = observe(
      client.watch(gql`
        {
          book(id: 1) {
            id
            ...Stock @defer
          }
        }
        ${Stock}
      `),
    );
    await until(() => expect(query().status).toBe("partial"));
    const stock = observe(client.watchFragment(Stock, query().data.book));
    dropConnections();
    await until(() => expect(stock().error?.code).toBe("NETWORK"));
    expect(query()).toMatchObject({ status: "failed", data: { book: book("1") } });
  });

  it.each([
    "{ book(id: 1) { title ... @defer { id stock } } }",
    "{ book(id: 1) { ... @defer { ... on Node { key: id } stock } } }",
    "{ book(id: 1) { id: title ... @defer { key: id stock } } }",
    "{ book(id: 1) { id isbn: title stock } }",
    "{ book: node(id: 1) { ... on Book @defer { id stock } } }",
    "{ ... @defer { book(id: 1) { ... @defer { id stock } } } }",
    "{ book(id: 1) { ...A @defer } } fragment A on Book { ...B @defer } fragment B on Node { id }",
  ])("reaches the one record with %s", async (query) => {
    const client = (await startLibrary()).connect(options);
    const { data } = await client.query(query);
    const { books } = (await client.query("{ books { id } }")).data;
    expect(keyOf(data.book)).toBe(keyOf(books[0]));
  });

  it.each([
    "{ books { id ... @defer { author { id name ... @defer { born } } size { height } } size { width } } }",
    "{ books { id reviews @stream { id ... @defer { stars } } } }",
    "{ books @stream(initialCount: 1) { id title reviews @stream(initialCount: 1) { stars } } }",
    "{ books { id author { id } ... @defer { author { name } } ... @defer { author { name born } } } }",
    "{ books { id author { name } ... @defer { author { id born } } } }",
    "{ search { ... on Item @defer { title ... on Film @defer { minutes } } ... on Author { name } } }",
    "{ items { ... on Book { x: title } ... on Film { x: title } ... @defer { ... on Lendable { due } } } }",
    "{ self { ... on Query @defer { books { id a: blurb b: blurb(length: 8) } } } }",
    "{ __typename ... on Query { ... @defer { book(id: 9) { id } } } }",
    "{ books { id flaky ... @defer { flaky stock } } }",
  ])("gives the same data with and without incremental delivery: %s", async (query) => {
    const { connect } = await startLibrary();
    const [parts, whole] = await Promise.all(
      [true, false].map((incremental) => connect({ ...options, incremental }).query(query)),
    );
    expect(parts.data).toEqual(whole.data);
    expect(parts.errors.length).toBe(whole.errors.length);
    expect(JSON.stringify(parts.data)).not.toMatch(/"_(?!_typename")/);
  });

  it.each(["new", "cached"])(
    "keeps the key of a %s object whose id comes only through its parent's @defer",
    async (age) => {
      const warnings = captureWarnings();
      const { connect, hold } = await startLibrary();
      const client = connect(options);
      if (age === "cached") await client.query(`{ node(id: "a") { id } }`);
      const release = hold("born");
      const query = observe(
        client.watch("{ book(id: 1) { id author { name } ... @defer { author { id born } } } }"),
      );
      await until(() => expect(query().status).toBe("partial"));
      const key = keyOf(query().data.book.author);
      release();
      await until(() => expect(query().status).toBe("complete"));
      const { node } = (await client.query(`{ node(id: "a") { id } }`)).data;
      expect([keyOf(query().data.book.author), keyOf(node)]).toEqual([key, key]);
      expect(warnings).toEqual([]);
    },
  );

  it("fails a fragment at once when its failure is below an object that was sent already", async () => {
    const { connect, hold } = await startLibrary();
    const client = connect(options);
    hold("stock 1");
    const By = gql`
      fragment By on Book {
        author {
          id
          broken
        }
      }
    `;
    const query = observe(
      client.watch(gql`
        {
          book(id: 1) {
            id
            author {
              id
            }
            ...By @defer
            ...Stock @defer
          }
        }
        ${By}
        ${Stock}
      `),
    );
    await until(() => expect(query().status).toBe("partial"));
    const states = [By, Stock].map((each) => observe(client.watchFragment(each, query().data.book)));
    await until(() => expect(states.map((each) => each().status)).toEqual(["failed", "pending"]));
  });

  it("shows a mutation's change in a watched query", async () => {
    const client = (await startLibrary()).connect(options);
    const query = observe(client.watch("{ books { id title } }"));
    await until(() => expect(query().status).toBe("complete"));
    await client.mutate(
      `mutation { ... on Mutation { rename(id: 1, title: "New") { ... on Item { id title } } } }`,
    );
    expect(query().data.books).toEqual([book("1", { title: "New" }), book("2", { title: "図書館📚" })]);
  });
});
