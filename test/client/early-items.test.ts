import { describe, expect, it } from "vitest";
import { book, reading } from "../support/reading.ts";

const Books = "{ books @stream { id } }";
const ids = (data: any) => data.books.map((each: any) => each?.id ?? "-").join("");
const entry = (index: number, letters: string) => ({
  path: ["books", index],
  items: letters.split("").map((id) => book(id)),
});

describe.each([
  ["inside incremental", (body: object, hasNext = true) => ({ incremental: [body], hasNext })],
  ["at the top of a payload", (body: object, hasNext = true) => ({ ...body, hasNext })],
])("streamed items that come early, %s,", (_, payload) => {
  async function streaming(document = Books) {
    const tools = reading();
    const { current } = await tools.watch(document);
    const { send } = tools.last();
    await send({ data: { books: [book("a")] }, hasNext: true });
    return { ...tools, current, send, shown: () => ids(current().data) };
  }

  it.each([
    [
      [3, 2, 1],
      ["a", "a", "abcd"],
    ],
    [
      [2, 1, 3],
      ["a", "abc", "abcd"],
    ],
    [
      [1, 3, 2],
      ["ab", "ab", "abcd"],
    ],
  ])("wait for those before them, in the order %j", async (order, expected) => {
    const { send, shown, current } = await streaming();
    const steps = [];
    for (const index of order) {
      await send(payload(entry(index, "abcd"[index]!)));
      steps.push(shown());
    }
    await send({ hasNext: false });
    expect([steps, current().status]).toEqual([expected, "complete"]);
  });

  it("may be batches, with a null among them", async () => {
    const { send, shown, current } = await streaming();
    const errors = [{ message: "Lost", path: ["books", 4] }];
    await send(payload({ path: ["books", 3], items: [book("d"), null, book("f")], errors }));
    await send(payload(entry(1, "bc"), false));
    expect([shown(), current().errors]).toEqual(["abcd-f", errors]);
  });

  it("keep a deferred part that came for them meanwhile", async () => {
    const { send, current } = await streaming("{ books @stream { id ... @defer { title } } }");
    await send(payload(entry(2, "c")));
    await send(payload({ path: ["books", 2], data: { title: "C" } }));
    await send(payload(entry(1, "b")));
    await send(payload({ path: ["books", 0], data: { title: "A" } }));
    await send(payload({ path: ["books", 1], data: { title: "B" } }, false));
    expect(
      current()
        .data.books.map(({ title }: any) => title)
        .join(""),
    ).toBe("ABC");
  });

  it("take their places though the list was edited and collected meanwhile", async () => {
    const { send, shown, store } = await streaming();
    await send(payload(entry(2, "c")));
    store.list(store.root, "books").prepend(book("x"));
    store.evict(book("a"));
    store.gc();
    await send(payload(entry(1, "b"), false));
    expect(shown()).toBe("xbc");
  });

  it.each(["with the items", "in a payload of its own"])(
    "fail with PROTOCOL if a gap is left when the end comes %s",
    async (when) => {
      const { send, shown, current, start, requests } = await streaming();
      await send(payload(entry(1, "b")));
      await send(payload(entry(3, "d"), when !== "with the items"));
      if (when !== "with the items") await send({ hasNext: false });
      expect(current().error?.code).toBe("PROTOCOL");
      expect(shown()).toMatch(/^ab?$/);
      await start(Books);
      expect(requests).toHaveLength(2);
    },
  );

  it("wait in each list apart", async () => {
    const { watch, last } = reading();
    const { current } = await watch("{ shelves { id sizes @stream } }");
    const shelves = ["s", "t"].map((id) => ({ __typename: "Shelf", id, sizes: [] }));
    await last().send({ data: { shelves }, hasNext: true });
    for (const [shelf, index] of [
      [0, 1],
      [1, 0],
      [1, 2],
    ] as const)
      await last().send(payload({ path: ["shelves", shelf, "sizes", index], items: [index] }));
    expect(current().data.shelves.map(({ sizes }: any) => sizes)).toEqual([[], [0]]);
  });
});
