import { asFragment, gql, keyOf } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { settle } from "../support/manual.ts";
import { wire } from "../support/parts.ts";
import { book, captureWarnings, outcome, reading, typed } from "../support/reading.ts";

const Stock = gql`
  fragment Stock on Book {
    stock
  }
`;
const Rating = gql`
  fragment Rating on Book {
    rating
  }
`;
const Page = gql`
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
const Shelf = gql`
  {
    books {
      id
      ...Stock @defer
    }
  }
  ${Stock}
`;
const state = (watched: { current(): any }) => watched.current().error?.code ?? watched.current().status;

describe.each(["id", "path", "flat"] as const)("@defer in the %s format", (format) => {
  const siblings = wire(format, [{ path: ["book"] }, { path: ["book"] }]);
  const rows = wire(format, [{ path: ["books", 0] }, { path: ["books", 1] }]);

  async function page(options?: object) {
    const tools = reading(options);
    const query = await tools.watch(Page);
    const promised = await tools.start(Page);
    const request = tools.last();
    await request.send(siblings.first({ book: book(1) }));
    const ref = query.current().data.book;
    const [stock, rating] = [tools.follow(Stock, ref), tools.follow(Rating, ref)];
    return {
      ...tools,
      query,
      promised,
      request,
      ref,
      stock,
      rating,
      states: () => [query, stock, rating].map(state),
    };
  }

  it("makes each fragment ready by itself, and leaves the parent's data alone", async () => {
    const { request, states, query, ref, rating, stock, promised } = await page();
    const { data } = query.current();
    expect(states()).toEqual(["partial", "pending", "pending"]);
    expect(asFragment(ref, Stock)).toBe(ref);
    await request.send(siblings.part(1, { rating: null }));
    expect([...states(), promised.settled]).toEqual(["partial", "pending", "ready", false]);
    await request.send(siblings.part(0, { stock: 0 }, false));
    expect(states()).toEqual(["complete", "ready", "ready"]);
    expect([stock.seen.length, rating.seen.length]).toEqual([1, 1]);
    expect(query.current().data).toBe(data);
    expect(promised.value.data).toBe(data);
  });

  it("fails only the unlabelled fragment whose part failed, at once", async () => {
    const onError = vi.fn();
    const { request, states, stock, promised } = await page({ onError });
    const errors = [{ message: "No stock", path: ["book", "stock"] }];
    await request.send(siblings.failure(0, errors));
    expect(states()).toEqual(["partial", "GRAPHQL", "pending"]);
    expect(stock.current().error.errors).toEqual(errors);
    await request.send(siblings.part(1, { rating: 5 }, false));
    expect(states()).toEqual(["complete", "GRAPHQL", "ready"]);
    expect(promised.value).toMatchObject({ status: "complete", data: { book: book(1) }, errors });
    expect(onError).toHaveBeenCalledTimes(1);
  });

  it("fails the labelled fragment when the error has no path", async () => {
    const { watch, last, follow } = reading();
    const query = await watch(gql`
      {
        book {
          id
          ...Stock @defer(label: "s")
          ...Rating @defer(label: "r")
        }
      }
      ${Stock}
      ${Rating}
    `);
    const labelled = wire(
      format,
      ["s", "r"].map((label) => ({ path: ["book"], label })),
    );
    await last().send(labelled.first({ book: book(1) }));
    await last().send(labelled.failure(1, [{ message: "No" }]));
    expect([Stock, Rating].map((each) => state(follow(each, query.current().data.book)))).toEqual([
      "pending",
      "GRAPHQL",
    ]);
  });

  it.each([
    ["ends without it", (request: any) => request.send({ hasNext: false }), "complete", "MISSING_DATA"],
    ["is cut short", (request: any) => request.end(), "PROTOCOL", "PROTOCOL"],
    ["breaks", (request: any) => request.fail(), "NETWORK", "NETWORK"],
    [
      "stops after only errors",
      (request: any) => request.send({ errors: [{ message: "Gone" }] }).then(request.end),
      "PROTOCOL",
      "PROTOCOL",
    ],
  ])("fails a waiting fragment when the response %s, and keeps what came", async (_, finish, whole, part) => {
    const { request, states, promised, requests, query } = await page();
    await request.send(siblings.part(0, { stock: 3 }));
    await finish(request);
    expect(states()).toEqual([whole, "ready", part]);
    expect(promised.error?.code ?? promised.value.status).toBe(whole);
    expect(query.current().data).toEqual({ book: book(1) });
    expect(requests).toHaveLength(1);
  });

  it("fetches a failed part again after resetErrors, once each time", async () => {
    const { request, states, client, requests, last } = await page();
    const errors = [{ message: "No", path: ["book", "stock"] }];
    await request.send(siblings.part(1, { rating: 5 }));
    await request.send(siblings.failure(0, errors, false));
    for (const [answer, expected] of [
      [siblings.failure(0, errors, false), "GRAPHQL"],
      [siblings.part(0, { stock: 1 }, false), "ready"],
    ]) {
      client.resetErrors();
      await settle();
      expect(states().slice(1)).toEqual(["pending", "ready"]);
      await last().send(siblings.first({ book: book(1) }));
      await last().send(siblings.part(1, { rating: 5 }));
      await last().send(answer);
      expect(states()).toEqual(["complete", expected, "ready"]);
    }
    expect(requests).toHaveLength(3);
  });

  it("retries a failed part when resetErrors comes while its response is still open", async () => {
    const { request, states, client, requests, last } = await page();
    await request.send(siblings.failure(0, [{ message: "No", path: ["book", "stock"] }]));
    client.resetErrors();
    await request.send(siblings.part(1, { rating: 5 }, false));
    expect([states()[1], requests.length]).toEqual(["pending", 2]);
    await last().respond({ book: book(1, { stock: 1, rating: 5 }) });
    expect(states()).toEqual(["complete", "ready", "ready"]);
  });

  it("is ready as soon as any query brings the fields", async () => {
    const { states, load } = await page();
    await load("{ other { id stock } }", { other: book(1, { stock: 1 }) });
    expect(states()).toEqual(["partial", "ready", "pending"]);
  });

  it("does not let a plain query take deferred fields as cached", async () => {
    const { start, store, requests } = await page();
    expect(store.readQuery("{ book { stock } }")).toBeUndefined();
    expect((await start("{ book { stock } }")).settled).toBe(false);
    expect(requests).toHaveLength(2);
  });

  it("waits for a field below a record that is already cached", async () => {
    const { load, watch, last, follow } = reading();
    const viewer = (fields: object) => typed("Viewer")({ me: book(1, fields) });
    await load("{ viewer { me { id name } } }", { viewer: viewer({ name: "Ann" }) });
    const Loans = gql`
      fragment Loans on Viewer {
        me {
          id
          loans
        }
      }
    `;
    const query = await watch(gql`
      {
        viewer {
          ...Loans @defer
        }
      }
      ${Loans}
    `);
    expect(query.current()).toMatchObject({ status: "partial", source: "cache", fetching: true });
    const loans = follow(Loans, query.current().data.viewer);
    const parts = wire(format, [{ path: ["viewer"] }]);
    await last().send(parts.first({ viewer: typed("Viewer")() }));
    expect([state(loans), loans.seen]).toEqual(["pending", []]);
    await last().send(parts.part(0, { me: book(1, { loans: 2 }) }, false));
    expect(loans.current().data).toEqual(viewer({ loans: 2 }));
  });

  it("resolves a path against its own response, though the list has changed", async () => {
    const { watch, last, store } = reading();
    await watch(Shelf);
    await last().send(rows.first({ books: [book(1), book(2)] }));
    store.writeQuery("{ books { id } }", { data: { books: [book(2), book(1)] } });
    await last().send(rows.part(0, { stock: 10 }));
    await last().send(rows.part(1, { stock: 20 }, false));
    expect(store.readQuery("{ books { id stock } }").books).toEqual([
      book(2, { stock: 20 }),
      book(1, { stock: 10 }),
    ]);
  });

  it("fails one row and not its neighbour", async () => {
    const { watch, last, follow } = reading();
    const query = await watch(Shelf);
    await last().send(rows.first({ books: [book(1), book(2)] }));
    await last().send(rows.failure(1, [{ message: "No", path: ["books", 1, "stock"] }]));
    expect(query.current().data.books.map((each: object) => state(follow(Stock, each)))).toEqual([
      "pending",
      "GRAPHQL",
    ]);
  });

  it("keeps what arrived when aborted, and fetches the rest next time", async () => {
    const { start, last, store, requests } = reading();
    const controller = new AbortController();
    const result = await start(Page, { signal: controller.signal });
    await last().send(siblings.first({ book: book(1) }));
    await last().send(siblings.part(0, { stock: 3 }));
    controller.abort();
    const again = await start(Page);
    expect(result.error.code).toBe("ABORTED");
    expect(store.readFragment(Stock, book(1)).stock).toBe(3);
    expect([again.settled, requests.length]).toEqual([false, 2]);
  });

  it("leaves an inline fragment's fields absent until they arrive, at the root too", async () => {
    const { watch, last } = reading();
    const query = await watch(
      "{ a ... @defer { b } book { id size { width } ... @defer { size { height } } } }",
    );
    const parts = wire(format, [{ path: [] }, { path: ["book"] }]);
    const sized = (fields: object) => book(1, { size: typed("Size")(fields) });
    await last().send(parts.first({ a: 1, book: sized({ width: 1 }) }));
    expect(query.current().data).toStrictEqual({ a: 1, book: sized({ width: 1 }) });
    await last().send(parts.part(0, { b: null }));
    await last().send(parts.part(1, { size: { height: 2 } }, false));
    expect(query.current().data).toStrictEqual({ a: 1, b: null, book: sized({ width: 1, height: 2 }) });
  });

  it("makes an outer fragment ready before the one it defers, and fails the inner with the outer", async () => {
    const { watch, last, follow } = reading();
    const Outer = gql`
      fragment Outer on Book {
        rating
        ...Stock @defer
      }
      ${Stock}
    `;
    const query = await watch(gql`
      {
        books {
          id
          ...Outer @defer
        }
      }
      ${Outer}
    `);
    await last().send(rows.first({ books: [book(1), book(2)] }));
    const outers = query.current().data.books.map((each: object) => follow(Outer, each));
    await last().send(rows.part(0, { rating: 1 }));
    await last().send(rows.failure(1, [{ message: "No", path: ["books", 1, "rating"] }]));
    expect([...outers, follow(Stock, outers[0].current().data)].map(state)).toEqual([
      "ready",
      "GRAPHQL",
      "pending",
    ]);
  });

  it("gives a mutation's deferred fields to watchers as they come, and resolves after the last", async () => {
    const { client, watch, last } = reading();
    const query = await watch("{ book { id title stock } }", { book: book(1, { title: "a", stock: 1 }) });
    const result = outcome(client.mutate("mutation { edit { id title ... @defer { stock } } }"));
    await settle();
    const parts = wire(format, [{ path: ["edit"] }]);
    await last().send(parts.first({ edit: book(1, { title: "b" }) }));
    expect([query.current().data.book.title, result.settled]).toEqual(["b", false]);
    await last().send(parts.part(0, { stock: 2 }, false));
    expect([query.current().data.book.stock, result.value.data.edit.stock]).toEqual([2, 2]);
  });

  it("stores a null that an error caused in a part with that error", async () => {
    const { request, stock } = await page();
    const errors = [{ message: "No", path: ["book", "stock"] }];
    const payload: any = siblings.part(0, { stock: null });
    (payload.incremental?.[0] ?? payload).errors = errors;
    await request.send(payload);
    expect(stock.current()).toMatchObject({ status: "ready", data: { stock: null }, errors });
  });
});

it.each([
  ["a server that ignores it", "@defer", {}],
  ["if: false", "@defer(if: false)", {}],
  ["a variable that is false", "@defer(if: $late)", {}],
  ["incremental: false", "@defer", { incremental: false }],
])("takes one whole result under %s", async (_, directive, options) => {
  const { load, follow } = reading(options);
  const data = await load(
    gql(`query ($late: Boolean = false) { book { id ...Stock ${directive} } }`, Stock),
    { book: book(1, { stock: 1 }) },
  );
  expect(follow(Stock, data.book).current().data.stock).toBe(1);
});

it("defers when the variable of `if` is left out", async () => {
  const { watch, last } = reading();
  const query = await watch(gql`
    query ($late: Boolean) {
      book {
        id
        ...Stock @defer(if: $late)
      }
    }
    ${Stock}
  `);
  await last().respond({ book: book(1) }, { hasNext: true });
  expect(state(query)).toBe("partial");
});

it("keeps an object's key when its id is selected only under @defer", async () => {
  const { watch, last } = reading();
  const query = await watch("{ book { title ... @defer { id stock } } }");
  expect(last().query!.split("...")[0] + last().query!.split(/stock[^}]*}/)[1]!).toMatch(/\bid\b/);
  await last().respond({ book: book(1, { title: "a" }) }, { hasNext: true });
  const key = keyOf(query.current().data.book);
  await last().send({ incremental: [{ path: ["book"], data: { id: 1, stock: 1 } }], hasNext: false });
  expect(keyOf(query.current().data.book)).toBe(key);
  expect(query.current().data.book).toEqual(book(1, { title: "a", stock: 1 }));
});

it("fails a waiting fragment, or fetches for it, when its query's caller aborts", async () => {
  const { client, last, follow, store, requests } = reading();
  const stop = client.watch(Page).subscribe(() => {});
  await settle();
  await last().respond({ book: book(1) }, { hasNext: true });
  const stock = follow(Stock, client.watch(Page).getSnapshot().data!.book as object);
  stop();
  await settle();
  await requests
    .findLast((each) => !each.signal.aborted)
    ?.send({ incremental: [{ path: ["book"], data: { stock: 1 } }], hasNext: false });
  expect(state(stock)).toBe("ready");
  expect(store.readFragment(Stock, book(1)).stock).toBe(1);
});

it("keeps an object's key when a remembered @identity field is selected only under @defer", async () => {
  captureWarnings();
  const { load, watch, last } = reading();
  await load("{ other { isbn @identity } }", { other: typed("Book")({ isbn: "y" }) });
  const query = await watch("{ book { title ... @defer { isbn } } }");
  await last().respond({ book: typed("Book")({ title: "a" }) }, { hasNext: true });
  const key = keyOf(query.current().data.book);
  await last().send({ incremental: [{ path: ["book"], data: { isbn: "x" } }], hasNext: false });
  expect(query.current().data.book).toMatchObject({ title: "a", isbn: "x" });
  expect(keyOf(query.current().data.book)).toBe(key);
});

it("fails a fragment in a mutation's result whose part failed, and never sends the mutation again", async () => {
  const { client, last, follow, requests } = reading();
  const result = outcome(
    client.mutate(gql`
      mutation {
        edit {
          id
          ...Stock @defer
        }
      }
      ${Stock}
    `),
  );
  await settle();
  const parts = wire("id", [{ path: ["edit"] }]);
  await last().send(parts.first({ edit: book(1) }));
  await last().send(parts.failure(0, [{ message: "No", path: ["edit", "stock"] }], false));
  const stock = follow(Stock, result.value.data.edit);
  expect(state(stock)).toBe("GRAPHQL");
  client.resetErrors();
  await settle();
  expect([stock.current().status, requests.length]).toEqual(["failed", 1]);
});
