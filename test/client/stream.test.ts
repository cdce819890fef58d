import { gql, keyOf } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, reading, typed } from "../support/reading.ts";

const Shelf = gql`
  {
    books @stream(initialCount: 1) {
      id
    }
  }
`;
const books = (ids: string) => ids.split("").map((id) => book(id));
const ids = (result: any) => result.data.books.map((each: any) => each?.id ?? "-").join("");

describe.each(["id", "path"])("@stream in the %s format", (format) => {
  const first = (items: unknown[]) => ({
    data: { books: items },
    ...(format === "id" && { pending: [{ id: "0", path: ["books"] }] }),
    hasNext: true,
  });
  const more = (index: number, items: unknown[], rest: object = {}) => ({
    incremental: [{ ...(format === "id" ? { id: "0" } : { path: ["books", index] }), items, ...rest }],
    hasNext: true,
  });
  const end = { ...(format === "id" && { completed: [{ id: "0" }] }), hasNext: false };

  it("adds items as they come, and keeps the earlier ones as they were", async () => {
    const { watch, last } = reading();
    const { seen } = await watch(Shelf);
    for (const payload of [first(books("a")), more(1, books("bc")), more(3, [null, book("a")]), end])
      await last().send(payload);
    expect(seen.map((each) => `${each.status} ${ids(each)}`)).toEqual([
      "partial a",
      "partial abc",
      "partial abc-a",
      "complete abc-a",
    ]);
    expect(seen.at(-1).data.books[0]).toBe(seen[0].data.books[0]);
  });

  it.each([
    ["a", "b", "ab"],
    ["", "", ""],
    ["a", "bcd", "abcd"],
    ["c", "ba", "cba"],
    ["x", "y", "xy"],
  ])("does not collapse a cached list while '%s' then '%s' arrive", async (head, tail, expected) => {
    const { watch, last } = reading();
    const { watcher, current } = await watch(Shelf, { books: books("abc") });
    void watcher.refetch();
    await settle();
    for (const payload of [
      first(books(head)),
      ...books(tail).map((each, index) => more(head.length + index, [each])),
    ]) {
      await last().send(payload);
      expect(ids(current()).length).toBeGreaterThanOrEqual(3);
      expect(new Set(ids(current())).size).toBe(ids(current()).length);
    }
    await last().send(end);
    expect(ids(current())).toBe(expected);
  });

  it("changes no data when a refetch streams the same list", async () => {
    const { watch, last } = reading();
    const { watcher, current, seen } = await watch(Shelf, { books: books("ab") });
    const { data } = current();
    void watcher.refetch();
    await settle();
    for (const payload of [first(books("a")), more(1, books("b")), end]) await last().send(payload);
    expect(seen.every((each) => each.data === data)).toBe(true);
  });

  it.each(["is open", "broke off", "failed", "was aborted"])(
    "does not answer a later query from a list whose stream %s",
    async (how) => {
      const { start, last } = reading();
      const controller = new AbortController();
      await start(Shelf, { signal: controller.signal });
      await last().send(first(books("a")));
      const errors = [{ message: "No", path: ["books", 1] }];
      if (how === "broke off") await last().fail();
      if (how === "was aborted") controller.abort();
      if (how === "failed")
        await last().send({
          ...(format === "id"
            ? { completed: [{ id: "0", errors }] }
            : { incremental: [{ path: ["books", 1], items: null, errors }] }),
          hasNext: false,
        });
      expect((await start("{ books { id } }")).settled).toBe(false);
      expect((await start(Shelf)).settled).toBe(false);
    },
  );

  it("answers a later query once the stream has ended", async () => {
    const { start, last } = reading();
    await start(Shelf);
    for (const payload of [first([]), more(0, books("ab")), end]) await last().send(payload);
    expect(ids((await start("{ books { id } }")).value)).toBe("ab");
  });

  it("streams scalars, lists and id-less objects", async () => {
    for (const [selection, items] of [
      ["", ["a", "a", null]],
      ["", [[1], [], [2]]],
      ["{ n }", [1, 1, 2].map((n) => typed("Tag")({ n }))],
    ] as const) {
      const { start, last } = reading();
      const result = await start(`{ books @stream ${selection} }`);
      for (const payload of [first([items[0]]), more(1, [items[1]]), more(2, [items[2]]), end])
        await last().send(payload);
      expect(result.value.data).toEqual({ books: items });
      if (selection) expect(new Set(result.value.data.books.map(keyOf)).size).toBe(3);
    }
  });

  it("writes none of a payload with a faulty item", async () => {
    const { watch, last } = reading();
    const { current } = await watch(Shelf);
    await last().send(first(books("a")));
    await last().send(more(1, [book("b"), { __typename: "Book" }]));
    expect([ids(current()), current().error.code]).toEqual(["a", "MISSING_DATA"]);
  });

  it("keeps the later query's list, and adds the earlier one's late items, when two streams interleave", async () => {
    const { watch, start, requests } = reading();
    const { current } = await watch(Shelf);
    await start(Shelf, { headers: { again: "1" }, fetchPolicy: "network-only" });
    const [older, newer] = requests;
    await older!.send(first(books("a")));
    await newer!.send(first(books("x")));
    await older!.send(more(1, books("b")));
    await newer!.send(more(1, books("y")));
    await newer!.send(end);
    await older!.send(more(2, books("c")));
    await older!.send(end);
    expect(ids(current())).toMatch(/^xyb?c$/);
  });
});

it.each([5, 2 ** 32, -1, 0.5])("refuses items at the index %j", async (index) => {
  const { watch, last } = reading();
  const { current } = await watch(Shelf);
  await last().respond({ books: books("a") }, { hasNext: true });
  await last().send({ incremental: [{ path: ["books", index], items: books("b") }], hasNext: false });
  expect([ids(current()), current().error?.code]).toEqual(["a", "PROTOCOL"]);
});
