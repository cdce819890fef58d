import { gql, keyOf, withKeys } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, captureWarnings, reading, typed } from "../support/reading.ts";

const Book = typed("Book");
const User = typed("User");

/** Whether a write of the second object, at another place, reaches the first. */
async function merges(
  options: object,
  [firstFields, first]: [string, object],
  [secondFields, second]: [string, object],
) {
  const { watch, load } = reading(options);
  const watched = await watch(`{ a { ${firstFields} note } }`, { a: { ...first, note: "old" } });
  const { b } = await load(`{ b { ${secondFields} note } }`, { b: { ...second, note: "new" } });
  const { a } = watched.current().data;
  expect(keyOf(a) === keyOf(b)).toBe(a.note === "new");
  return a.note === "new";
}

describe("which objects are one record", () => {
  type Side = [string, object];
  const id = (value: unknown, type = "Book"): Side => ["id", { __typename: type, id: value }];
  const marked = (scope: string, type: string, value = "1"): Side => [
    `code @identity(scope: ${scope})`,
    { __typename: type, code: value },
  ];
  const seat = (row: unknown, number: unknown): Side => ["row number", { __typename: "Seat", row, number }];
  const seats = { identity: { Seat: ["row", "number"] } };
  const isbn = { identity: { Book: ["isbn"] } };

  it.each<[string, object, Side, Side]>([
    ["the id 0", {}, id(0), id(0)],
    ["an empty id", {}, id(""), id("")],
    ["7 and '7'", {}, id(7), id("7")],
    ["the id __proto__", {}, id("__proto__"), id("__proto__")],
    ["an aliased id", {}, ["bookId: id", Book({ bookId: "1" })], id("1")],
    ["an id in an inline fragment", {}, ["... on Book { id }", book("1")], id("1")],
    ["_id", {}, ["_id", Book({ _id: "1" })], ["_id", Book({ _id: "1" })]],
    ["id before _id", {}, ["_id id", book("1", { _id: "x" })], id("1")],
    ["__id before id", {}, ["id __id", book("1", { __id: "x" })], ["__id", Book({ __id: "x" })]],
    [
      "a compound key in any order",
      seats,
      seat(1, "A"),
      ["n: number row", { __typename: "Seat", n: "A", row: "1" }],
    ],
    [
      "the option before id",
      isbn,
      ["id isbn", book("1", { isbn: "x" })],
      ["id isbn", book("2", { isbn: "x" })],
    ],
    [
      "the option before @identity",
      isbn,
      ["id @identity isbn", book("1", { isbn: "x" })],
      ["isbn", Book({ isbn: "x" })],
    ],
    [
      "@identity, remembered",
      {},
      ["isbn @identity", Book({ isbn: "x" })],
      ["id isbn", book("1", { isbn: "x" })],
    ],
    ["an aliased @identity", {}, ["key: isbn @identity", Book({ key: "x" })], ["isbn", Book({ isbn: "x" })]],
    ["@identity without the default", { defaultIdentity: false }, ["id @identity", book("1")], id("1")],
    ["id, and id marked @identity", {}, id("1"), ["id @identity", book("1")]],
    ["SERVICE scope", {}, marked("SERVICE", "Book"), marked("SERVICE", "Book")],
    ["a type named constructor", isbn, id("1", "constructor"), id("1", "constructor")],
  ])("joins by %s", async (_, options, first, second) => {
    captureWarnings();
    expect(await merges(options, first, second)).toBe(true);
  });

  it.each<[string, object, Side, Side]>([
    ["null ids", {}, id(null), id(null)],
    ["null and 'null'", {}, id(null), id("null")],
    ["one id in two types", {}, id("1"), id("1", "Author")],
    ["names that run together", {}, id("11", "Book"), id("1", "Book1")],
    ["another field aliased as id", {}, ["id: title", book("1")], ["id: title", book("1")]],
    ["id and _id of one value", {}, id("1"), ["_id", Book({ _id: "1" })]],
    ["identity: false", { identity: { Book: false } }, id("1"), id("1")],
    ["defaultIdentity: false", { defaultIdentity: false }, id("1"), id("1")],
    ["a selection without the option's key", isbn, id("1"), id("1")],
    ["compound keys that run together", seats, seat("1:2", "3"), seat("1", "2:3")],
    ["compound keys with commas and quotes", seats, seat('1","2', "3"), seat("1", '2","3')],
    ["a compound key with a null", seats, seat(1, null), seat(1, null)],
    ["TYPE scope in two types", {}, marked("TYPE", "Book"), marked("TYPE", "Film")],
    ["a global key that looks typed", {}, id("1"), marked("GLOBAL", "Film", "Book:id:1")],
    [
      "a null __id",
      { defaultIdentity: false },
      ["__id", Book({ __id: null })],
      ["__id", Book({ __id: null })],
    ],
    ["ids that are objects", {}, id({ a: 1 }), id({ a: 2 })],
  ])("keeps apart %s", async (_, options, first, second) => {
    captureWarnings();
    expect(await merges(options, first, second)).toBe(false);
  });

  it.each(["SERVICE", "GLOBAL"])("keys %s scope on the value alone", async (scope) => {
    const { load } = reading();
    const { a } = await load(`{ a { code @identity(scope: ${scope}) } }`, { a: Book({ code: "1" }) });
    const { b } = await load(`{ b { uid @identity(scope: ${scope}) } }`, { b: typed("Film")({ uid: "1" }) });
    expect(keyOf(a)).toBe(keyOf(b));
  });

  it("returns a numeric id as a number, and each query's own key names", async () => {
    const { watch, mutate } = reading();
    const aliased = await watch("{ book { bookId: id title } }", { book: Book({ bookId: 7, title: "a" }) });
    await mutate("mutation { edit { id name: title } }", { edit: book(7, { name: "b" }) });
    expect(aliased.current().data).toEqual({ book: Book({ bookId: 7, title: "b" }) });
  });

  it("finds an id that only a masked fragment selects", async () => {
    const { load } = reading();
    const data = await load("{ a { ...F } b { id } } fragment F on Book { id }", {
      a: book("1"),
      b: book("1"),
    });
    expect(data.a).toEqual(Book());
    expect(keyOf(data.a)).toBe(keyOf(data.b));
  });

  it("remembers @identity through a snapshot", async () => {
    const first = reading();
    await first.load("{ book { isbn @identity title } }", { book: Book({ isbn: "x", title: "a" }) });
    const second = reading();
    second.store.restore(JSON.parse(JSON.stringify(first.store.extract())));
    await second.mutate("mutation { edit { isbn title } }", { edit: Book({ isbn: "x", title: "b" }) });
    expect(second.store.readQuery("{ book { title } }")).toEqual({ book: Book({ title: "b" }) });
  });

  it("has one record when @identity comes later in the same response", async () => {
    const both = { a: Book({ isbn: "x" }), b: Book({ isbn: "x" }) };
    const data = await reading().load("{ a { isbn } b { isbn @identity } }", both);
    expect(keyOf(data.a)).toBe(keyOf(data.b));
  });

  it("adds autoId below the root, and masks it", async () => {
    const { load, last } = reading({ autoId: "__id" });
    const same = Book({ __id: "x", title: "a" });
    const data = await load("{ a { title } b { title __id } }", { a: same, b: same });
    expect(last().query!.match(/__id/g)).toHaveLength(2);
    expect(data).toEqual({ a: Book({ title: "a" }), b: same });
    expect(keyOf(data.a)).toBe(keyOf(data.b));
  });
});

describe("objects without identity", () => {
  it("keeps list items with null ids apart", async () => {
    const data = { drafts: [book(null, { title: "a" }), book(null, { title: "b" })] };
    expect(await reading().load("{ drafts { id title } }", data)).toEqual(data);
  });

  it("merges two views of one object, with two requests in all", async () => {
    const { watch, requests } = reading();
    const Rights = typed("Rights");
    const books = await watch("{ rights { books } }", { rights: Rights({ books: 1 }) });
    const shelves = await watch("{ rights { shelves } }", { rights: Rights({ shelves: 2 }) });
    expect(books.current().data).toEqual({ rights: Rights({ books: 1 }) });
    expect(shelves.current().data).toEqual({ rights: Rights({ shelves: 2 }) });
    expect(requests).toHaveLength(2);
  });

  it("replaces one of another type", async () => {
    const { load, store } = reading();
    await load("{ pet { name } }", { pet: typed("Cat")({ name: "Tom" }) });
    await load("{ pet { age } }", { pet: typed("Dog")({ age: 3 }) });
    expect(store.readQuery("{ pet { name age } }")).toBeUndefined();
  });

  it.each([
    ["merges items that agree", ["a", "b"], true],
    ["replaces items that moved", ["b", "a"], false],
    ["replaces a longer list", ["a", "b", "c"], false],
    ["replaces a shorter list", ["a"], false],
  ])("%s", async (_, names, merged) => {
    const { load, store } = reading();
    const Tag = typed("Tag");
    await load("{ tags { name uses } }", {
      tags: [Tag({ name: "a", uses: 1 }), Tag({ name: "b", uses: 2 })],
    });
    await load("{ tags { name color } }", { tags: names.map((name) => Tag({ name, color: name })) });
    expect(store.readQuery("{ tags { name uses color } }") !== undefined).toBe(merged);
  });

  it("does not mix items that differ only in a nested object", async () => {
    const { load, store } = reading();
    const Edge = typed("Edge");
    await load("{ edges { rank node { id } } }", {
      edges: [1, 2].map((n) => Edge({ rank: n, node: book(n) })),
    });
    await load("{ edges { node { id } } }", { edges: [2, 1].map((n) => Edge({ node: book(n) })) });
    expect(store.readQuery("{ edges { rank node { id } } }")).toBeUndefined();
  });

  it("never writes id-less data into an identified record", async () => {
    captureWarnings();
    const { load, store } = reading();
    await load("{ me { id name } }", { me: User({ id: "1", name: "Ann" }) });
    await load("{ me { name } }", { me: User({ name: "Bob" }) });
    expect(store.readFragment("fragment N on User { name }", User({ id: "1" }))).toEqual(
      User({ name: "Ann" }),
    );
  });

  it.each([[[0, 1]], [[1, 0]]])(
    "keeps both results when only one selects the id, arriving as %j",
    async (order) => {
      captureWarnings();
      const { watch, requests } = reading();
      const answers = [{ me: User({ id: "1", name: "Ann" }) }, { me: User({ email: "a@b" }) }];
      const watched = [await watch("{ me { id name } }"), await watch("{ me { email } }")];
      for (const index of order) await requests[index]!.respond(answers[index]);
      for (let next = 2; next < Math.min(requests.length, 10); next++) {
        await requests[next]!.respond(answers[requests[next]!.query!.includes("email") ? 1 : 0]);
      }
      expect(requests.length).toBeLessThanOrEqual(3);
      expect(watched.map((each) => each.current())).toMatchObject(
        answers.map((data) => ({ data, status: "complete", fetching: false })),
      );
    },
  );

  it("stops two queries whose lists never agree from refetching each other, and warns once", async () => {
    const warnings = captureWarnings();
    const { watch, requests } = reading();
    const answer = (field: string, n: number) => ({ tags: [typed("Tag")({ at: n, [field]: n })] });
    const watched = [
      await watch("{ tags { at left } }", answer("left", 0)),
      await watch("{ tags { at right } }", answer("right", 1)),
    ];
    for (let next = 2; next < Math.min(requests.length, 10); next++) {
      await requests[next]!.respond(answer(requests[next]!.query!.includes("left") ? "left" : "right", next));
    }
    expect(requests).toHaveLength(3);
    expect(watched.map((each) => each.current().data)).toEqual([answer("left", 2), answer("right", 1)]);
    expect(warnings).toEqual([expect.stringMatching(/displac.*identity/)]);
  });
});

describe("warnings", () => {
  it.each([
    ["the option's key", { identity: { Book: ["isbn"] } }],
    ["a remembered @identity", {}],
  ])("names %s once where a selection lacks it", async (_, options) => {
    const warnings = captureWarnings();
    const { load } = reading(options);
    await load("{ a { isbn @identity } }", { a: Book({ isbn: "x" }) });
    for (const n of [1, 2]) await load("{ b { id } }", { b: [book(n), book(n + 2)] });
    expect(warnings).toEqual([expect.stringMatching(/Book.*isbn|isbn.*Book/s)]);
  });

  it("warns once where keyOf falls back on position for a type that has an identity elsewhere", async () => {
    const warnings = captureWarnings();
    const { load } = reading();
    await load("{ a { id } }", { a: book("1") });
    const data = await load("{ books { title } tags { name } }", {
      books: [Book({ title: "a" }), Book({ title: "b" })],
      tags: [typed("Tag")({ name: "t" })],
    });
    for (const each of [...data.books, ...data.books, ...data.tags]) keyOf(each);
    expect(warnings).toEqual([expect.stringContaining("Book")]);
  });
});

describe("keys", () => {
  it("gives id-less items distinct keys that last through a refetch", async () => {
    const { load } = reading();
    const keys = async (...names: string[]) =>
      (await load("{ tags { name } }", { tags: names.map((name) => typed("Tag")({ name })) })).tags.map(
        keyOf,
      );
    const before = await keys("a", "a");
    expect(new Set(before).size).toBe(2);
    expect((await keys("b", "c", "d")).slice(0, 2)).toEqual(before);
  });

  it("gives a fragment's data the key of its ref, and the same key in another client", async () => {
    const Title = gql`
      fragment Title on Book {
        title
      }
    `;
    const Query = gql`
      {
        book {
          id
          ...Title
        }
      }
      ${Title}
    `;
    const { load, store } = reading();
    const answer = { book: book(1, { title: "a" }) };
    const data = await load(Query, answer);
    expect(keyOf(data.book)).toBeTypeOf("string");
    expect(keyOf(store.readFragment(Title, data.book))).toBe(keyOf(data.book));
    expect(keyOf((await reading().load(Query, answer)).book)).toBe(keyOf(data.book));
  });

  it("pairs items with unique keys, skipping nulls", async () => {
    const ids = ["1", null, "1", "1:1", "1#1", "1#2", "1 2", "1", "1.1"];
    const { books } = await reading().load("{ books { id } }", { books: ids.map((id) => id && book(id)) });
    const pairs = withKeys(books);
    expect(pairs.map(([, item]) => item)).toEqual(books.filter(Boolean));
    expect(new Set(pairs.map(([key]) => key)).size).toBe(8);
    expect(pairs[0]![0]).toBe(keyOf(books[0]));
  });
});
