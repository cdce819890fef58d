import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, reading, typed } from "../support/reading.ts";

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

describe("reading and writing the store", () => {
  it("creates a record with writeFragment, and reads undefined when a field is missing", () => {
    const { store } = reading();
    store.writeFragment(Title, book("1"), { title: "Emma" });
    expect(store.readFragment(Title, book("1"))).toEqual({ __typename: "Book", title: "Emma" });
    expect(store.readFragment("fragment F on Book { title pages }", book("1"))).toBeUndefined();
    expect(store.readFragment("fragment F on Book { id }", book("1"))).toEqual(book("1"));
  });

  it("notifies only the readers of what changed, once for a batch, and not for a change undone", async () => {
    const { watch, follow, store } = reading();
    const shelf = await watch(
      gql`
        {
          books {
            id
            ...Title
          }
        }
        ${Title}
      `,
      { books: [row("1"), row("2")] },
    );
    const [first, second] = shelf.current().data.books.map((each: object) => follow(Title, each));
    shelf.seen.length = 0;
    store.batch(() => {
      for (const title of ["x", "y"]) store.writeFragment(Title, book("1"), { title });
      for (const title of ["x", "2"]) store.writeFragment(Title, book("2"), { title });
      expect(store.readFragment(Title, book("1")).title).toBe("y");
    });
    expect(first.seen.map((state: any) => state.data.title)).toEqual(["y"]);
    expect([second.seen, shelf.seen]).toEqual([[], []]);
  });

  it("writes nothing when a batch throws, even after a read inside it", async () => {
    const { watch, store } = reading();
    const shelf = await watch(Shelf, { books: [row("1")] });
    const before = shelf.current();
    const failing = () => {
      store.writeQuery(Shelf, { data: { books: [row("1", "x"), row("2")] } });
      store.readQuery(Shelf);
      throw new Error("stop");
    };
    expect(() => store.batch(failing)).toThrow("stop");
    expect(shelf.current()).toBe(before);
    expect(store.readQuery(Shelf)).toEqual(before.data);
    expect(store.readFragment(Title, book("2"))).toBeUndefined();
  });

  it("undoes only an inner batch whose failure is caught", () => {
    const { store } = reading();
    store.batch(() => {
      store.writeQuery("{ a }", { data: { a: 1 } });
      expect(() => store.writeQuery("{ a b }", { data: { a: 2 } })).toThrow(/\bb\b/);
    });
    expect(store.readQuery("{ a }")).toEqual({ a: 1 });
  });

  it("neither freezes nor follows the objects that it was given", () => {
    const { store } = reading();
    const meta = { list: [1] };
    store.writeQuery("{ meta }", { data: { meta } });
    meta.list.push(2);
    expect(store.readQuery("{ meta }")).toEqual({ meta: { list: [1] } });
  });

  it("takes back a masked result with one item added", async () => {
    const { load, store } = reading();
    const Query = gql`
      {
        books {
          id
          ...Title
        }
      }
      ${Title}
    `;
    const { books } = await load(Query, { books: [row("1")] });
    store.writeQuery(Query, { data: { books: [...books, row("2")] } });
    expect(store.readQuery("{ books { title } }").books.map((each: any) => each.title)).toEqual(["1", "2"]);
  });
});
