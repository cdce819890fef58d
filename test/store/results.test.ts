import { asFragment, asType, gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, captureWarnings, failureOf, reading, typed } from "../support/reading.ts";

const Title = gql`
  fragment Title on Book {
    title
  }
`;
const Shelf = gql`
  {
    books {
      id
      title
      tags
      size {
        width
      }
    }
  }
`;
const Size = typed("Size");
const row = (id: string, title = id) => book(id, { title, tags: ["t"], size: Size({ width: 1 }) });
const emma = { book: book("1", { title: "Emma" }) };

describe("masking", () => {
  it.each([
    ["hides a named spread", "...T", "", {}, false],
    ["hides a named spread inside an inline fragment", "... on Book { ...T }", "", {}, false],
    ["shows a field that is also named", "...T title", "", {}, true],
    ["shows a spread marked @unmask", "...T @unmask", "", {}, true],
    ["shows a spread made both ways", "...T ...T @unmask", "", {}, true],
    ["shows a fragment marked @unmask", "...T", "@unmask", {}, true],
    ["shows everything under masking: false", "...T", "", { masking: false }, true],
  ])("%s", async (_, selection, directive, options, shown) => {
    const { load, follow } = reading(options);
    const fragment = `fragment T on Book ${directive} { title }`;
    const data = await load(`{ book { id ${selection} } } ${fragment}`, emma);
    expect(data).toStrictEqual(shown ? emma : { book: book("1") });
    expect(follow(fragment, data.book).current().data).toEqual({ __typename: "Book", title: "Emma" });
  });

  it("hides the subfields that only a fragment adds to a shared field, both ways", async () => {
    const { load, follow } = reading();
    const Tall = gql`
      fragment Tall on Book {
        size {
          height
        }
      }
    `;
    const data = await load(
      gql`
        {
          book {
            size {
              width
            }
            ...Tall
          }
        }
        ${Tall}
      `,
      { book: typed("Book")({ size: Size({ width: 1, height: 2 }) }) },
    );
    expect(data.book.size).toEqual(Size({ width: 1 }));
    expect(follow(Tall, data.book).current().data.size).toEqual(Size({ height: 2 }));
  });

  it("unmasks one level only", async () => {
    const { load, follow } = reading();
    const data = await load(
      gql`
        {
          book {
            ...Row @unmask
          }
        }
        fragment Row on Book {
          id
          ...Title
        }
        ${Title}
      `,
      emma,
    );
    expect(data.book).toEqual(book("1"));
    expect(follow(Title, data.book).current().data.title).toBe("Emma");
  });

  it("masks a fragment on the root", async () => {
    const { load, follow } = reading();
    const Root = gql`
      fragment Root on Query {
        count
      }
    `;
    const data = await load(
      gql`
        {
          ...Root
        }
        ${Root}
      `,
      { count: 1 },
    );
    expect(data).toEqual({});
    expect(follow(Root, data).current().data).toMatchObject({ count: 1 });
  });
});

describe("results", () => {
  it("are plain, frozen data with keys in the selection's order", async () => {
    const answer = { books: [row("1")] };
    const data = await reading().load(Shelf, answer);
    for (const copy of [data, structuredClone(data), JSON.parse(JSON.stringify(data)), { ...data }]) {
      expect(copy).toStrictEqual(answer);
    }
    expect(Object.keys(data.books[0]).filter((key) => key !== "__typename")).toEqual([
      "id",
      "title",
      "tags",
      "size",
    ]);
    for (const part of [data, data.books, data.books[0], data.books[0].tags])
      expect(Object.isFrozen(part)).toBe(true);
  });

  it("keep the identity of whatever did not change", async () => {
    const { watch, load } = reading();
    const watched = await watch(Shelf, { books: [row("1"), row("2")] });
    const before = watched.current().data;
    await load(Shelf, { books: [row("1"), row("2")] });
    expect(watched.current().data).toBe(before);
    await load(Shelf, { books: [row("2"), row("1", "new")] });
    const [second, first] = watched.current().data.books;
    expect(second).toBe(before.books[1]);
    expect(first.title).toBe("new");
    expect(first.size).toBe(before.books[0].size);
    expect(first.tags).toBe(before.books[0].tags);
    expect(before.books[0].title).toBe("1");
  });

  it("keep the identity of unchanged id-less items when their list grows", async () => {
    const { watch, load } = reading();
    const sizes = (...widths: number[]) => ({ sizes: widths.map((width) => Size({ width })) });
    const watched = await watch("{ sizes { width } }", sizes(1));
    const [before] = watched.current().data.sizes;
    await load("{ sizes { width } }", sizes(1, 2));
    expect(watched.current().data.sizes[0]).toBe(before);
  });

  it("hold nested lists, nulls and cycles between records", async () => {
    const data = { grid: [[book(1, { next: book(2, { next: book(1) }) }), null], [], null], none: null };
    expect(await reading().load("{ grid { id next { id next { id } } } none { id } }", data)).toEqual(data);
  });

  it.each([
    [{ a: 1, b: 2 }, { a: 3 }],
    [book("1", { title: "fake" }), { __ref: "Book:1" }],
    [[], {}],
    [[{ a: 1 }], [{ a: 1, b: null }]],
    [{ a: 1 }, JSON.parse('{"__proto__":{"polluted":true},"constructor":1}')],
  ])("replace the JSON scalar %j whole", async (first, second) => {
    const warnings = captureWarnings();
    const { watch, load, store } = reading();
    const Query = gql`
      {
        book {
          id
          title
          meta
        }
      }
    `;
    const watched = await watch(Query, { book: book("1", { title: "Emma", meta: first }) });
    expect(watched.current().data.book).toMatchObject({ title: "Emma", meta: first });
    await load(Query, { book: book("1", { title: "Emma", meta: second }) });
    expect(JSON.stringify(watched.current().data.book.meta)).toBe(JSON.stringify(second));
    const other = reading().store;
    other.restore(JSON.parse(JSON.stringify(store.extract())));
    expect(JSON.stringify(other.readQuery(Query).book.meta)).toBe(JSON.stringify(second));
    expect(({} as any).polluted).toBeUndefined();
    expect(warnings).toEqual([]);
  });

  it.each(["constructor", "toString", "hasOwnProperty", "then", "__proto__"])(
    "treat a field named %s as data",
    async (name) => {
      const { load, store } = reading();
      const Query = `{ book { id ${name} { id } } }`;
      await load("{ book { id } }", { book: book("1") });
      expect(store.readQuery(Query)).toBeUndefined();
      expect(store.readQuery(`{ ${name} }`)).toBeUndefined();
      expect((await failureOf(() => load(`{ book { id ${name} } }`, { book: book("1") }))).code).toBe(
        "MISSING_DATA",
      );
      const data = await load(Query, { book: book("1", { [name]: book("2") }) });
      expect(Object.getOwnPropertyDescriptor(data.book, name)?.value).toEqual(book("2"));
      expect(Object.getPrototypeOf(data.book)).toBe(Object.prototype);
    },
  );
});

describe("refs", () => {
  it("lead to an object with no id, and follow its changes", async () => {
    const { load, follow } = reading();
    const Width = gql`
      fragment Width on Size {
        width
      }
    `;
    const Query = gql`
      {
        book {
          id
          size {
            ...Width
          }
        }
      }
      ${Width}
    `;
    const data = await load(Query, { book: row("1") });
    const width = follow(Width, data.book.size);
    await load(Query, { book: book("1", { size: Size({ width: 2 }) }) });
    expect(width.seen.map((state) => state.data)).toEqual([Size({ width: 2 })]);
  });

  it("carry their operation's variables through nested fragments", async () => {
    const { load, follow } = reading();
    const Cover = gql`
      fragment Cover on Book {
        cover(size: $size)
      }
    `;
    const Row = gql`
      fragment Row on Book {
        ...Cover
      }
      ${Cover}
    `;
    const Query = gql`
      query ($size: Int = 1) {
        book {
          id
          ...Row
        }
      }
      ${Row}
    `;
    const small = await load(Query, { book: book("1", { cover: "s" }) });
    const large = await load(Query, { book: book("1", { cover: "l" }) }, { size: 9 });
    const covers = [small, large].map(
      (data) => follow(Cover, follow(Row, data.book).current().data).current().data.cover,
    );
    expect(covers).toEqual(["s", "l"]);
  });

  it("may be plain objects with the key fields", async () => {
    const { load, follow } = reading();
    await load("{ book { id title } }", emma);
    expect(follow(Title, book(1)).current()).toMatchObject({ status: "ready", data: { title: "Emma" } });
  });

  it("fail, and do not wait, for a plain ref that nothing has fetched", () => {
    expect(reading().follow(Title, book("9")).current()).toMatchObject({
      status: "failed",
      error: { code: "MISSING_DATA" },
    });
  });

  it.each([
    ["lacks the spread", "{ book { id title } }", emma, /Title/],
    [
      "skipped the spread",
      "{ book { id ...Title @skip(if: true) } }",
      { book: book("1") },
      /skip|include|asFragment/,
    ],
    ["is of another type", "{ book { id ...Title } }", { book: typed("Film")({ id: 1 }) }, /Film/],
  ])("say why when the object %s", async (_, query, answer, message) => {
    const { load, follow } = reading();
    const data = await load(gql(query, Title), answer);
    expect(asFragment(data.book, Title)).toBeUndefined();
    const error = await failureOf(() => {
      throw follow(Title, data.book).current().error;
    });
    expect(error.code).toBe("DOCUMENT");
    expect(error.message).toMatch(message);
  });

  it.each([[{}], [{ id: "1" }], [{ __typename: "Book" }], ["Book:1"], [null]])("refuse %j", async (ref) => {
    const error = await failureOf(() => {
      throw reading()
        .follow(Title, ref as object)
        .current().error;
    });
    expect(error.code).toBe("DOCUMENT");
  });
});

describe("type conditions in hand-written responses", () => {
  const Item = gql`
    fragment Item on Item {
      title
    }
  `;
  const Query = gql`
    {
      found {
        id
        ...Item
        ... on Film {
          minutes
        }
      }
    }
    ${Item}
  `;
  const found = [book("1", { title: "Emma" }), typed("Author")({ id: "1" })];

  it("match where the fields are there, from the network and from the cache", async () => {
    const { load, store, follow } = reading();
    for (const data of [await load(Query, { found }), store.readQuery(Query)]) {
      expect(data.found).toEqual([book("1"), found[1]]);
      expect(data.found.map((each: object) => asFragment(each, Item))).toEqual([data.found[0], undefined]);
      expect(data.found.map((each: object) => asType(each, "Item"))).toEqual([data.found[0], undefined]);
      expect(follow(Item, data.found[0]).current().data.title).toBe("Emma");
    }
  });

  it("are a cache miss while nothing has answered them", async () => {
    const { load, store } = reading();
    await load("{ found { id } }", { found: [book("1")] });
    expect(store.readQuery("{ found { id ... on Lendable { due } } }")).toBeUndefined();
    expect(store.readQuery("{ found { ... on Book { id } } }")).toEqual({ found: [book("1")] });
  });

  it("pass null through asType and asFragment", () => {
    expect([asType(null, "Book"), asFragment(undefined, Item)]).toEqual([undefined, undefined]);
  });
});
