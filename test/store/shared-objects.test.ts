import { keyOf } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, reading, typed } from "../support/reading.ts";

const [Viewer, Loan, Query, Receipt, Reader] = ["Viewer", "Loan", "Query", "Receipt", "Reader"].map(
  typed,
) as [any, any, any, any, any];

function reopened(store: any, options: object) {
  const next = reading(options);
  next.store.restore(JSON.parse(JSON.stringify(store.extract())));
  return next;
}

describe("a singleton", () => {
  const options = { identity: { Viewer: [] } };
  const Fines = "{ viewer { fines } }";

  it("is one object wherever it appears, whatever id it has", async () => {
    const { watch, load } = reading(options);
    const { current } = await watch(Fines, { viewer: Viewer({ fines: 1 }) });
    const { book: found } = await load("{ book { id reader { id fines } } }", {
      book: book("1", { reader: Viewer({ id: "v", fines: 2 }) }),
    });
    expect(current().data.viewer.fines).toBe(2);
    expect(keyOf(found.reader)).toBe(keyOf(current().data.viewer));
  });

  it("is named by its __typename alone, in writes and invalidations", async () => {
    const { watch, store, requests } = reading(options);
    const { current } = await watch(Fines, { viewer: Viewer({ fines: 1 }) });
    store.writeFragment("fragment F on Viewer { fines }", Viewer(), { fines: 5 });
    expect(current().data.viewer.fines).toBe(5);
    store.invalidate(Viewer());
    await settle();
    expect(requests).toHaveLength(2);
  });

  it("takes an optimistic value, and keeps the answer against an older query", async () => {
    const { watch, client, requests } = reading(options);
    const { current, watcher } = await watch(Fines, { viewer: Viewer({ fines: 9 }) });
    void watcher.refetch();
    await settle();
    void client.mutate("mutation { pay { viewer { fines } } }", {
      optimistic: { pay: Receipt({ viewer: Viewer({ fines: 0 }) }) },
    });
    await settle();
    expect(current().data.viewer.fines).toBe(0);
    await requests[2]!.respond({ pay: Receipt({ viewer: Viewer({ fines: 1 }) }) });
    await requests[1]!.respond({ viewer: Viewer({ fines: 9 }) });
    expect(current().data.viewer.fines).toBe(1);
  });

  it("is still one after a snapshot", async () => {
    const first = reading(options);
    await first.load(Fines, { viewer: Viewer({ fines: 1 }) });
    const { mutate, store } = reopened(first.store, options);
    await mutate("mutation { pay { fines } }", { pay: Viewer({ fines: 0 }) });
    expect(store.readQuery(Fines).viewer.fines).toBe(0);
  });

  it("is fetched again after an eviction", async () => {
    const { watch, store, last } = reading(options);
    const { current } = await watch(Fines, { viewer: Viewer({ fines: 1 }) });
    store.evict(Viewer());
    await settle();
    await last().respond({ viewer: Viewer({ fines: 4 }) });
    expect(current().data.viewer.fines).toBe(4);
  });
});

describe("a key that is an object", () => {
  const options = { identity: { Loan: ["book", "reader"], Reader: ["card"], Renewal: ["loan", "number"] } };
  const LOAN = "due book { id } reader { card }";
  const Loans = `{ loans { ${LOAN} } }`;
  const loan = (id: string, card: number, due: string) =>
    Loan({ due, book: book(id), reader: Reader({ card }) });
  const dues = (data: any) => data.loans.map(({ due }: any) => due).join();
  const loans = [loan("1", 7, "May"), loan("1", 8, "June"), loan("2", 7, "July")];

  it("goes by the identity of each such object, under any alias", async () => {
    const { watch, mutate } = reading(options);
    const { current } = await watch(Loans, { loans });
    await mutate("mutation { renew { due what: book { key: id title } reader { card } } }", {
      renew: Loan({
        due: "Never",
        what: typed("Book")({ key: "1", title: "Emma" }),
        reader: Reader({ card: 8 }),
      }),
    });
    expect(dues(current().data)).toBe("May,Never,July");
  });

  it("tells apart objects of two types with one id", async () => {
    const film = Loan({ due: "June", book: typed("Film")({ id: "1" }), reader: Reader({ card: 7 }) });
    expect(dues(await reading(options).load(Loans, { loans: [loans[0], film] }))).toBe("May,June");
  });

  it.each([
    ["null", null],
    ["without an identity", typed("Book")({ id: null })],
  ])("joins nothing when it is %s", async (_, key) => {
    const rows = ["May", "June"].map((due) => Loan({ due, book: key, reader: Reader({ card: 7 }) }));
    expect(dues(await reading(options).load(Loans, { loans: rows }))).toBe("May,June");
  });

  it("may itself be keyed by objects", async () => {
    const { watch, mutate } = reading(options);
    const renewal = (fee: number) => typed("Renewal")({ number: 1, fee, loan: loans[0] });
    const { current } = await watch(`{ renewal { number fee loan { ${LOAN} } } }`, { renewal: renewal(1) });
    await mutate(`mutation { waive { number fee loan { ${LOAN} } } }`, { waive: renewal(0) });
    expect(current().data.renewal.fee).toBe(0);
  });

  it("works in a ref written by hand, and in one from a result", async () => {
    const { watch, store } = reading(options);
    const { current } = await watch(Loans, { loans });
    store.writeFragment(
      "fragment F on Loan { due }",
      Loan({ book: book("2"), reader: Reader({ card: 7 }) }),
      { due: "Now" },
    );
    const { book: first, reader } = current().data.loans[0];
    store.evict(Loan({ book: first, reader }));
    expect(dues(current().data)).toBe("June,Now");
  });

  it("lets writeFragment make the object, with its key readable", () => {
    const { store } = reading(options);
    const ref = Loan({ book: book("2"), reader: Reader({ card: 7 }) });
    store.writeFragment("fragment F on Loan { due }", ref, { due: "July" });
    expect(store.readFragment(`fragment G on Loan { ${LOAN} }`, ref)).toEqual(loans[2]);
  });

  it("joins its object when the key comes in a deferred part", async () => {
    const { watch, start, last } = reading(options);
    const { current } = await watch(Loans, { loans });
    await start("{ latest { due reader { card } ... @defer { book { id } } } }");
    await last().send({
      data: { latest: Loan({ due: "Soon", reader: Reader({ card: 7 }) }) },
      hasNext: true,
    });
    await last().send({ incremental: [{ path: ["latest"], data: { book: book("2") } }], hasNext: false });
    expect(dues(current().data)).toBe("May,June,Soon");
  });

  it("finds the same object after a snapshot and a collection", async () => {
    const first = reading(options);
    await first.load(Loans, { loans });
    const { watch, mutate, store } = reopened(first.store, options);
    const { current } = await watch(Loans);
    store.gc();
    await mutate(`mutation { renew { ${LOAN} } }`, { renew: loan("2", 7, "Never") });
    expect(dues(current().data)).toBe("May,June,Never");
  });

  it("leaves one row when its object's temporary id is replaced", async () => {
    const { watch, client, last } = reading(options);
    const { current } = await watch(Loans, { loans: [] });
    void client.mutate(`mutation { lend { ${LOAN} } }`, {
      optimistic: { lend: loan("temp", 7, "Soon") },
      update: (store: any, data: any) => store.list(store.root, "loans").append(data.lend),
    });
    await settle();
    expect(dues(current().data)).toBe("Soon");
    await last().respond({ lend: loan("5", 7, "May") });
    expect(current().data.loans).toEqual([loan("5", 7, "May")]);
  });
});

describe("an object of the query root's type", () => {
  const Stock = '{ stock(shelf: "a") books { id } }';
  const Shelve = 'mutation { shelve { query { stock(shelf: "a") books { id } } } }';
  const stock = (count: number) => ({
    stock: count,
    books: ["1", "2"].slice(0, count).map((id) => book(id)),
  });
  const shelved = (count: number, type = Query) => ({ shelve: Receipt({ query: type(stock(count)) }) });

  it("writes the root's fields and lists, and is in the mutation's result", async () => {
    const { watch, mutate } = reading();
    const { current } = await watch(Stock, stock(1));
    expect(await mutate(Shelve, shelved(2))).toEqual(shelved(2));
    expect(current().data).toEqual(stock(2));
  });

  it("goes by the root's name in the schema module", async () => {
    const schema = { version: 1, roots: { query: "Root" }, keys: {}, possibleTypes: {}, fields: {} };
    const { watch, mutate } = reading({ schema });
    const { current } = await watch(Stock, stock(1));
    await mutate(Shelve, shelved(0));
    expect(current().data).toEqual(stock(1));
    await mutate(Shelve, shelved(2, typed("Root")));
    expect(current().data).toEqual(stock(2));
  });

  it("goes by the root's name once a response has told it", async () => {
    const { watch, mutate } = reading();
    const { current } = await watch('{ __typename stock(shelf: "a") }', typed("Root")({ stock: 1 }));
    expect(await mutate(Shelve, shelved(2, typed("Root")))).toEqual(shelved(2, typed("Root")));
    expect(current().data).toEqual({ __typename: "Root", stock: 2 });
    const Spread = 'mutation { shelve { query { ... on Root { stock(shelf: "a") } } } }';
    const spread = { shelve: Receipt({ query: typed("Root")({ stock: 3 }) }) };
    expect([await mutate(Spread, spread), current().data.stock]).toEqual([spread, 3]);
  });

  it("keeps the name that it was told through a reset", async () => {
    const { load, watch, mutate, store } = reading();
    await load("{ __typename }", typed("Root")({}));
    store.reset();
    const { current } = await watch(Stock, stock(1));
    await mutate(Shelve, shelved(2, typed("Root")));
    expect(current().data).toEqual(stock(2));
  });

  it("is an ordinary object if it is a Query, and the root has another name", async () => {
    const { load, store } = reading();
    const Saved = "{ __typename name saved { id name } }";
    const saved = [Query({ id: "1", name: "a" }), Query({ id: "2", name: "b" })];
    await load(Saved, typed("Root")({ name: "root", saved }));
    expect(store.readQuery(Saved)).toEqual({ __typename: "Root", name: "root", saved });
  });

  it.each([[false], [["stock"]]])("is not the root when its identity is %j", async (identity) => {
    const { watch, mutate } = reading({ identity: { Query: identity } });
    const { current } = await watch(Stock, stock(1));
    expect(await mutate(Shelve, shelved(2))).toEqual(shelved(2));
    expect(current().data).toEqual(stock(1));
  });

  it("can be written optimistically and rolled back", async () => {
    const { watch, client, last } = reading();
    const { current } = await watch(Stock, stock(1));
    client.mutate(Shelve, { optimistic: shelved(2) }).catch(() => {});
    await settle();
    expect(current().data).toEqual(stock(2));
    await last().fail();
    expect(current().data).toEqual(stock(1));
  });

  it("outranks a query that was sent earlier", async () => {
    const { watch, mutate, requests } = reading();
    const { current } = await watch(Stock);
    await mutate(Shelve, shelved(2));
    await requests[0]!.respond(stock(1));
    expect(current().data).toEqual(stock(2));
  });

  it("may be nested in a query, in itself, and in a snapshot", async () => {
    const first = reading();
    const Nested = "{ self { self { hours } } }";
    const data = { self: Query({ self: Query({ hours: 8 }) }) };
    expect(await first.load(Nested, data)).toEqual(data);
    const { store } = reopened(first.store, {});
    expect([store.readQuery("{ hours }"), store.readQuery(Nested)]).toEqual([{ hours: 8 }, data]);
  });

  it("leaves the root's other fields when an error nulls it", async () => {
    const { watch, client, last } = reading();
    const { current } = await watch(Stock, stock(1));
    void client.mutate(Shelve);
    await settle();
    await last().respond(
      { shelve: Receipt({ query: null }) },
      { errors: [{ message: "Down", path: ["shelve", "query", "stock"] }] },
    );
    expect(current()).toMatchObject({ data: stock(1), errors: [] });
  });
});
