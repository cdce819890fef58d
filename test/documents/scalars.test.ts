import { buildSchema } from "graphql";
import { gql } from "tessera-graphql/core";
import type { SchemaModule } from "tessera-graphql/core";
import { fixture } from "tessera-graphql/testing";
import { describe, expect, it } from "vitest";
import { book, captureWarnings, failureOf, reading } from "../support/reading.ts";

const schema: SchemaModule = {
  version: 1,
  roots: { query: "Query", mutation: "Mutation" },
  keys: {},
  possibleTypes: {},
  fields: {
    Query: { book: "Book" },
    Book: { loan: "Span", loans: "Span", pair: "Pair", pairs: "Pair" },
    Loan: { due: "Day", pair: "Pair", pairs: "Pair", renewals: "Loan" },
  },
  lists: { Book: { loans: 2, pairs: 1 }, Loan: { pairs: 1 } },
};
const scalars = {
  Day: { parse: (time: number) => new Date(time), serialize: (date: Date) => date.getTime() },
  Span: {
    parse: ([from, to]: number[]) => ({ from, to }),
    serialize: ({ from, to }: { from: number; to: number }) => [from, to],
  },
  // An array in results, and a string in JSON.
  Pair: { parse: (text: string) => text.split("-"), serialize: (pair: string[]) => pair.join("-") },
  Tags: { parse: (tags: string[]) => new Set(tags), serialize: (tags: Set<string>) => [...tags] },
  Sorted: { parse: (items: number[]) => items, serialize: (items: number[]) => items.sort((a, b) => a - b) },
};
const span = { from: 1, to: 2 };

async function sentAs(type: string, value: unknown, module = schema): Promise<unknown> {
  const { sent } = reading({ schema: module, scalars });
  return (await sent(`query ($v: ${type}) { f(v: $v) }`, { v: value })).variables.v;
}

describe("a scalar that is an array on one side", () => {
  const Loans = "{ book { id loan loans pair pairs } }";
  const json = { loan: [1, 2], loans: [[[1, 2], null], null], pair: "a-b", pairs: ["a-b"] };
  const parsed = { loan: span, loans: [[span, null], null], pair: ["a", "b"], pairs: [["a", "b"]] };

  it("is parsed whole, inside however many lists its field has", async () => {
    const data = await reading({ schema, scalars }).load(Loans, { book: book("1", json) });
    expect(data).toEqual({ book: book("1", parsed) });
  });

  it("is written whole", () => {
    const { store } = reading({ schema, scalars });
    store.writeQuery(Loans, { data: { book: book("1", parsed) } });
    expect(store.readQuery(Loans)).toEqual({ book: book("1", parsed) });
  });

  it.each([
    ["with", buildSchema("scalar Pair type Book { id: ID pair: Pair pairs: [Pair] } type Query { b: Book }")],
    ["without", undefined],
  ])("is taken whole by a fixture %s a schema", (_, executable) => {
    const { client, store } = reading({ schema, scalars });
    const Pairs = gql("fragment Pairs on Book { id pair pairs }");
    const data = { id: "1", pair: parsed.pair, pairs: parsed.pairs };
    expect(store.readFragment(Pairs, fixture(Pairs, data, { client, schema: executable }))).toMatchObject(
      data,
    );
  });

  it.each<[string, unknown, unknown]>([
    ["Span", span, [1, 2]],
    ["Pair!", ["a", "b"], "a-b"],
    ["[[Pair!]]!", [[["a", "b"]], null], [["a-b"], null]],
    ["[Span]", span, [[1, 2]]],
    ["[Day]", new Date(5), 5],
    ["Tags", new Set(["a"]), ["a"]],
    ["[Loan]", [{ pair: ["a", "b"], pairs: [["c", "d"]] }], [{ pair: "a-b", pairs: ["c-d"] }]],
  ])("is serialized whole in a variable of type %s", async (type, value, expected) => {
    expect(await sentAs(type, value)).toEqual(expected);
  });

  it("is still taken for a list with a module that does not count lists", async () => {
    const old = { ...schema, lists: undefined };
    expect(await sentAs("Day", [new Date(1), new Date(2)], old)).toEqual([1, 2]);
    const { load } = reading({ schema: old, scalars });
    const data = await load("{ book { id pair } }", { book: book("1", { pair: ["a-b"] }) });
    expect(data.book.pair).toEqual([["a", "b"]]);
  });
});

describe("a scalar in a variable", () => {
  const Lend = "mutation Lend($loan: Loan) { lend(loan: $loan) }";
  const refusalOf = (loan: unknown) =>
    failureOf(() => reading({ schema, scalars }).client.mutate(Lend, { variables: { loan } }));

  class Loan {
    due = new Date(5);
    renewals: Loan[] = [];
  }

  it("is serialized inside class instances", async () => {
    const loan = Object.assign(new Loan(), { renewals: [new Loan()] });
    expect(await sentAs("Loan", loan)).toEqual({ due: 5, renewals: [{ due: 5, renewals: [] }] });
  });

  it("is left to an instance that has toJSON", async () => {
    expect(await sentAs("Loan", Object.assign(new Loan(), { toJSON: () => ({ due: 7 }) }))).toEqual({
      due: 7,
    });
  });

  it("is not changed by its serializer", async () => {
    const items = [2, 1];
    expect(await sentAs("Sorted", items)).toEqual([1, 2]);
    expect(items).toEqual([2, 1]);
  });

  it("is named when its serializer throws", async () => {
    const error = await refusalOf({ renewals: [{ due: new Date(1) }, { due: 5 }] });
    expect(error).toMatchObject({ code: "DOCUMENT", cause: expect.any(TypeError) });
    expect(error.message).toContain("Lend cannot serialize $loan.renewals[1].due:");
  });

  it("is refused in a mutation when it is an invalid date, and only warns in a query", async () => {
    const warnings = captureWarnings();
    expect((await refusalOf({ due: new Date("soon") })).message).toContain("$loan.due");
    expect(JSON.stringify(await sentAs("Day", new Date("soon")))).toBe("null");
    expect(warnings).toEqual([expect.stringContaining("$v, which is an invalid date")]);
  });

  it("meets the limit on nesting in an input that contains itself", async () => {
    const loan = new Loan();
    loan.renewals.push(loan);
    expect((await refusalOf(loan)).code).toBe("LIMIT");
  });
});
