import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, reading, typed } from "../support/reading.ts";

const EDGE = "id cursor note node { id }";
const Holds = `{ holds(first: 2) @connection { edges { ${EDGE} } } }`;
const edge = (id: string, note = "") => typed("Hold")({ id: `hold ${id}`, cursor: id, note, node: book(id) });
const page = (ids: string, hasNextPage: boolean) => ({
  holds: typed("Holds")({
    edges: ids.split("").map((id) => edge(id)),
    pageInfo: typed("PageInfo")({ hasNextPage, endCursor: ids.at(-1) ?? null }),
  }),
});

describe.each([
  ["its own id", {}],
  ["its node", { identity: { Hold: ["node"] } }],
  ["nothing", { identity: { Hold: false } }],
])("an edge that is keyed by %s", (_, options) => {
  async function holds(ids = "ab") {
    const tools = reading(options);
    const { current } = await tools.watch(Holds, page(ids, !!ids));
    async function edit(action: string, id: string, note = "") {
      void tools.client.mutate(`mutation { hold { ${EDGE} } }`, {
        update: (store: any, data: any) => store.list(store.root, "holds")[action](data.hold),
      });
      await settle();
      await tools.last().respond({ hold: edge(id, note) });
    }
    const shown = () =>
      current()
        .data.holds.edges.map(({ node, note }: any) => node.id + note)
        .join();
    return { ...tools, current, edit, shown };
  }

  it.each([
    ["append", "ab", "a,b,x!"],
    ["prepend", "ab", "x!,a,b"],
    ["append", "", "x!"],
  ])("can be given to %s on %j, with its own fields", async (action, ids, expected) => {
    const { edit, shown, store, requests } = await holds(ids);
    await edit(action, "x", "!");
    store.gc();
    await settle();
    expect([shown(), requests.length]).toEqual([expected, 2]);
  });

  it("is not added twice, and can be removed", async () => {
    const { edit, shown } = await holds();
    await edit("append", "a");
    expect(shown()).toBe("a,b");
    await edit("remove", "a");
    expect(shown()).toBe("b");
  });

  it("moves to its place in the page that has it", async () => {
    const { edit, shown, client, current, last } = await holds();
    await edit("prepend", "x");
    void client.loadNext(current().data.holds);
    await settle();
    await last().respond(page("cxd", false));
    expect(shown()).toBe("a,b,c,x,d");
  });

  it("leaves with its node", async () => {
    const { edit, shown, store } = await holds();
    await edit("append", "x");
    for (const id of "ax") store.evict(book(id));
    expect(shown()).toBe("b");
  });
});
