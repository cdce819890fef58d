import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { book, reading } from "../support/reading.ts";

describe("errors beside data that lacks the failed field", () => {
  const errors = [{ message: "Not yours", extensions: { code: "FORBIDDEN" } }];

  it.each([
    ["a query with empty data", "{ book { id } }", {}],
    ["a query with one root field of two", "{ hours book { id } }", { hours: 8 }],
    ["a query with an object that lacks a field", "{ book { id title } }", { book: book("1") }],
    ["a mutation with empty data", "mutation { lend { id } }", {}],
  ])("reach the caller of %s, and onError", async (_, document, data) => {
    const reported: any[] = [];
    const { client, last } = reading({ onError: (error: unknown) => reported.push(error) });
    const send: any = document.startsWith("mutation") ? client.mutate : client.query;
    const failure = send(document).catch((error: unknown) => error);
    await settle();
    await last().respond(data, { errors });
    expect((await failure).errors).toEqual(errors);
    expect(reported).toEqual([await failure]);
  });

  it("reach a subscription's reader", async () => {
    const { client, last } = reading();
    const watcher = client.subscribe("subscription { lent { id } }");
    const stop = watcher.subscribe(() => {});
    await settle();
    await last().respond({}, { errors });
    const result = watcher.getSnapshot();
    stop();
    expect(result.error?.errors ?? result.errors).toEqual(errors);
  });

  it("leave a watcher the data that it had", async () => {
    const { watch, last } = reading();
    const { watcher, current } = await watch("{ hours }", { hours: 8 });
    void watcher.refetch();
    await settle();
    await last().respond({}, { errors });
    expect(current()).toMatchObject({ data: { hours: 8 }, error: { code: "GRAPHQL", errors } });
  });
});

describe.each([
  ["no path", {}],
  ["a null path", { path: null }],
  ["an empty path", { path: [] }],
])("an error with %s", (_, path) => {
  const errors = [{ message: "Timed out", ...path }];

  it.each([
    ["a root field", "{ hours }", { hours: null }],
    ["a nested field", "{ book { id title } }", { book: book("1", { title: null }) }],
    ["an item", "{ books { id } }", { books: [book("1"), null] }],
    ["an item of a list of scalars", "{ sizes }", { sizes: [1, null] }],
  ])("keeps the null in %s from being served as good, also after a snapshot", async (_, document, data) => {
    const { start, last, store, requests } = reading();
    const first = await start(document);
    await last().respond(data, { errors });
    expect(first.value).toMatchObject({ data, errors: [{ message: "Timed out" }] });
    const next = reading();
    next.store.restore(JSON.parse(JSON.stringify(store.extract())));
    await Promise.all([start(document), next.start(document)]);
    expect([requests.length, next.requests.length]).toEqual([2, 1]);
  });

  it("leaves the fields that have values cached", async () => {
    const { start, last } = reading();
    await start("{ hours book { id title } }");
    await last().respond({ hours: null, book: book("1", { title: "Emma" }) }, { errors });
    expect((await start("{ book { id title } }")).value).toMatchObject({ source: "cache", errors: [] });
  });

  it("is reported once for several nulls, and goes when they are mended", async () => {
    const { watch, last } = reading();
    const { watcher, current } = await watch("{ hours days }");
    await last().respond({ hours: null, days: null }, { errors });
    expect(current().errors).toHaveLength(1);
    void watcher.refetch();
    await settle();
    await last().respond({ hours: 8, days: null });
    expect(current().errors).toEqual([]);
  });

  it("marks the nulls of a deferred part, and not those that came before", async () => {
    const { start, last, requests } = reading();
    await start("{ days ... @defer { hours } }");
    await last().send({ data: { days: null }, pending: [{ id: "0", path: [] }], hasNext: true });
    await last().send({
      incremental: [{ id: "0", data: { hours: null }, errors }],
      completed: [{ id: "0" }],
      hasNext: false,
    });
    await start("{ days }");
    expect(requests).toHaveLength(1);
    await start("{ hours }");
    expect(requests).toHaveLength(2);
  });

  it("marks a null that a mutation writes", async () => {
    const { client, load, start, last, requests } = reading();
    await load("{ book { id title } }", { book: book("1", { title: "Emma" }) });
    void client.mutate("mutation { lend { id title } }");
    await settle();
    await last().respond({ lend: book("1", { title: null }) }, { errors });
    await start("{ book { id title } }");
    expect(requests).toHaveLength(3);
  });
});

describe("a path whose positions are strings", () => {
  const Title = "fragment Title on Book { title }";
  const messages = ({ errors }: any) => errors.map(({ message }: any) => message);

  it("leads to one row's fragment in a list of lists, and to no other", async () => {
    const { start, last, follow } = reading();
    const result = await start(`{ rows { id ...Title } } ${Title}`);
    const rows = [[book("1", { title: null })], [book("2", { title: null }), book("3", { title: null })]];
    await last().respond({ rows }, { errors: [{ message: "Torn", path: ["rows", "1", "0", "title"] }] });
    const states = result.value.data.rows.flat().map((row: object) => messages(follow(Title, row).current()));
    expect(states).toEqual([[], ["Torn"], []]);
  });

  it("spares a reader who does not select the field that nulled a row", async () => {
    const { watch, start, last } = reading();
    const { current } = await watch("{ books { id } }", { books: [book("1"), book("2")] });
    await start("{ books { id title } }");
    await last().respond(
      { books: [book("1", { title: "Emma" }), null] },
      { errors: [{ message: "Torn", path: ["books", "1", "title"] }] },
    );
    expect(current()).toMatchObject({ data: { books: [book("1"), book("2")] }, errors: [] });
  });

  it("places deferred parts and streamed items", async () => {
    const { start, last } = reading();
    const result = await start("{ books @stream { id ... @defer { title } } }");
    await last().send({ data: { books: [book("1")] }, hasNext: true });
    await last().send({ incremental: [{ path: ["books", "1"], items: [book("2")] }], hasNext: true });
    const incremental = ["1", "0"].map((index) => ({ path: ["books", index], data: { title: `T${index}` } }));
    await last().send({ incremental, hasNext: false });
    expect(result.value.data.books).toEqual([book("1", { title: "T0" }), book("2", { title: "T1" })]);
  });
});
