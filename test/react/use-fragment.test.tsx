// @vitest-environment jsdom
import { render } from "@testing-library/react";
import { memo, Suspense } from "react";
import { gql, sameRefs, useClient, useFragment, useFragmentState, useQuery } from "tessera-graphql";
import { describe, expect, it } from "vitest";
import { wire } from "../support/parts.ts";
import { Boundary, captureErrors, fakeClock, show, step } from "../support/react.tsx";
import { book, reading } from "../support/reading.ts";

const Stock = gql<any>`
  fragment Stock on Book {
    stock
  }
`;
const Rating = gql<any>`
  fragment Rating on Book {
    rating
  }
`;
const Page = gql<any>`
  {
    book {
      id
      ...Stock @defer
      ...Rating @defer
    }
  }
  ${Stock}
  ${Rating}
`;
const Shelf = gql<any>`
  {
    books {
      id
      ...Stock @defer
    }
  }
  ${Stock}
`;
const parts = wire("id", [{ path: ["book"] }, { path: ["book"] }]);
const errors = [{ message: "No", path: ["book", "stock"] }];

const StockCount = ({ item, ...options }: any) => <b>{useFragment(Stock, item, options).stock}</b>;
const Stars = ({ item }: any) => <i>{useFragment(Rating, item).rating}</i>;

function Book({ plain }: { plain?: boolean }) {
  const { data } = useQuery(Page);
  const { resetErrors } = useClient();
  return [StockCount, Stars].map((Part, index) => (
    <Boundary key={index} onReset={plain ? undefined : resetErrors}>
      <Suspense fallback="?">
        <Part item={data.book} />
      </Suspense>
    </Boundary>
  ));
}

describe.each([false, true])("deferred fragments, with StrictMode %s", (strict) => {
  it("suspend and fail each by itself, and a retry makes one request", async () => {
    const logged = captureErrors();
    const { send, text, retry, requests } = await show(<Book />, { strict });
    await send(parts.first({ book: book(1) }));
    expect(text()).toBe("??");
    await send(parts.failure(0, errors));
    expect(text()).toBe("[GRAPHQL]?");
    await send(parts.part(1, { rating: 5 }, false));
    for (const [answer, shown] of [
      [parts.failure(0, errors, false), "[GRAPHQL]5"],
      [parts.part(0, { stock: 3 }, false), "35"],
    ]) {
      await retry();
      await send(parts.first({ book: book(1) }));
      await send(parts.part(1, { rating: 5 }));
      expect(text()).toBe("?5");
      await send(answer);
      expect(text()).toBe(shown);
    }
    expect([requests.length, logged]).toEqual([3, []]);
  });

  it("throw when the response breaks, and try again under a boundary that calls nothing", async () => {
    captureErrors();
    const advance = fakeClock();
    const { send, text, fail, retry, respond, requests } = await show(<Book plain />, { strict });
    await send(parts.first({ book: book(1) }));
    await send(parts.part(0, { stock: 3 }));
    await fail();
    await advance(5000);
    expect([text(), requests.length]).toEqual(["3[NETWORK]", 1]);
    await retry();
    await respond({ book: book(1, { stock: 3, rating: 5 }) });
    expect([text(), requests.length]).toEqual(["35", 2]);
  });

  it("arrive after an hour, also when they share the query's boundary", async () => {
    const advance = fakeClock();
    const Bare = () => <StockCount item={useQuery(Page).data.book} />;
    const { send, text, requests, store } = await show(<Bare />, { strict });
    await send(parts.first({ book: book(1) }));
    await advance(3_600_000);
    store.gc();
    await send(parts.part(0, { stock: 3 }));
    expect([text(), requests.length]).toEqual(["3", 1]);
  });

  it("render cached fields at once, and fetch the rest", async () => {
    const tools = reading();
    await tools.load("{ book { id stock } }", { book: book(1, { stock: 3 }) });
    const { text, requests } = await show(<Book />, { strict, tools });
    expect([text(), requests.length]).toEqual(["3?", 2]);
  });

  it("come back after leaving in the middle of the response", async () => {
    const advance = fakeClock();
    const { send, text, replace, respond, requests } = await show(<Book />, { strict });
    await send(parts.first({ book: book(1) }));
    await replace(null);
    await advance(1000);
    await replace(<Book />);
    if (requests.length > 1) await respond({ book: book(1, { stock: 3, rating: 5 }) });
    else
      for (const payload of [parts.part(0, { stock: 3 }), parts.part(1, { rating: 5 }, false)])
        await send(payload);
    expect(text()).toBe("35");
  });

  it("show the next user's data after a reset", async () => {
    const logged = captureErrors();
    const { text, respond, store, requests } = await show(<Book />, { strict });
    await respond({ book: book(1, { stock: 3, rating: 5 }) });
    await step(() => store.reset());
    expect(text()).toBe("…");
    await respond({ book: book(2, { stock: 4, rating: 6 }) });
    expect([text(), requests.length, logged]).toEqual(["46", 2, []]);
  });
});

describe("a mounted fragment", () => {
  it("stays on screen through invalidation and eviction", async () => {
    const { text, respond, store } = await show(<Book />);
    await respond({ book: book(1, { stock: 3, rating: 5 }) });
    for (const change of [() => store.invalidate("Book"), () => store.evict(book(1))]) {
      await step(change);
      expect(text()).toBe("35");
      await respond({ book: book(1, { stock: 3, rating: 5 }) });
    }
  });

  it("stays on screen when a link inside it moves to a record that lacks its fields", async () => {
    const By = gql<any>`
      fragment By on Book {
        sequel {
          id
          title
        }
      }
    `;
    const Query = gql<any>`
      {
        book {
          id
          ...By
        }
      }
      ${By}
    `;
    const Sequel = ({ item }: any) => useFragment(By, item).sequel.title;
    const Parent = () => <Sequel item={useQuery(Query).data.book} />;
    const { text, respond, store, requests } = await show(<Parent />);
    await respond({ book: book(1, { sequel: book(2, { title: "a" }) }) });
    await step(() =>
      store.writeFragment("fragment L on Book { sequel { id } }", book(1), { sequel: book(3) }),
    );
    expect([text(), requests.length]).toEqual(["a", 2]);
    await respond({ book: book(1, { sequel: book(3, { title: "b" }) }) });
    expect(text()).toBe("b");
  });

  it("follows another entity with equal fields, and suspends for one that is pending", async () => {
    const Memoized = memo(StockCount, sameRefs);
    const First = () => (
      <Suspense fallback="?">
        <Memoized item={useQuery(Shelf).data.books[0]} />
      </Suspense>
    );
    const { text, respond, store } = await show(<First />);
    await respond({ books: [book(1, { stock: 3 }), book(2, { stock: 3 })] });
    const list = (id: number) =>
      step(() => store.writeQuery("{ books { id } }", { data: { books: [book(id)] } }));
    await list(2);
    await step(() => [2, 1].map((id) => store.writeFragment(Stock, book(id), { stock: id * 10 })));
    expect(text()).toBe("20");
    await list(3);
    expect(text()).toBe("?");
    await respond({ books: [book(3, { stock: 7 })] });
    expect(text()).toBe("7");
  });
});

describe("the ref", () => {
  const Many = ({ items }: any) => (
    <p>
      {JSON.stringify(
        useFragment(Stock, items, { select: (data: any) => [data].flat().map((each) => each?.stock) }),
      ) ?? "undefined"}
    </p>
  );

  it("may change between one, a list, an empty list, null and undefined", async () => {
    const tools = reading();
    const { books } = await tools.load(Shelf, {
      books: [book(1, { stock: 1 }), null, book(2, { stock: 2 })],
    });
    const { replace, text } = await show(null, { tools });
    for (const [items, shown] of [
      [null, "null"],
      [books[0], "[1]"],
      [books, "[1,null,2]"],
      [[], "[]"],
      [undefined, "undefined"],
      [[books[2], books[2]], "[2,2]"],
      [book(1), "[1]"],
    ]) {
      await replace(<Many items={items} />);
      expect(text()).toBe(shown);
    }
  });

  it("as a list, waits for every item", async () => {
    const All = () => <Many items={useQuery(Shelf).data.books} />;
    const { send, text } = await show(<All />);
    const rows = wire(
      "path",
      [0, 1].map((index) => ({ path: ["books", index] })),
    );
    await send(rows.first({ books: [book(1), book(2)] }));
    await send(rows.part(0, { stock: 1 }));
    expect(text()).toBe("…");
    await send(rows.part(1, { stock: 2 }));
    expect(text()).toBe("[1,2]");
  });

  it("as a list, suspends when it gains an entity that is pending", async () => {
    const All = () => <Many items={useQuery(Shelf).data.books} />;
    const { respond, text, store } = await show(<All />);
    await respond({ books: [book(1, { stock: 1 })] });
    await step(() => store.writeQuery("{ books { id } }", { data: { books: [book(1), book(2)] } }));
    expect(text()).toBe("…");
    await respond({ books: [book(1, { stock: 1 }), book(2, { stock: 2 })] });
    expect(text()).toBe("[1,2]");
  });

  it("as a list written anew in each render, gives the same data until an item changes", async () => {
    const tools = reading();
    const { books } = await tools.load(Shelf, { books: [book(1, { stock: 1 }), book(2, { stock: 2 })] });
    const seen: any[] = [];
    const Copy = () => (seen.push(useFragment(Stock, [...books])), null);
    const { replace } = await show(<Copy />, { tools });
    await replace(<Copy />);
    await step(() => tools.store.writeFragment(Stock, book(2), { stock: 9 }));
    expect(seen).toHaveLength(3);
    expect(seen[1]).toBe(seen[0]);
    expect(seen[2][0]).toBe(seen[0][0]);
    expect(seen[2][1].stock).toBe(9);
  });

  it("needs no provider", async () => {
    const { load, store } = reading();
    const { books } = await load(Shelf, { books: [book(1, { stock: 1 })] });
    const { container } = render(<StockCount item={books[0]} />);
    await step(() => store.writeFragment(Stock, book(1), { stock: 2 }));
    expect(container.textContent).toBe("2");
  });

  it("is an error when it lacks the fragment, which useFragmentState reports without throwing", async () => {
    captureErrors();
    const tools = reading();
    const data = await tools.load("{ book { id stock } }", { book: book(1, { stock: 1 }) });
    const State = () => useFragmentState(Stock, data.book).error?.code;
    const { text } = await show(
      <>
        <Boundary>
          <StockCount item={data.book} />
        </Boundary>
        <State />
      </>,
      { tools },
    );
    expect(text()).toBe("[DOCUMENT]DOCUMENT");
  });
});

it("gives each state through useFragmentState, in one render each", async () => {
  const seen: string[] = [];
  const State = ({ item }: any) => (seen.push(useFragmentState(Stock, item).status), null);
  const Parent = () => <State item={useQuery(Page).data.book} />;
  const { send, client, respond } = await show(<Parent />);
  await send(parts.first({ book: book(1) }));
  await send(parts.failure(0, errors));
  await send(parts.part(1, { rating: 5 }, false));
  await step(() => client.resetErrors());
  await respond({ book: book(1, { stock: 3, rating: 5 }) });
  expect(seen).toEqual(["pending", "failed", "pending", "ready"]);
});

it("throws a field error only with throwOnFieldError, and fetches again on a retry", async () => {
  captureErrors();
  function Both() {
    const { data } = useQuery(Page);
    return (
      <>
        <StockCount item={data.book} />
        <Boundary onReset={useClient().resetErrors}>
          <Suspense fallback="?">
            <StockCount item={data.book} throwOnFieldError />
          </Suspense>
        </Boundary>
      </>
    );
  }
  const { respond, text, retry, requests } = await show(<Both />);
  await respond({ book: book(1, { stock: null, rating: 5 }) }, { errors });
  expect(text()).toBe("[GRAPHQL]");
  await retry();
  expect(requests).toHaveLength(2);
  await respond({ book: book(1, { stock: 3, rating: 5 }) });
  expect(text()).toBe("33");
});
