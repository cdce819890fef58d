import { asType, fingerprint, fragmentEquals, gql, keyOf } from "tessera-graphql/core";
import type { SchemaModule } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, captureWarnings, failureOf, reading, typed } from "../support/reading.ts";

const schema: SchemaModule = {
  version: 1,
  roots: { query: "Root", mutation: "Changes" },
  keys: {
    Book: { fields: ["isbn"] },
    Seat: { fields: ["row", "number"] },
    Film: { fields: ["uid"], scope: "GLOBAL" },
  },
  possibleTypes: { Item: ["Book", "Film"], Found: ["Book", "Seat"] },
  fields: {
    Root: { book: "Book", books: "Book", seat: "Seat", items: "Item", now: "Date", days: "Date" },
    Changes: { edit: "Book" },
    Book: { published: "Date" },
    Filter: { after: "Date", or: "Filter", days: "Date" },
  },
};
const scalars = {
  Date: {
    parse: (text: string) => new Date(text),
    serialize: (date: Date) => date.toISOString().slice(0, 10),
  },
};
const Book = typed("Book");
const emma = (fields: object) => Book({ isbn: "x", ...fields });

describe("key fields", () => {
  it("are added and masked, so every operation reaches one record", async () => {
    const { watch, mutate, requests } = reading({ schema });
    const watched = await watch("{ book { title } }", { book: emma({ title: "a" }) });
    const { edit } = await mutate("mutation { edit { title } }", { edit: emma({ title: "b" }) });
    expect(requests.map(({ query }) => query!.includes("isbn"))).toEqual([true, true]);
    expect(watched.current().data).toEqual({ book: Book({ title: "b" }) });
    expect(edit).toEqual(Book({ title: "b" }));
    expect(keyOf(edit)).toBe(keyOf(watched.current().data.book));
  });

  it("stay visible where the selection names them", async () => {
    const data = await reading({ schema }).load("{ seat { row } }", {
      seat: typed("Seat")({ row: 1, number: 2 }),
    });
    expect(data).toEqual({ seat: typed("Seat")({ row: 1 }) });
  });

  it("win over the document's @identity", async () => {
    captureWarnings();
    const data = await reading({ schema }).load("{ books { id @identity } }", {
      books: [emma({ id: 1 }), emma({ id: 1, isbn: "y" })],
    });
    expect(keyOf(data.books[0])).not.toBe(keyOf(data.books[1]));
  });

  it("yield to the identity option", async () => {
    const books = [emma({ title: "a" }), emma({ title: "b" })];
    const data = await reading({ schema, identity: { Book: false } }).load("{ books { title } }", { books });
    expect(data.books.map((each: any) => each.title)).toEqual(["a", "b"]);
  });

  it("leave other types to their id", async () => {
    const me = typed("User")({ id: 1 });
    const data = await reading({ schema }).load("{ a { id } b { id } }", { a: me, b: me });
    expect(keyOf(data.a)).toBe(keyOf(data.b));
  });

  it("name a record in a plain ref", async () => {
    const { load, store } = reading({ schema });
    await load("{ book { title } }", { book: emma({ title: "a" }) });
    expect(store.readFragment("fragment T on Book { title }", emma({}))).toEqual(Book({ title: "a" }));
  });

  it("need not be repeated in writeFragment's data", async () => {
    const { watch, store } = reading({ schema });
    const watched = await watch("{ book { title } }", { book: emma({ title: "a" }) });
    store.writeFragment("fragment T on Book { title }", watched.current().data.book, { title: "b" });
    expect(watched.current().data.book.title).toBe("b");
  });

  it("survive a result being read, changed and written back", async () => {
    const { load, store } = reading({ schema });
    const Query = gql`
      {
        books {
          title
        }
      }
    `;
    const data = await load(Query, { books: [emma({ title: "a" }), emma({ isbn: "y", title: "b" })] });
    store.writeQuery(Query, { data: { books: data.books.toReversed() } });
    expect(store.readQuery(Query).books.map(keyOf)).toEqual(data.books.map(keyOf).toReversed());
  });
});

it("answers asType for any interface or union, with no markers sent", async () => {
  const { load, last } = reading({ schema });
  const { items } = await load("{ items { ... on Book { title } } }", {
    items: [emma({ title: "a" }), typed("Film")({ uid: "f" })],
  });
  expect(last().query).not.toMatch(/:\s*__typename/);
  const applying = (item: object) =>
    ["Item", "Found", "Book", "Film", "constructor"].filter((name) => asType(item, name));
  expect(items.map(applying)).toEqual([
    ["Item", "Found", "Book"],
    ["Item", "Film"],
  ]);
});

it("refuses a module of an unknown version", async () => {
  const error = await failureOf(() => reading({ schema: { ...schema, version: 99 } }));
  expect(error.message).toMatch(/version/i);
});

describe("custom scalars", () => {
  const day = new Date("2020-01-02");

  it("are parsed under aliases and in nested lists, and null stays null", async () => {
    const data = await reading({ schema, scalars }).load("{ at: now days book { published } }", {
      at: "2020-01-02",
      days: [["2020-01-02", null], null],
      book: emma({ published: null }),
    });
    expect(data).toEqual({ at: day, days: [[day, null], null], book: Book({ published: null }) });
  });

  it("are serialized in variables and nested inputs", async () => {
    const request = await reading({ schema, scalars }).sent(
      "query ($a: Date!, $f: [Filter!]) { n(a: $a, f: $f) }",
      {
        a: day,
        f: [{ after: null, name: "x", or: [{ after: day, days: [day] }] }],
      },
    );
    expect(request.variables).toEqual({
      a: "2020-01-02",
      f: [{ after: null, name: "x", or: [{ after: "2020-01-02", days: ["2020-01-02"] }] }],
    });
  });

  it("keep their identity while their JSON is unchanged", async () => {
    const { watch, load } = reading({ schema, scalars });
    const Query = gql`
      {
        days
        book {
          title
          published
        }
      }
    `;
    const answer = (title: string) => ({
      days: ["2020-01-02"],
      book: emma({ title, published: "2020-01-02" }),
    });
    const watched = await watch(Query, answer("a"));
    const before = watched.current().data;
    await load(Query, answer("a"));
    expect(watched.current().data).toBe(before);
    await load(Query, answer("b"));
    expect(watched.current().data.book.title).toBe("b");
    expect(watched.current().data.book.published).toBe(before.book.published);
    expect(watched.current().data.days).toBe(before.days);
  });

  it("are taken parsed by writeQuery, and come back from a snapshot", async () => {
    const { store } = reading({ schema, scalars });
    store.writeQuery("{ now }", { data: { now: day } });
    const other = reading({ schema, scalars }).store;
    other.restore(JSON.parse(JSON.stringify(store.extract())));
    expect(other.readQuery("{ now }")).toEqual({ now: day });
  });

  it("are compared by value", async () => {
    const Published = gql`
      fragment Published on Book {
        published
      }
    `;
    const { load, store } = reading({ schema, scalars });
    const { books } = await load(
      gql`
        {
          books {
            ...Published
          }
        }
        ${Published}
      `,
      {
        books: ["2020-01-02", "2020-01-02", "2021-01-02"].map((published, isbn) => emma({ isbn, published })),
      },
    );
    const held = store.readFragment(Published, books[1]);
    expect(fragmentEquals(Published, books[0], held)).toBe(true);
    expect(fragmentEquals(Published, books[2], held)).toBe(false);
    expect(fingerprint(Published, books[0])).toBe(fingerprint(Published, held));
  });

  it("fail the query, and leave nothing waiting, when the parser throws", async () => {
    const parse = () => {
      throw new RangeError("Bad date");
    };
    const { start, last } = reading({ schema, scalars: { Date: { ...scalars.Date, parse } } });
    const result = await start("{ now other { id } }");
    await last().respond({ now: "soon", other: book(1) });
    expect(result.error).toMatchObject({
      name: "TesseraError",
      message: expect.stringContaining("Bad date"),
    });
  });
});
