import { createClient, gql } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { settle } from "../support/manual.ts";
import { book, captureWarnings, failureOf, outcome, reading, typed } from "../support/reading.ts";

const Row = gql("fragment Row on Book { title author { id name } }");
const Books = gql("query Books { books { id ...Row } }", Row);
const Add = gql("mutation Add { add { book { id ...Row } } }", Row);
const author = typed("Author")({ id: "a", name: "Austen" });
const emma = book("1", { title: "Emma", author });
const append = (store: any, data: any) => store.list(store.root, "books").append(data.add.book);
const ids = (rows: any[]) => rows.map((row) => row.id);

function captureErrors(): unknown[][] {
  const logged: unknown[][] = [];
  const spy = vi.spyOn(console, "error").mockImplementation((...parts) => void logged.push(parts));
  onTestFinished(() => spy.mockRestore());
  return logged;
}

async function shelf() {
  const warnings = captureWarnings();
  const reported: any[] = [];
  const kit = reading({ onError: (error: unknown) => reported.push(error) });
  const { current } = await kit.watch(Books, { books: [emma] });
  return { ...kit, client: kit.client as any, warnings, reported, current };
}

describe("optimistic data without __typename", () => {
  it("works on a payload's wrapper, and warns of nothing", async () => {
    const { client, current, last, warnings } = await shelf();
    const optimistic = { add: { book: book("temp", { title: "Kim", author }) } };
    const call = client.mutate(Add, { optimistic, update: append });
    await settle();
    expect(ids(current().data.books)).toEqual(["1", "temp"]);
    await last().respond({ add: typed("Receipt")({ book: book("2", { title: "Kim", author }) }) });
    await call;
    expect(ids(current().data.books)).toEqual(["1", "2"]);
    expect(warnings).toEqual([]);
  });

  it("takes a result union's member from its fields", async () => {
    const { client, store } = await shelf();
    const seen: unknown[] = [];
    void outcome(
      client.mutate(
        "mutation { rename { ... on Renamed { book { id title } } ... on Refused { reason } } }",
        {
          optimistic: { rename: { book: book("1", { title: "Emma!" }) } },
          update: (_: unknown, data: any) => seen.push(data.rename.__typename),
        },
      ),
    );
    expect(seen).toEqual(["Renamed"]);
    expect(store.readFragment(Row, book("1")).title).toBe("Emma!");
  });

  it("works on an edge inside the wrapper", async () => {
    const { client, store } = await shelf();
    const optimistic = { add: { edge: { node: book("1", { title: "Emma!" }) } } };
    void outcome(client.mutate("mutation { add { edge { node { id title } } } }", { optimistic }));
    expect(store.readFragment(Row, book("1")).title).toBe("Emma!");
  });
});

describe("a mutation that cannot be sent goes to onError and the console", () => {
  const cases: [string, unknown, object, RegExp][] = [
    [
      "a keyed object of no known type",
      Add,
      { optimistic: { add: { book: { id: "t" } } } },
      /add\.book\.__typename/,
    ],
    ["a missing variable", "mutation ($id: ID!) { drop(id: $id) }", {}, /\$id/],
    ["a query", Books, {}, /Expected a mutation/],
    ["only local fields", "mutation { open @client }", {}, /only @client fields/],
    [
      "an optimistic function that throws",
      Add,
      { optimistic: () => JSON.parse("{") },
      /optimistic change threw/,
    ],
  ];

  it.each(cases)("%s", async (_, mutation, options, reason) => {
    const logged = captureErrors();
    const { client, requests, reported } = await shelf();
    const call = outcome(client.mutate(mutation, options));
    await settle();
    expect(call.error).toBeInstanceOf(Error);
    expect(requests).toHaveLength(1);
    expect(reported.map(({ message }) => message)).toEqual([expect.stringMatching(reason)]);
    expect(logged.map(([text]) => text)).toEqual([expect.stringContaining("was not sent")]);
  });

  it("but a network failure is no mistake, and is not logged", async () => {
    const logged = captureErrors();
    const { client, last, reported } = await shelf();
    const call = failureOf(() => client.mutate(Add));
    await settle();
    await last().fail();
    expect(reported).toEqual([await call]);
    expect(logged).toEqual([]);
  });

  it("and an update that throws is logged", async () => {
    const logged = captureErrors();
    const { client, last } = await shelf();
    void outcome(client.mutate(Add, { update: append }));
    await settle();
    await last().respond({ add: null });
    expect(logged.map(([text]) => text)).toEqual([expect.stringContaining("Add was saved, but")]);
  });
});

it("a mutation asks for its headers before `mutate` returns", async () => {
  let token = "ada";
  const tokens: unknown[] = [];
  const fetch = async (_: unknown, init: any) => {
    tokens.push(new Headers(init.headers).get("authorization"));
    return Response.json({ data: { signOut: true } });
  };
  const client = createClient({ url: "/graphql", fetch, headers: () => ({ authorization: token }) });
  const call = client.mutate("mutation { signOut }");
  token = "nobody";
  await call;
  expect(tokens).toEqual(["ada"]);
});

describe("in development it warns of", () => {
  it("an optimistic object without its key", async () => {
    const { client, warnings } = await shelf();
    const optimistic = { rename: { __typename: "Book", title: "Emma!" } };
    void outcome(client.mutate("mutation { rename { id title } }", { optimistic }));
    expect(warnings).toEqual([expect.stringMatching(/optimistic Book lacks its key \(id\).*Give the key/)]);
    void outcome(client.mutate("mutation { rename { title } }", { optimistic }));
    expect(warnings[1]).toMatch(/Select the key in the mutation/);
  });

  it("an optimistic function that returns the response, but not of one that returns what it read", async () => {
    const { client, warnings } = await shelf();
    void outcome(client.mutate(Add, { optimistic: (store: any) => store.readQuery(Books) }));
    expect(warnings).toEqual([]);
    void outcome(client.mutate(Add, { optimistic: () => ({ add: { book: emma } }) }));
    expect(warnings).toEqual([
      expect.stringMatching(/function of Add returns a response.*Pass the response/),
    ]);
  });

  it("an optimistic row that lacks fields, with their fragments", async () => {
    const { client, warnings } = await shelf();
    const optimistic = { add: { book: book("temp", { author: typed("Author")({ id: "b" }) }) } };
    void outcome(client.mutate(Add, { optimistic, update: append }));
    await settle();
    expect(warnings).toEqual([
      expect.stringContaining(
        "An optimistic Book cannot show, because it lacks Book.title (for Row), Author.name (for Row).",
      ),
    ]);
  });

  it("an added row that its list cannot show", async () => {
    const { store, warnings } = await shelf();
    store.list(store.root, "books").append(book("9"));
    await settle();
    expect(warnings).toEqual([
      expect.stringContaining("An added Book cannot show, because it lacks Book.title"),
    ]);
  });

  it("but not of a row that is filled in at once, or lacks only deferred fields", async () => {
    const { store, warnings, watch, last } = await shelf();
    await watch("{ books { id ... @defer { rating } } }");
    await last().respond({ books: [book("1", { rating: 5 })] });
    store.list(store.root, "books").append(book("9"));
    store.writeFragment(Row, book("9"), { title: "Kim", author });
    await settle();
    expect(warnings).toEqual([]);
  });

  it("says nothing of a list whose document has yet to run, on an object that has no other", async () => {
    const { store, warnings, load } = await shelf();
    await load("{ featured { id } }", { featured: book("1") });
    store.list(book("1"), "sequelsNeverSelected").append(book("2"));
    expect(warnings).toEqual([]);
  });

  it.each([
    ["newest", 'that is an alias. Pass the field\'s name, "arrivals"'],
    ["Home_loans", 'that is a connection key. Pass the field\'s name, "loans"'],
    ["boks", "no document so far selects a field of that name"],
    ["featured", "Query.featured is no list or connection"],
  ])("store.list on %s", async (name, reason) => {
    const { store, warnings, load } = await shelf();
    await load(
      '{ newest: arrivals { id } featured { id } loans @connection(key: "Home_loans") { nodes { id } } }',
      {
        newest: [],
        featured: book("1"),
        loans: typed("Loans")({
          nodes: [],
          pageInfo: typed("PageInfo")({ hasNextPage: false, endCursor: null }),
        }),
      },
    );
    for (const right of ["arrivals", "loans"]) store.list(store.root, right).append(book("1"));
    expect(warnings).toEqual([]);
    store.list(store.root, name).append(book("1"));
    expect(warnings).toEqual([expect.stringContaining(reason)]);
  });

  it("but not of a list that no screen has loaded yet", async () => {
    const { store, warnings } = await shelf();
    gql("{ wishes { id } }");
    store.list(store.root, "wishes").append(book("1"));
    await settle();
    expect(warnings).toEqual([]);
  });

  it("a fragment's variable that has no value", async () => {
    const { store, warnings, load } = await shelf();
    const Cover = gql("fragment Cover on Book { cover(size: $size) }");
    const data = await load(gql("query ($size: Int) { book { id ...Cover } }", Cover), {
      book: book("1", { cover: "s" }),
    });
    expect(store.readFragment(Cover, data.book).cover).toBe("s");
    store.writeFragment(Cover, book("1"), { cover: "l" }, { variables: { size: 9 } });
    expect(warnings).toEqual([]);
    expect(store.readFragment(Cover, book("1")).cover).toBe("s");
    expect(warnings).toEqual([expect.stringContaining("Fragment Cover uses $size, which has no value here")]);
  });
});
