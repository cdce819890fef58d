// @vitest-environment jsdom
import { memo, Suspense } from "react";
import { gql, keyOf, sameRefs, useFragment, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { wire } from "../support/parts.ts";
import { show, step } from "../support/react.tsx";
import { book, reading } from "../support/reading.ts";

const Stock = gql<any>`
  fragment Stock on Book {
    stock
  }
`;
const BookRow = gql<any>`
  fragment BookRow on Book {
    title
    ...Stock @defer
  }
  ${Stock}
`;
const Shelf = gql<any>`
  {
    books {
      id
      ...BookRow
    }
  }
  ${BookRow}
`;
const Title = gql`
  fragment Title on Book {
    title
  }
`;
const row = (id: string) => book(id, { title: id.toUpperCase(), stock: 1 });
const shelf = (ids: string) => ({ books: ids.split("").map(row) });

async function showShelf() {
  const renders: string[] = [];
  let refetch!: () => unknown;
  const name = (ref: object) => keyOf(ref).at(-1);
  const StockCount = memo(({ item }: any) => {
    const { stock } = useFragment(Stock, item);
    renders.push(`stock ${name(item)}`);
    return <b>{stock}</b>;
  }, sameRefs);
  const Row = memo(({ item }: any) => {
    const data = useFragment(BookRow, item);
    renders.push(`row ${name(item)}`);
    return (
      <li>
        {data.title}
        <Suspense fallback="?">
          <StockCount item={data} />
        </Suspense>
      </li>
    );
  }, sameRefs);
  function Page() {
    const result = useQuery(Shelf);
    refetch = result.refetch;
    renders.push("page");
    return result.data.books.map((each: object) => <Row key={keyOf(each)} item={each} />);
  }
  const view = await show(<Page />);
  return { ...view, taken: () => renders.splice(0), refetch: () => step(() => void refetch()) };
}

async function loadedShelf() {
  const view = await showShelf();
  await view.respond(shelf("abc"));
  view.taken();
  return view;
}

describe("a list of memoized rows", () => {
  it("renders each component once to begin with", async () => {
    const { respond, taken } = await showShelf();
    await respond(shelf("ab"));
    expect(taken()).toEqual(["page", "row a", "stock a", "row b", "stock b"]);
  });

  it("renders one row, and not its child, for that row's field", async () => {
    const { store, taken, text } = await loadedShelf();
    await step(() => store.writeFragment(Title, book("b"), { title: "X" }));
    expect([taken(), text()]).toEqual([["row b"], "A1X1C1"]);
  });

  it("renders only the child for the child's field", async () => {
    const { store, taken } = await loadedShelf();
    await step(() => store.writeFragment(Stock, book("c"), { stock: 2 }));
    expect(taken()).toEqual(["stock c"]);
  });

  it("renders nothing for an unselected field, or an identical refetch in one part or many", async () => {
    const { store, taken, refetch, respond, send, requests } = await loadedShelf();
    await step(() => store.writeFragment("fragment P on Book { pages }", book("a"), { pages: 1 }));
    await refetch();
    await respond(shelf("abc"), { extensions: { cost: 1 } });
    await refetch();
    const parts = wire(
      "id",
      [0, 1, 2].map((index) => ({ path: ["books", index] })),
    );
    await send(parts.first({ books: shelf("abc").books.map(({ id, title }) => book(id, { title })) }));
    for (const index of [0, 1, 2]) await send(parts.part(index, { stock: 1 }, index < 2));
    expect([taken(), requests.length]).toEqual([[], 3]);
  });

  it.each(["id", "path", "flat"] as const)(
    "renders only its own fragment for a part in the %s format",
    async (format) => {
      const { send, taken, text } = await showShelf();
      const parts = wire(
        format,
        [0, 1].map((index) => ({ path: ["books", index] })),
      );
      await send(parts.first({ books: [book("a", { title: "A" }), book("b", { title: "B" })] }));
      expect([taken(), text()]).toEqual([["page", "row a", "row b"], "A?B?"]);
      await send(parts.part(1, { stock: 2 }));
      expect([taken(), text()]).toEqual([["stock b"], "A?B2"]);
      await send(parts.part(0, { stock: 1 }, false));
      expect([taken(), text()]).toEqual([["stock a"], "A1B2"]);
    },
  );

  it("renders no row for a reorder, keeps their nodes, and renders only a new one", async () => {
    const { refetch, respond, taken, container } = await loadedShelf();
    const nodes = () => [...container.querySelectorAll("li")];
    const before = nodes();
    await refetch();
    await respond(shelf("cab"));
    expect(taken()).toEqual(["page"]);
    expect(nodes().map((node) => before.indexOf(node))).toEqual([2, 0, 1]);
    await refetch();
    await respond(shelf("dc"));
    expect(taken()).toEqual(["page", "row d", "stock d"]);
  });
});

describe("select", () => {
  it("renders for a query only when the selection changes by value", async () => {
    const seen: unknown[] = [];
    function Page() {
      seen.push(
        useQuery("{ books { id title } }", {
          select: (data: any) => ({ ids: data.books.map((each: any) => each.id) }),
        }).data,
      );
      return null;
    }
    const { respond, store } = await show(<Page />);
    await respond(shelf("ab"));
    await step(() => store.writeFragment(Title, book("a"), { title: "X" }));
    await step(() => store.writeQuery("{ books { id } }", { data: shelf("b") }));
    expect(seen).toEqual([{ ids: ["a", "b"] }, { ids: ["b"] }]);
  });

  it.each([
    ["a list", (length: number) => [length]],
    ["a Date", (length: number) => new Date(length)],
    ["a Set", (length: number) => new Set([length])],
    ["a Map", (length: number) => new Map([["length", length]])],
  ])("renders for a fragment when %s that it gives has changed", async (_, make) => {
    const tools = reading();
    const { books } = await tools.load(Shelf, shelf("a"));
    let latest: unknown;
    function Row() {
      latest = useFragment(BookRow, books[0], { select: (data: any) => make(data.title.length) });
      return null;
    }
    await show(<Row />, { tools });
    await step(() => tools.store.writeFragment(Title, book("a"), { title: "Long" }));
    expect(latest).toEqual(make(4));
  });

  it.each([
    ["a Date", (length: number) => new Date(length)],
    ["NaN", () => NaN],
    ["undefined", () => undefined],
  ])("does not render when it gives %s of equal value", async (_, make) => {
    let renders = 0;
    function Page() {
      useQuery("{ books { id title } }", { select: (data: any) => make(data.books.length) });
      renders++;
      return null;
    }
    const { respond, store } = await show(<Page />);
    await respond(shelf("a"));
    await step(() => store.writeFragment(Title, book("a"), { title: "X" }));
    expect(renders).toBe(1);
  });

  it("follows a selector that depends on props", async () => {
    const Page = ({ index }: any) =>
      useQuery("{ books { id } }", { select: (data: any) => data.books[index].id }).data;
    const { respond, replace, text } = await show(<Page index={0} />);
    await respond(shelf("ab"));
    await replace(<Page index={1} />);
    expect(text()).toBe("b");
  });

  it("does not take refs to different entities for equal values", async () => {
    const Row = ({ item }: any) => useFragment(BookRow, item).title;
    const Query = gql`
      {
        books {
          ...BookRow
          ... on Book {
            ...Id
          }
        }
      }
      fragment Id on Book {
        id
      }
      ${BookRow}
    `;
    const Page = () => <Row item={useQuery(Query, { select: (data: any) => data.books[0] }).data} />;
    const { respond, store, text } = await show(<Page />);
    await respond(shelf("ab"));
    await step(() => store.writeQuery("{ books { id } }", { data: shelf("ba") }));
    expect(text()).toBe("B");
  });
});

it("renders for fetching only once it has been read, and gives its present value then", async () => {
  const seen: unknown[] = [];
  let refetch!: () => unknown;
  function Page({ curious }: any) {
    const result = useQuery("{ count }");
    refetch = result.refetch;
    seen.push(curious ? result.fetching : "unread");
    return null;
  }
  const { respond, replace } = await show(<Page />);
  await respond({ count: 1 });
  await step(() => void refetch());
  await replace(<Page curious />);
  await respond({ count: 1 });
  expect(seen).toEqual(["unread", true, false]);
});

it("holds sameRefs only for the same record, variables, spreads and other props", async () => {
  const { load } = reading();
  const Query = gql`
    query ($n: Int) {
      books {
        id
        title
        cover(size: $n)
        ...Stock
      }
      plain: books {
        id
      }
    }
    ${Stock}
  `;
  const fetch = (n: number, title: string) => {
    const books = ["a", "b"].map((id) => book(id, { title, cover: "c", stock: 1 }));
    return load(Query, { books, plain: books }, { n });
  };
  const [before, after, resized] = [await fetch(1, "x"), await fetch(1, "y"), await fetch(2, "y")];
  const item = before.books[0];
  expect(
    [after.books[0], after.books[1], resized.books[0], after.plain[0], null].map((other) =>
      sameRefs({ item }, { item: other }),
    ),
  ).toEqual([true, false, false, false, false]);
  expect(sameRefs({ items: before.books }, { items: after.books })).toBe(true);
  expect(sameRefs<object>({ item, style: {} }, { item, style: {} })).toBe(false);
  expect(sameRefs<object>({ item, a: undefined }, { item, b: 1 })).toBe(false);
});
