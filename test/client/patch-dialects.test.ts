import { describe, expect, it } from "vitest";
import { book, reading, typed } from "../support/reading.ts";

async function answered(document: string, data: object, ...entries: object[]) {
  const { start, last } = reading();
  const result = await start(document);
  await last().send({ data, hasNext: true });
  for (const entry of entries) await last().send({ incremental: [entry], hasNext: true });
  await last().send({ hasNext: false });
  if (result.error) throw result.error;
  return result.value;
}

describe("graphql-ruby's patches inside incremental", () => {
  it.each([
    ["scalars", "{ list @stream }", [0, "", false]],
    ["JSON objects", "{ list @stream }", [{ a: 1 }, { b: 2 }]],
    ["lists", "{ list @stream }", [[1, 2], [], [3]]],
    ["objects and a null", "{ list @stream { id } }", [book("1"), null, book("2")]],
  ])("stream %s, one to a patch, in either order", async (_, document, list) => {
    const entries = list.map((data, index) => ({ path: ["list", index], data }));
    for (const order of [entries, entries.toReversed()])
      expect((await answered(document, { list: [] }, ...order)).data).toEqual({ list });
  });

  it("tell an item from a deferred fragment at the same position", async () => {
    const { data } = await answered(
      "{ books @stream { id ... @defer { title } } }",
      { books: [] },
      { path: ["books", 0], data: book("1") },
      { path: ["books", 0], data: { title: "Emma" } },
    );
    expect(data).toEqual({ books: [book("1", { title: "Emma" })] });
  });

  it.each([
    ["a scalar", "stock @defer", "stock"],
    ["an aliased scalar", "left: stock @defer", "left"],
    ["an object", "author @defer { id }", "author"],
  ])("make %s null when its patch has only errors, and go on", async (_, selection, key) => {
    const errors = [{ message: "Down", path: ["books", 0, key] }];
    const result = await answered(
      `{ books { id ${selection} title @defer } }`,
      { books: [book("1")] },
      { path: ["books", 0, key], errors },
      { path: ["books", 0, "title"], data: "Emma" },
    );
    expect(result).toMatchObject({ data: { books: [book("1", { [key]: null, title: "Emma" })] }, errors });
  });

  it("make a streamed item null when its patch has only errors", async () => {
    const errors = [{ message: "Down", path: ["books", 0] }];
    const result = await answered(
      "{ books @stream { id } }",
      { books: [] },
      { path: ["books", 0], errors },
      { path: ["books", 1], data: book("2") },
    );
    expect(result).toMatchObject({ data: { books: [null, book("2")] }, errors });
  });
});

describe("gqlgen's nulls in a first payload", () => {
  const Stock = "fragment Stock on Book { subtitle stock size { width depth } }";
  const Late = "fragment Late on Book { blurb }";
  const row = (id: string) =>
    book(id, { subtitle: null, stock: null, size: typed("Size")({ width: null, depth: 2 }), blurb: null });

  async function waiting(selection: string, fragments: string) {
    const tools = reading();
    const { current } = await tools.watch(`{ books { id ${selection} } } ${fragments}`);
    await tools.last().send({ data: { books: [row("1"), row("2")] }, hasNext: true });
    const states = (fragment: string) =>
      current().data.books.map((each: object) => tools.follow(fragment, each).current());
    return {
      send: tools.last().send,
      states,
      statuses: (fragment: string) => states(fragment).map(({ status }: any) => status),
    };
  }

  it("become true nulls, at any depth, when their own row's part arrives", async () => {
    const { send, states } = await waiting("...Stock @defer", Stock);
    await send({ incremental: [{ path: ["books", 1], data: { stock: null } }], hasNext: true });
    expect(states(Stock)).toMatchObject([
      { status: "pending" },
      { status: "ready", data: { subtitle: null, stock: null, size: { width: null, depth: 2 } } },
    ]);
  });

  it("go on waiting when the part that arrives has another label", async () => {
    const { send, statuses } = await waiting(
      '...Stock @defer(label: "s") ...Late @defer(label: "l")',
      `${Stock} ${Late}`,
    );
    await send({ incremental: [{ path: ["books", 0], label: "s", data: { stock: 1 } }], hasNext: true });
    expect([statuses(Stock), statuses(Late)]).toEqual([
      ["ready", "pending"],
      ["pending", "pending"],
    ]);
  });

  it("go on waiting when a part with no label has none of their fragment's fields", async () => {
    const { send, statuses } = await waiting("...Stock @defer ...Late @defer", `${Stock} ${Late}`);
    await send({ incremental: [{ path: ["books", 0], data: { blurb: "Wit" } }], hasNext: true });
    expect([statuses(Stock)[0], statuses(Late)[0]]).toEqual(["pending", "ready"]);
  });
});
