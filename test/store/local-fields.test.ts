import { gql, toInput } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, failureOf, reading, typed } from "../support/reading.ts";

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
