import { buildSchema } from "graphql";
import { asFragment, asType, createClient, fingerprint, fragmentEquals, gql, keyOf } from "tessera-graphql";
import { fixture, mockTransport, schemaTransport } from "tessera-graphql/testing";
import { describe, expect, it } from "vitest";
import { BookRow, dataOf, forbidWarnings, Reviews, reviews, stateOf, typeDefs } from "./library.tsx";

forbidWarnings();

const Title = gql`
  fragment Title on Book {
    title
  }
`;
const Droid = gql`
  fragment DroidDetails on Droid {
    primaryFunction
  }
`;
const Character = gql`
  fragment Character on Character {
    name
    ...DroidDetails
    ... on Human {
      height
    }
  }
  ${Droid}
`;
const Cast = gql`
  fragment Cast on Book {
    cast {
      id
      ...Character
    }
  }
  ${Character}
`;
const cast = [
  { __typename: "Droid", id: "1", name: "Artoo", primaryFunction: "Repairs" },
  { __typename: "Human", id: "1", name: "Leia", height: null },
];

describe("a fixture", () => {
  it("is masked like a response", () => {
    const book = fixture(BookRow, { title: "Emma", reviews } as never);
    expect(book).toEqual({ __typename: "Book" });
    const row = dataOf(BookRow, book);
    expect(row).toEqual({ __typename: "Book", title: "Emma" });
    expect(dataOf(Reviews, row)).toEqual({ __typename: "Book", reviews });
    expect(stateOf(Title, book).error.code).toBe("DOCUMENT");
  });

  it("equals a server's ref under keyOf, fragmentEquals and fingerprint", async () => {
    const All = gql`
      fragment All on Book {
        ...BookRow
        ...Cast
      }
      ${BookRow}
      ${Cast}
    `;
    const data = { id: "7", title: "Emma", reviews, cast };
    const client = createClient({
      transport: schemaTransport(buildSchema(typeDefs), { rootValue: { book: data } }),
    });
    const served = (
      await client.query(gql<{ book: object }>`
        {
          book {
            id
            ...All
          }
        }
        ${All}
      `)
    ).data.book;
    const made = fixture(All, data);
    expect(keyOf(made)).toBe(keyOf(served));
    expect(fingerprint(All, made)).toBe(fingerprint(All, served));
    expect(fragmentEquals(All, fixture(All, { ...data, reviews: [] }), served)).toBe(false);
  });

  it("takes aliases, arguments, variables and nested lists", () => {
    const Titles = gql`
      fragment Titles on Book {
        loud: title(upper: $upper)
        title
        year @include(if: $long)
        isbn @skip(if: $long)
        grid {
          id
        }
      }
    `;
    const data = {
      loud: "EMMA",
      title: "Emma",
      isbn: "1",
      grid: [[{ __typename: "Cell", id: 1 }, null], []],
    };
    const book = fixture(Titles, data, { variables: { upper: true, long: false } });
    expect(dataOf(Titles, book)).toEqual({ __typename: "Book", ...data });
    expect(() => fixture(Titles, data, { variables: { upper: true, long: true } })).toThrow('lacks "year"');
  });

  it("applies to each object the type cases that hold for it", () => {
    const [droid, human] = dataOf(Cast, fixture(Cast, { cast })).cast.map((each: object) =>
      dataOf(Character, each),
    );
    expect(dataOf(Droid, asFragment(droid, Droid))).toEqual({
      __typename: "Droid",
      primaryFunction: "Repairs",
    });
    expect(asFragment(human, Droid)).toBeUndefined();
    expect(human).toEqual({ __typename: "Human", name: "Leia", height: null });
    expect(asType(human, "Character")).toBe(human);
    expect(keyOf(droid)).not.toBe(keyOf(human));
  });

  it("takes a left-out __typename from the condition", () => {
    const data = { cast: [{ name: "Leia", height: 1.5 }, { primaryFunction: "Repairs" }] };
    const Cases = gql`
      fragment Cases on Book {
        cast {
          ...DroidDetails
          ... on Human {
            name
            height
          }
        }
      }
      ${Droid}
    `;
    expect(dataOf(Cases, fixture(Cases, data)).cast.map((each: any) => each.__typename)).toEqual([
      "Human",
      "Droid",
    ]);
    expect(() => fixture(Cases, { cast: [{}] })).toThrow('"cast.0.__typename"');
  });

  it("needs no __typename where nothing depends on it, and keeps such objects apart", () => {
    const Two = gql`
      fragment Two on Book {
        author {
          id
          name
        }
        editor {
          id
          name
        }
      }
    `;
    const data = { author: { id: "1", name: "Jane" }, editor: { id: "1", name: "John" } };
    expect(dataOf(Two, fixture(Two, data))).toMatchObject(data);
    const client = createClient({ transport: mockTransport() });
    expect(() => fixture(Two, data, { client })).toThrow('"author.__typename"');
  });

  it("works for a fragment on the query root", () => {
    const Page = gql`
      fragment Page on Query {
        viewer
        books {
          id
          ...Title
        }
      }
      ${Title}
    `;
    const page = dataOf(Page, fixture(Page, { viewer: "Ada", books: [{ id: "1", title: "Emma" }] }));
    expect(page).toEqual({ viewer: "Ada", books: [{ __typename: "Book", id: "1" }] });
    expect(dataOf(Title, page.books[0]).title).toBe("Emma");
  });

  it("has whole lists under @stream, and takes a connection's page info", () => {
    const Lists = gql`
      fragment Lists on Shelf {
        tags @stream
        books(first: 1) @connection {
          nodes {
            id
          }
        }
      }
    `;
    const books = { nodes: [{ id: "1" }], pageInfo: { hasNextPage: true, endCursor: "c" } };
    const shelf = dataOf(Lists, fixture(Lists, { tags: ["a", "b"], books }));
    expect(shelf).toMatchObject({ tags: ["a", "b"], books: { nodes: [{ id: "1" }] } });
    const { loadNext } = createClient({ transport: mockTransport() });
    const Root = gql`
      fragment Root on Query {
        books(first: 1) @connection {
          nodes {
            id
          }
        }
      }
    `;
    return expect(loadNext(dataOf(Root, fixture(Root, { books })).books)).rejects.toThrow("no server");
  });

  it("shares nothing with another of the same id", () => {
    const [first, second] = ["Emma", "Persuasion"].map((title) => fixture(Title, { id: "1", title }));
    expect([dataOf(Title, first!).title, dataOf(Title, second!).title]).toEqual(["Emma", "Persuasion"]);
    expect(keyOf(first!)).toBe(keyOf(second!));
  });

  it("has a key from its identity, or else from its data", () => {
    const key = (title: string) => keyOf(fixture(Title, { title }));
    expect(key("Emma")).toBe(key("Emma"));
    expect(key("Emma")).not.toBe(key("Persuasion"));
    const byIsbn = (title: string) =>
      keyOf(fixture(Title, { isbn: "9", title }, { identity: { Book: ["isbn"] } }));
    expect(byIsbn("Emma")).toBe(byIsbn("Persuasion"));
  });

  it("leaves the caller's data unfrozen, and keeps no hold on it", () => {
    const Tags = gql`
      fragment Tags on Book {
        tags
      }
    `;
    const tags = ["a"];
    const book = fixture(Tags, { tags });
    dataOf(Tags, book);
    tags.push("b");
    expect(dataOf(Tags, book).tags).toEqual(["a"]);
  });
});

describe("bad input", () => {
  const loop: any = { title: "Emma" };
  loop.self = loop;
  it.each<[string, () => unknown, string]>([
    [
      "a missing field",
      () => fixture(Reviews, { reviews: [...reviews, { id: "2" } as never] }),
      'lacks "reviews.1.text"',
    ],
    ["a missing deferred field", () => fixture(BookRow, { title: "Emma" }), 'lacks "reviews"'],
    [
      "a missing field of a type case",
      () => fixture(Cast, { cast: [{ ...cast[1], height: undefined }] }),
      'lacks "cast.0.height"',
    ],
    ["a misspelt field", () => fixture(Title, { titel: "Emma" }), 'lacks "title"; "titel" is not selected'],
    [
      "another type's field",
      () => fixture(Cast, { cast: [cast[0], { ...cast[1], primaryFunction: "" }] }),
      '"cast.1.primaryFunction" is not selected on this Human',
    ],
    [
      "a scalar for an object",
      () => fixture(Cast, { cast: ["Leia"] }),
      '"cast.0" should be an object, but is "Leia"',
    ],
    ["a function for a scalar", () => fixture(Title, { title: () => "" }), '"title" should be data'],
    ["data that contains itself", () => fixture(Title, loop), "nests deeper"],
    ["a list for the data", () => fixture(Title, []), "one fixture for each item"],
    ["a query", () => fixture("query Shelf { viewer }", {}), "Shelf is a query"],
    ["an unknown option", () => fixture(Title, { title: "" }, { defer: {} } as never), "no option `defer`"],
    [
      "an unknown part",
      () => fixture(BookRow, { title: "" }, { deferred: { Review: "pending" } }),
      "BookRow, Reviews",
    ],
    [
      "an unknown state",
      () => fixture(BookRow, { title: "" }, { deferred: { Reviews: "loading" as never } }),
      'is "loading"',
    ],
    [
      "a client that is none",
      () => fixture(Title, { title: "" }, { client: {} as never }),
      "is not a client",
    ],
  ])("names %s", (_name, make, message) => expect(make).toThrow(message));
});

describe("a fixture in a client", () => {
  const Rename = gql`
    mutation Rename {
      rename {
        id
        title
      }
    }
  `;
  const setUp = (options = {}) => {
    const transport = mockTransport({
      Rename: { data: { rename: { __typename: "Book", id: "1", title: "Renamed" } } },
    });
    return { transport, client: createClient({ transport, ...options }) };
  };

  it("is reached by a mutation, which building it again does not undo", async () => {
    const { client } = setUp();
    const build = (title: string) => dataOf(Title, fixture(Title, { id: "1", title }, { client })).title;
    expect(build("Emma")).toBe("Emma");
    await client.mutate(Rename);
    expect([build("Emma"), build("Edited"), build("Emma")]).toEqual(["Renamed", "Edited", "Emma"]);
    client.store.reset();
    expect(build("Emma")).toBe("Emma");
  });

  it("survives collection, and causes no request", async () => {
    const { client, transport } = setUp({ gc: { keep: 0 } });
    const books = [{ id: "1" }, {}].map((id) =>
      fixture(BookRow, { ...id, title: "Emma", reviews } as never, { client }),
    );
    client.store.gc();
    const rows = books.map((book) => dataOf(BookRow, book));
    expect(rows.map((row) => dataOf(Reviews, row).reviews)).toEqual([reviews, reviews]);
    const stop = client.watchFragment(Reviews, rows[0]).subscribe(() => {});
    client.store.invalidate("Book");
    client.store.evict(books[0]!);
    await new Promise((resolve) => setTimeout(resolve));
    stop();
    expect(transport.requests).toEqual([]);
    expect(JSON.stringify(client.store.extract())).not.toContain("BookRow");
  });

  it("answers that client's queries when it is on the root", async () => {
    const { client } = setUp();
    fixture("fragment Page on Query { viewer }", { viewer: "Ada" }, { client });
    expect((await client.query("{ viewer }")).data).toEqual({ viewer: "Ada" });
  });

  it("follows the client's schema module and scalars", () => {
    const { client } = setUp({
      schema: {
        version: 1,
        roots: { query: "Query" },
        keys: { Author: { fields: ["email"] } },
        possibleTypes: { Character: ["Droid", "Human"] },
        fields: { Book: { added: "DateTime", author: "Author" } },
      },
      scalars: {
        DateTime: { parse: (text: string) => new Date(text), serialize: (date: Date) => date.toISOString() },
      },
    });
    const Added = gql`
      fragment Added on Book {
        added
        author {
          name
        }
      }
    `;
    const added = new Date(0);
    const book = dataOf(
      Added,
      fixture(Added, { added, author: { name: "Jane", email: "j@example.com" } }, { client }),
    );
    expect(book).toEqual({ __typename: "Book", added, author: { __typename: "Author", name: "Jane" } });
    expect(keyOf(book.author)).toContain("j@example.com");
    expect(fixture(Character, { name: "Leia", height: 1 }, { client })).toEqual({ __typename: "Human" });
    expect(() => fixture(Droid, { __typename: "Human" }, { client })).toThrow("is Human, which is no Droid");
  });

  it("writes nothing when its data is refused", () => {
    const { client } = setUp();
    const before = client.store.extract();
    expect(() => fixture(BookRow, { id: "1", title: "Emma" }, { client })).toThrow("reviews");
    expect(client.store.extract()).toEqual(before);
  });
});
