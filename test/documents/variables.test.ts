import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book, failureOf, reading, typed } from "../support/reading.ts";

describe("arguments", () => {
  const Count = gql`
    query ($f: Filter) {
      count(filter: $f)
    }
  `;

  it.each([
    [
      { unread: true, shelf: 3 },
      { shelf: 3, unread: true },
    ],
    [{ or: [{ a: 1, b: { c: 1, d: 2 } }] }, { or: [{ b: { d: 2, c: 1 }, a: 1 }] }],
    [{ a: 1, b: undefined }, { a: 1 }],
    [Object.assign(Object.create(null), { b: 1, a: 2 }), { a: 2, b: 1 }],
    [{ at: new Date(5) }, { at: new Date(5) }],
  ])("finds %j cached as %j", async (first, second) => {
    const { load, start, requests } = reading();
    await load(Count, { count: 1 }, { f: first });
    expect((await start(Count, { variables: { f: second } })).value).toMatchObject({
      data: { count: 1 },
      source: "cache",
    });
    expect(requests).toHaveLength(1);
  });

  it.each([
    [
      [1, 2],
      [2, 1],
    ],
    [1, "1"],
    [null, undefined],
    [{ a: null }, {}],
    ["null", null],
    [{ a: '1,"b":2' }, { a: "1", b: 2 }],
    [new Date(1), new Date(2)],
    [JSON.parse('{"__proto__":1}'), JSON.parse('{"__proto__":2}')],
  ])("keeps %j apart from %j", async (first, second) => {
    const { load, store } = reading();
    await load(Count, { count: 1 }, { f: first });
    expect(store.readQuery(Count, { variables: { f: second } })).toBeUndefined();
  });

  it("stores a field the same way for literals, variables, defaults and aliases", async () => {
    const { load, store } = reading();
    await load(`{ count(a: 1, b: {x: RED, y: ["s"]}) }`, { count: 9 });
    expect(store.readQuery(`{ n: count(b: {y: ["s"], x: RED}, a: 1) }`)).toEqual({ n: 9 });
    const Mixed = `query ($a: Int = 1, $x: Color, $no: Int) { count(b: {y: ["s"], x: $x, z: $no}, a: $a, c: $no) }`;
    expect(store.readQuery(Mixed, { variables: { x: "RED" } })).toEqual({ count: 9 });
  });

  it("keeps one field under two aliases and arguments apart, also when aliases swap names", async () => {
    const { load, store } = reading();
    await load(`{ a: b, b: a, one: f(n: 1), two: f(n: 2) }`, { a: "B", b: "A", one: 1, two: 2 });
    expect(store.readQuery(`{ a b f(n: 2) }`)).toEqual({ a: "A", b: "B", f: 2 });
  });

  it("is not affected by later changes to the caller's variables", async () => {
    const { start, last, store } = reading();
    const f = { shelf: 1 };
    await start(Count, { variables: { f } });
    f.shelf = 2;
    await last().respond({ count: 1 });
    expect(store.readQuery(Count, { variables: { f: { shelf: 1 } } })).toEqual({ count: 1 });
    expect(store.readQuery(Count, { variables: { f } })).toBeUndefined();
  });

  it.each([
    ["a BigInt", () => 1n],
    ["a cycle", () => ((self: any) => (self.self = self))({})],
  ])("refuses %s as a variable", async (_, make) => {
    const error = await failureOf(() => reading().client.query(Count, { variables: { f: make() } }));
    expect(["DOCUMENT", "LIMIT"]).toContain(error.code);
  });

  it("takes 0, false and an empty string for required variables, but not null", async () => {
    const { sent } = reading();
    const Required = `query ($a: Int!, $b: Boolean!, $constructor: String!) { f(a: $a, b: $b, c: $constructor) }`;
    const given = { a: 0, b: false, constructor: "" };
    expect((await sent(Required, { ...given, extra: 1 })).variables).toEqual(given);
    expect((await failureOf(() => sent(Required, { ...given, a: null }))).message).toContain("$a");
    expect((await failureOf(() => sent(Required, { a: 0, b: false }))).message).toContain("$constructor");
  });
});

describe("@include and @skip", () => {
  it("applies a default to an undefined variable, with one cache entry for every spelling", async () => {
    const { load, start, requests } = reading();
    const Query = gql`
      query ($full: Boolean = false) {
        book {
          id
          text @include(if: $full)
        }
      }
    `;
    const data = await load(Query, { book: book("1") }, { full: undefined });
    for (const variables of [undefined, {}, { full: false }]) {
      expect((await start(Query, { variables })).value.data).toBe(data);
    }
    expect(requests).toHaveLength(1);
  });

  it.each([
    "...Details @include(if: $more)",
    "... @include(if: $more) { pages }",
    "... on Book @include(if: $more) { ...Details }",
    "...Details @include(if: $more) @defer",
    "pages @include(if: $more) @skip(if: false)",
  ])("is complete without `%s`, and a miss once it is included", async (selection) => {
    const { load, start, requests } = reading();
    const Query = `query ($more: Boolean!) { book { id ${selection} } } fragment Details on Book { pages }`;
    expect(await load(Query, { book: book("1") }, { more: false })).toEqual({ book: book("1") });
    expect((await start(Query, { variables: { more: false } })).value.status).toBe("complete");
    expect((await start(Query, { variables: { more: true } })).settled).toBe(false);
    expect(requests).toHaveLength(2);
  });

  it("lets @skip win over @include, and keeps a field that another selection includes", async () => {
    const Query = `{ a @skip(if: true) @include(if: true) b @skip(if: true) b }`;
    expect(await reading().load(Query, { b: 1 })).toEqual({ b: 1 });
  });

  it("gives complete, empty data when every root field is skipped", async () => {
    const { start, requests } = reading();
    const result = await start(`query ($no: Boolean = true) { a @skip(if: $no) }`);
    await requests[0]?.respond({});
    expect(result.value.status).toBe("complete");
    expect(result.value.data).toEqual({});
  });

  it("merges only the included selections of a field", async () => {
    const Query = `query ($x: Boolean!) { me { a } me @include(if: $x) { b } ... { me { c } } }`;
    const me = typed("User");
    const { load } = reading();
    expect(await load(Query, { me: me({ a: 1, c: 3 }) }, { x: false })).toEqual({ me: me({ a: 1, c: 3 }) });
    const all = { me: me({ a: 1, b: 2, c: 3 }) };
    expect(await load(Query, all, { x: true })).toEqual(all);
  });
});
