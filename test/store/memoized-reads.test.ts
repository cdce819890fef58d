import * as fc from "fast-check";
import { gql, createClient, keyOf } from "tessera-graphql/core";
import { expect, it } from "vitest";
import { collect } from "../support/manual.ts";
import { book, reading, typed } from "../support/reading.ts";

const Shelf = gql`
  {
    books {
      id
      title
      author {
        id
        name
      }
      ... @defer {
        stock
      }
    }
  }
`;
const Ids = gql`
  {
    books {
      id
    }
  }
`;
const author = (id: number, name: string) => typed("Author")({ id, name });
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** A shelf whose first 42 books are whole. The others have only an id until something fills them in. */
function shelf(length: number) {
  const { client, store } = reading({ gc: false });
  const whole = range(42).map((id) => book(id, { title: "t", author: author(id % 2, "n") }));
  store.writeQuery("{ all { id title author { id name } } }", { data: { all: whole } });
  const list = (ids: number[]) => store.writeQuery(Ids, { data: { books: ids.map((id) => book(id)) } });
  const set = (ref: any, selection: string, data: object) =>
    store.writeFragment(`fragment F on ${ref.__typename} { ${selection} }`, ref, data);
  list(range(length));
  return { store, list, set, watched: collect(client.watch(Shelf, { fetchPolicy: "cache-only" })) };
}

it.each([3, 40])("shows a change made while a list of %i was incomplete", (length) => {
  const { list, set, watched } = shelf(length);
  list([...range(length), 99]);
  set(book(0), "title", { title: "new" });
  list(range(length + 1));
  expect(watched.current().data.books[0].title).toBe("new");
  watched.stop();
});

it("reads what a fresh store would, after any writes", async () => {
  const id = fc.constantFrom(0, 1, 39, 41, 42);
  const write = fc.record({
    kind: fc.constantFrom("title", "stock", "name", "author", "push", "pop", "swap"),
    id,
    value: fc.nat(2),
  });
  const batches = fc.array(
    fc.record({ writes: fc.array(write, { minLength: 1, maxLength: 3 }), fails: fc.nat(5) }),
    { maxLength: 12, size: "max" },
  );
  const holds = fc.property(fc.constantFrom(2, 40), batches, (length, steps) => {
    const { store, list, set, watched } = shelf(length);
    const stop = new Error("stop");
    for (const { writes, fails } of steps) {
      const before = watched.current().data;
      try {
        store.batch(() => {
          for (const { kind, id, value } of writes) {
            const ids: number[] = store.readQuery(Ids).books.map((each: any) => each.id);
            if (kind === "push") list([...ids, id]);
            else if (kind === "pop") list(ids.slice(0, -1));
            else if (kind === "swap") list(ids.map((each, index) => (index === value ? id : each)));
            else if (kind === "name") set(author(id % 2, ""), "name", { name: `${value}` });
            else if (kind === "author") set(book(id), "author { id }", { author: author(value, "") });
            else set(book(id), kind, { [kind]: value });
          }
          if (!fails) throw stop;
        });
      } catch (error) {
        if (error !== stop) throw error;
      }
      const fresh = reading({ gc: false }).store;
      fresh.restore(store.extract());
      const expected = JSON.stringify(fresh.readQuery(Shelf));
      expect(JSON.stringify(store.readQuery(Shelf))).toBe(expected);
      expect(JSON.stringify(watched.current().data)).toBe(expected ?? JSON.stringify(before));
      if (!fails) expect(watched.current().data).toBe(before);
    }
    watched.stop();
  });
  await fc.assert(holds, { seed: 1, numRuns: 150 });
});

it("keeps an old result a ref after its record has been collected", () => {
  const { store } = createClient({ url: "/graphql", gc: { keep: 0 } });
  const Books = "{ books { id ...Title } } fragment Title on Book { title }";
  const Title = "fragment Title on Book { title }";
  const write = (...books: object[]) => store.writeQuery(Books, { data: { books } });
  write({ __typename: "Book", id: "1", title: "Emma" });
  const [old] = (store.readQuery(Books) as any).books;
  write();
  store.gc();
  expect(store.readFragment(Title, old)).toBeUndefined();
  write({ __typename: "Book", id: "1", title: "Kim" });
  expect([store.readFragment(Title, old)?.title, keyOf(old)]).toEqual(["Kim", "Book:id:1"]);
});
