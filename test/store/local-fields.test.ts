import { gql, keyOf, toInput } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, captureWarnings, failureOf, reading, typed } from "../support/reading.ts";

const Selected = gql("fragment Selected on Book { selected @client }");
const Books = gql("query Books { books { id title selected @client } }");
const books = { books: [book("1", { title: "Emma" }), book("2", { title: "Kim" })] };
const flags = (data: any) => data.books.map((each: any) => each.selected);

describe("a @client field", () => {
  it("is not sent, and neither is a variable that only it uses", async () => {
    const { sent } = reading();
    const { query, variables } = await sent("query ($tab: Int) { books { id open(tab: $tab) @client } }", {
      tab: 1,
    });
    expect(query).toBe("query { books { id __typename } }");
    expect(variables).toEqual({});
  });

  it("leaves a valid text where a fragment has nothing else", async () => {
    const { sent } = reading();
    const { query } = await sent(gql("{ books { id ...Selected } }", Selected));
    expect(query).toContain("fragment Selected on Book { __typename }");
  });

  it("reads as null, or as its initial value, until it is written", async () => {
    expect(flags(await reading().load(Books, books))).toEqual([null, null]);
    const { watch, store } = reading({ fields: { "Book.selected": { initial: false } } });
    const { current, seen } = await watch(Books, books);
    expect(flags(current().data)).toEqual([false, false]);
    const before = seen.length;
    store.writeFragment(Selected, book("2"), { selected: true });
    expect(flags(current().data)).toEqual([false, true]);
    expect(seen.length).toBe(before + 1);
  });

  it("is left alone by a response, even one that has the key", async () => {
    const { load, store } = reading();
    await load(Books, books);
    store.writeFragment(Selected, book("1"), { selected: true });
    const again = await load(Books, { books: [book("1", { title: "Emma!", selected: false })] });
    expect(again.books).toEqual([book("1", { title: "Emma!", selected: true })]);
  });

  it("survives a refetch on an object with no identity", async () => {
    const { load, store } = reading();
    const Tags = "{ tags { name open @client } }";
    const tag = (name: string) => typed("Tag")({ name });
    const { tags } = await load(Tags, { tags: [tag("a")] });
    store.writeFragment("fragment Open on Tag { open @client }", tags[0], { open: true });
    const again = await load(Tags, { tags: [tag("a"), tag("b")] });
    expect(again.tags.map((each: any) => each.open)).toEqual([true, null]);
  });

  it("is in a mutation's own result, and follows an optimistic change and its rollback", async () => {
    const { watch, store, client, last, mutate } = reading();
    const { current } = await watch(Books, books);
    store.writeFragment(Selected, book("1"), { selected: true });
    const data = await mutate("mutation { save { id selected @client } }", { save: book("1") });
    expect(data.save.selected).toBe(true);

    const optimistic = () => store.writeFragment(Selected, book("1"), { selected: false });
    const call = failureOf(() => client.mutate("mutation { clear }", { optimistic }));
    await settle();
    expect(flags(current().data)).toEqual([false, null]);
    await last().fail();
    await call;
    expect(flags(current().data)).toEqual([true, null]);
  });

  it("goes into a snapshot, and out with a reset", async () => {
    const first = reading();
    await first.load(Books, books);
    first.store.writeFragment(Selected, book("1"), { selected: true });
    const second = reading();
    second.store.restore(JSON.parse(JSON.stringify(first.store.extract())));
    expect(flags(second.store.readQuery(Books))).toEqual([true, null]);
    second.store.reset();
    expect(flags(await second.load(Books, books))).toEqual([null, null]);
  });

  it("does not hold up a deferred fragment, or count as a part that never came", async () => {
    const { watch, last, follow } = reading();
    const Row = gql("fragment Row on Book { title selected @client }");
    const { current } = await watch(gql("{ book { id ...Row @defer } }", Row));
    await last().send({ data: { book: book("1") }, hasNext: true });
    const row = follow(Row, current().data.book);
    await last().send({ incremental: [{ path: ["book"], data: { title: "Emma" } }], hasNext: false });
    expect(row.current().data).toMatchObject({ title: "Emma", selected: null });
    expect(current()).toMatchObject({ status: "complete", error: undefined });
  });

  it("links to a record, follows it, and reads as null once that is evicted", async () => {
    const { watch, load, store, requests } = reading();
    const Open = "{ open @client { id title } }";
    const { books: rows } = await load(Books, books);
    const { current } = await watch(Open);
    expect(current().data).toEqual({ open: null });
    store.writeQuery(Open, { data: { open: rows[1] } });
    store.writeFragment("fragment T on Book { title }", book("2"), { title: "Kim!" });
    expect(current().data.open.title).toBe("Kim!");
    store.evict(book("2"));
    await settle();
    expect(current().data).toEqual({ open: null });
    expect(requests).toHaveLength(1);
  });

  it("needs no request under any policy, if the query has nothing else", async () => {
    const { client, requests } = reading({ fields: { "Query.theme": { initial: "dark" } }, maxAge: 0 });
    const { data } = await client.query("{ theme @client }", { fetchPolicy: "network-only" });
    expect(data).toEqual({ theme: "dark" });
    expect(requests).toEqual([]);
  });
});

describe("local state", () => {
  const Cart = gql("query Cart { cart @client { id title } }");
  const fields = { "Query.cart": { initial: [] } };
  const ids = (rows: any[]) => rows.map(({ id }) => id);

  it("takes a list edit while it is still its initial value", async () => {
    const { watch, load, store } = reading({ fields });
    const { current } = await watch(Cart);
    store.list(store.root, "cart").append((await load(Books, books)).books[1]);
    expect(current().data.cart).toEqual([book("2", { title: "Kim" })]);
  });

  it("outlasts its readers, with what it leads to, until it is unlinked", async () => {
    const { load, store } = reading({ gc: { keep: 0 } });
    const Draft = gql("{ draft(to: 1) @client }");
    const Full = gql("{ cart @client { id author { name } } }");
    const first = book("1", { author: typed("Author")({ name: "Jane" }) });
    await load("{ books { id author { name } } }", { books: [first, { ...first, id: "2" }] });
    store.writeQuery("{ cart @client { id } }", { data: { cart: [book("1")] } });
    store.writeQuery(Draft, { data: { draft: "Dear" } });
    store.gc();
    expect([store.readQuery(Full), store.readQuery(Draft)]).toEqual([{ cart: [first] }, { draft: "Dear" }]);
    const Id = gql("fragment Id on Book { id }");
    expect(store.readFragment(Id, book("2"))).toBeUndefined();
    store.list(store.root, "cart").remove(book("1"));
    store.gc();
    expect(store.readFragment(Id, book("1"))).toBeUndefined();
  });

  it("from a snapshot waits for its first reader, if it has an initial value", () => {
    const cart = [book("1", { title: "Emma" })];
    const first = reading().store;
    first.writeQuery(Cart, { data: { cart } });
    const { store } = reading({ fields, gc: { keep: 0 } });
    store.restore(first.extract());
    store.gc();
    expect(store.readQuery(Cart)).toEqual({ cart });
  });

  it.each(["a field on it", "a link to it", "a list with it"])(
    "follows an optimistic row to its real id: %s",
    async (use) => {
      const { watch, store, client, requests } = reading({ fields });
      const { current } = await watch(Books, books);
      const Open = gql("{ open @client { id title } }");
      const [open, cart] = [await watch(Open), await watch(Cart)];
      const call = client.mutate("mutation { add { id title } }", {
        optimistic: { add: book("temporary", { title: "New?" }) },
        update: (_: unknown, data: any) => store.list(store.root, "books").prepend(data.add),
      });
      await settle();
      const [row] = current().data.books;
      if (use === "a field on it") store.writeFragment(Selected, row, { selected: true });
      else if (use === "a link to it") store.writeQuery(Open, { data: { open: row } });
      else store.list(store.root, "cart").append(row);
      const real = book("3", { title: "New" });
      await requests[1]!.respond({ add: real });
      await call;
      expect(keyOf(current().data.books[0])).toBe(keyOf(row));
      expect(flags(current().data)[0]).toBe(use === "a field on it" || null);
      expect(open.current().data.open).toEqual(use === "a link to it" ? real : null);
      expect(cart.current().data.cart).toEqual(use === "a list with it" ? [real] : []);
    },
  );

  it("reads an initial value that is no ref as null, and says so", async () => {
    const warnings = captureWarnings();
    const { watch, store } = reading({ fields: { "Query.form": { initial: { step: 1 } } } });
    const { current } = await watch("{ form @client { step } }");
    store.gc();
    expect(current().data).toEqual({ form: null });
    expect(warnings).toEqual([expect.stringContaining("`initial` of Query.form is no ref")]);
  });

  it("warns of a linked object that lacks fields, whether its reader comes before or after", async () => {
    const warnings = captureWarnings();
    const { watch, store, client } = reading({ fields });
    const { current } = await watch(Cart);
    store.list(store.root, "cart").append(book("1"));
    await settle();
    expect(ids(current().data.cart)).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining("lacks Book.title (for Cart)")]);
    await client.query("{ cart @client { year } }");
    expect(warnings[1]).toContain("Query.cart leads to an object that lacks");
  });
});

describe("toInput", () => {
  it("copies a result deeply, without __typename", async () => {
    const when = new Date(0);
    const { book: result } = await reading().load("{ book { id tags { name } } }", {
      book: book("1", { tags: [typed("Tag")({ name: "a" }), null] }),
    });
    const input = toInput({ result, when });
    expect(input).toEqual({ result: { id: "1", tags: [{ name: "a" }, null] }, when });
    expect(input.when).toBe(when);
    input.result.tags.pop();
    expect(result.tags).toHaveLength(2);
  });

  it("refuses a value that contains itself", async () => {
    const loop: any = {};
    loop.self = loop;
    expect((await failureOf(() => toInput(loop))).code).toBe("LIMIT");
  });
});
