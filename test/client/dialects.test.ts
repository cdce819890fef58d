import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, reading, typed } from "../support/reading.ts";

const Stock = gql`
  fragment Stock on Book {
    stock
    price
  }
`;
const Page = gql`
  {
    book {
      id
      ...Stock @defer(label: "s")
    }
  }
  ${Stock}
`;
const whole = { __typename: "Book", stock: 3, price: 9 };
const path = ["book"];

/** Sends the payloads, and gives the fragment's status after each. */
async function play(payloads: object[], document: any = Page) {
  const tools = reading();
  const query = await tools.watch(document);
  const statuses: string[] = [];
  let stock: ReturnType<typeof tools.follow> | undefined;
  for (const payload of payloads) {
    await tools.last().send(payload);
    stock ??= tools.follow(Stock, query.current().data.book);
    statuses.push(stock.current().status);
  }
  return { ...tools, statuses, result: query.current(), stock: stock!.current() };
}

describe("a deferred fragment", () => {
  const first = { data: { book: book(1) }, hasNext: true };
  const pending = [{ id: "0", path, label: "s" }];

  it.each<[string, object[], string]>([
    [
      "graphql-ruby's field paths",
      [
        first,
        { path: ["book", "stock"], data: 3, hasNext: true },
        { path: ["book", "price"], data: 9, hasNext: false },
      ],
      "pending pending ready",
    ],
    [
      "graphql-ruby's field paths in `incremental`",
      [
        first,
        {
          incremental: [
            { path: ["book", "stock"], data: 3 },
            { path: ["book", "price"], data: 9 },
          ],
          hasNext: false,
        },
      ],
      "pending ready",
    ],
    [
      "gqlgen's placeholders",
      [
        { data: { book: book(1, { stock: null, price: null }) }, hasNext: true },
        { incremental: [{ path, label: "s", data: { stock: 3, price: 9 }, hasNext: false }], hasNext: false },
      ],
      "pending ready",
    ],
    [
      "gqlgen's placeholder beside a field it did not defer",
      [
        { data: { book: book(1, { stock: null, price: 9 }) }, hasNext: true },
        { incremental: [{ path, label: "s", data: { stock: 3 }, hasNext: true }], hasNext: true },
        { hasNext: false },
      ],
      "pending ready ready",
    ],
    [
      "Hot Chocolate's part in the first payload",
      [{ ...first, incremental: [{ path, label: "s", data: whole }] }, { hasNext: false }],
      "ready ready",
    ],
    [
      "Hot Chocolate's whole response in one payload",
      [
        {
          ...first,
          pending,
          incremental: [{ id: "0", data: whole }],
          completed: [{ id: "0" }],
          hasNext: false,
        },
      ],
      "ready",
    ],
    [
      "Hot Chocolate declining to defer",
      [{ data: { book: book(1, whole) }, hasNext: true }, { hasNext: false }],
      "ready ready",
    ],
    [
      "Hot Chocolate's numeric ids",
      [
        { ...first, pending: [{ id: 0, path }] },
        { incremental: [{ id: 0, data: whole }], completed: [{ id: 0 }], hasNext: false },
      ],
      "pending ready",
    ],
    [
      "Strawberry's ids with paths and nulls",
      [
        { ...first, pending: [{ id: "0", path, label: null }], extensions: null, errors: null },
        {
          incremental: [
            { id: "0", path, label: null, subPath: null, data: whole, errors: null, extensions: null },
          ],
          completed: [{ id: "0", errors: null }],
          pending: null,
          extensions: null,
          hasNext: false,
        },
      ],
      "pending ready",
    ],
    [
      "Apollo Router's payloads without parts",
      [
        first,
        { hasNext: true },
        { incremental: [], hasNext: true },
        { incremental: [{ path, data: whole }], hasNext: true },
        { hasNext: false },
      ],
      "pending pending pending ready ready",
    ],
    [
      "a heartbeat",
      [first, {}, { incremental: [{ path, data: whole }], hasNext: false }],
      "pending pending ready",
    ],
    [
      "Yoga's pieces under one label",
      [
        { ...first, pending: [...pending, { id: "1", path, label: "s" }] },
        { incremental: [{ id: "0", data: { stock: 3 } }], completed: [{ id: "0" }], hasNext: true },
        { incremental: [{ id: "1", data: { price: 9 } }], completed: [{ id: "1" }], hasNext: false },
      ],
      "pending pending ready",
    ],
  ])("arrives through %s", async (_, payloads, expected) => {
    const { statuses, result, stock } = await play(payloads);
    expect(statuses.join(" ")).toBe(expected);
    expect(result).toMatchObject({ status: "complete", errors: [] });
    expect(result.extensions).toBeUndefined();
    expect(stock.data).toEqual(whole);
  });
});

describe("gqlgen's placeholders", () => {
  const first = { data: { book: book(1, { stock: null, price: null }) }, hasNext: true };

  it("do not overwrite cached values", async () => {
    const { watch, start, last } = reading();
    const plain = await watch("{ book { id stock price } }", { book: book(1, whole) });
    await start(Page, { fetchPolicy: "network-only" });
    await last().send(first);
    await last().send({
      incremental: [{ path, label: "s", data: { stock: 4, price: null } }],
      hasNext: false,
    });
    expect(plain.seen.map(({ data }) => [data.book.stock, data.book.price])).toEqual([
      [3, 9],
      [4, null],
    ]);
  });

  it("are not taken as data when the part fails", async () => {
    const failed = {
      incremental: [{ path, label: "s", data: null, errors: [{ message: "No", path: ["book", "stock"] }] }],
      hasNext: false,
    };
    const { statuses, store } = await play([first, failed]);
    expect(statuses).toEqual(["pending", "failed"]);
    expect(store.readFragment("fragment P on Book { price }", book(1))).toBeUndefined();
  });

  it("are not taken as data when the response breaks", async () => {
    const { last, store } = await play([first]);
    await last().fail();
    expect(store.readFragment(Stock, book(1))).toBeUndefined();
  });

  it("are real nulls when no part follows for them", async () => {
    const { stock } = await play([first, { hasNext: false }]);
    expect(stock).toMatchObject({ status: "ready", data: { stock: null, price: null } });
  });

  it("leave alone a null that is also selected outside the @defer", async () => {
    const { result } = await play(
      [first],
      gql`
        {
          book {
            id
            stock
            ...Stock @defer
          }
        }
        ${Stock}
      `,
    );
    expect(result.data.book).toEqual(book(1, { stock: null }));
  });

  it("need no entry for a fragment that overlaps another", async () => {
    const document = gql`
      {
        book {
          id
          ... @defer(label: "all") {
            stock
            price
          }
          ...Stock @defer(label: "s")
        }
      }
      ${Stock}
    `;
    const parts = {
      incremental: [
        { path, label: "s", data: {} },
        { path, label: "all", data: whole },
      ],
      hasNext: true,
    };
    expect((await play([first, parts], document)).statuses).toEqual(["pending", "ready"]);
  });
});

describe("graphql-ruby's field paths", () => {
  it.each([
    ["an object", "author { id name }", typed("Author")({ id: 1, name: "Ann" })],
    ["a list", "author { id }", [book(2)]],
    ["a null", "author { id }", null],
    ["a JSON scalar", "author", { id: 1 }],
    ["false", "author", false],
  ])("carry %s", async (_, selection, data) => {
    const { start, last } = reading();
    const result = await start(`{ book { id ... @defer { ${selection} } } }`);
    await last().respond({ book: book(1) }, { hasNext: true });
    await last().send({ path: ["book", "author"], data, hasNext: false });
    expect(result.value.data).toEqual({ book: book(1, { author: data }) });
  });

  it("answer a @defer on the field itself", async () => {
    const { watch, last } = reading();
    const { current } = await watch("{ book { id stock @defer } }");
    await last().respond({ book: book(1) }, { hasNext: true });
    expect(current()).toMatchObject({ status: "partial", data: { book: book(1) } });
    await last().send({ path: ["book", "stock"], data: 3, hasNext: false });
    expect(current()).toMatchObject({ status: "complete", data: { book: book(1, { stock: 3 }) } });
  });

  it("stream one item at a time", async () => {
    const { start, last } = reading();
    const result = await start("{ books @stream { id } }");
    await last().respond({ books: [] }, { hasNext: true });
    for (const index of [0, 1])
      await last().send({ path: ["books", index], data: book(index), hasNext: !index });
    expect(result.value.data).toEqual({ books: [book(0), book(1)] });
  });
});

describe("a stray part", () => {
  it.each([
    ["__proto__", { path: ["__proto__"], data: { polluted: 1 } }],
    ["constructor", { path: ["book", "constructor", "prototype"], data: { polluted: 1 } }],
    ["an unknown id", { id: "__proto__", data: { polluted: 1 } }],
    ["a path that is not a list", { path: "book", data: { polluted: 1 } }],
    ["nothing", null],
  ])("at %s changes nothing, and leaves nothing waiting", async (_, entry) => {
    const { result, stock } = await play([
      { data: { book: book(1) }, hasNext: true },
      { incremental: [entry], hasNext: false },
    ]);
    await settle();
    expect(({} as any).polluted).toBeUndefined();
    expect(result).toMatchObject({ data: { book: book(1) }, fetching: false });
    expect(["MISSING_DATA", "PROTOCOL"]).toContain(stock.error.code);
  });
});

it("takes an inner part that comes before the outer one that creates its object", async () => {
  const { start, last } = reading();
  const result = await start("{ ... @defer { book { id ... @defer { stock } } } }");
  await last().respond({}, { hasNext: true });
  await last().send({
    incremental: [
      { path, data: { stock: 1 } },
      { path: [], data: { book: book(1) } },
    ],
    hasNext: false,
  });
  expect(result.value.data).toEqual({ book: book(1, { stock: 1 }) });
});

it("keeps the extensions of every payload", async () => {
  const { result } = await play([
    { data: { book: book(1) }, extensions: { trace: 1 }, hasNext: true },
    { incremental: [{ path, data: whole }], extensions: { cost: 2 }, hasNext: false },
  ]);
  expect(result.extensions).toEqual({ trace: 1, cost: 2 });
});
