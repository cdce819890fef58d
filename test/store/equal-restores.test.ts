import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, reading, typed } from "../support/reading.ts";

const note = (text: string, more = {}) => typed("Note")({ text, ...more });

describe.each([
  ["items", "{ notes { text } }", { notes: [note("a"), note("b")] }],
  ["equal items", "{ notes { text } }", { notes: [note("a"), null, note("a")] }],
  ["a list of lists", "{ notes { text } }", { notes: [[note("a")], [], [note("b"), note("c")]] }],
  ["items of items", "{ notes { text replies { text } } }", { notes: [note("a", { replies: [note("b")] })] }],
  ["items of an entity", "{ book { id notes { text } } }", { book: book("1", { notes: [note("a")] }) }],
  ["items that hold JSON", "{ notes { text marks } }", { notes: [note("a", { marks: [{ link: 1 }] })] }],
])("restoring the same %s without ids", (_, document, data) => {
  it.each(["its own", "another client's"])("from %s snapshot tells no reader", async (whose) => {
    const [here, there] = [reading(), reading()];
    const { current, seen } = await here.watch(document, data);
    await there.load("{ shelf { id } }", { shelf: typed("Shelf")({ id: "s" }) });
    await there.load(document, data);
    const before = [current().data, seen.length];
    here.store.restore(JSON.parse(JSON.stringify((whose === "its own" ? here : there).store.extract())));
    await settle();
    expect(current().data).toBe(before[0]);
    expect([seen.length, here.requests.length]).toEqual([before[1], 1]);
  });
});

it("gives an id-less item that a snapshot changes none of the fields of the one that it replaces", async () => {
  const [here, there] = [reading(), reading()];
  await here.load("{ notes { text author } }", { notes: [note("a", { author: "Ann" })] });
  await there.load("{ notes { text } }", { notes: [note("b")] });
  here.store.restore(there.store.extract());
  expect(here.store.readQuery("{ notes { text } }")).toEqual({ notes: [note("b")] });
  expect(here.store.readQuery("{ notes { text author } }")).toBeUndefined();
});
