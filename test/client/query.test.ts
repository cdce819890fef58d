import { gql } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { settle } from "../support/manual.ts";
import { book, failureOf, reading, typed } from "../support/reading.ts";

const Query = gql`
  query Title {
    book {
      id
      title
    }
  }
`;
const titled = (title: string) => ({ book: book("1", { title }) });

describe("fetch policies", () => {
  it("cache-first fetches once, and answers a narrower query too", async () => {
    const { start, last, requests } = reading();
    const first = await start(Query);
    await last().respond(titled("a"), { extensions: { cost: 1 } });
    expect(first.value).toEqual({
      data: titled("a"),
      status: "complete",
      source: "network",
      fetching: false,
      errors: [],
      error: undefined,
      extensions: { cost: 1 },
    });
    expect((await start("{ book { title } }")).value).toMatchObject({
      data: { book: { title: "a" } },
      source: "cache",
    });
    expect(requests).toHaveLength(1);
  });

  it("cache-and-network shows the cache, then the response", async () => {
    const { load, watch, last } = reading();
    await load(Query, titled("a"));
    const { current } = await watch(Query, undefined, { fetchPolicy: "cache-and-network" });
    expect(current()).toMatchObject({ data: titled("a"), source: "cache", fetching: true });
    await last().respond(titled("b"));
    expect(current()).toMatchObject({
      data: titled("b"),
      source: "network",
      fetching: false,
      status: "complete",
    });
  });

  it("network-only shows nothing before its response, then follows the store", async () => {
    const { load, watch, last, store } = reading();
    await load(Query, titled("a"));
    const { current } = await watch(Query, undefined, { fetchPolicy: "network-only" });
    store.writeQuery("{ other }", { data: { other: 1 } });
    expect(current()).toMatchObject({ data: undefined, status: "pending", fetching: true });
    await last().respond(titled("b"));
    store.writeQuery(Query, { data: titled("c") });
    expect(current().data).toEqual(titled("c"));
  });

  it("cache-only fails on a miss, and its watcher recovers when the data comes", async () => {
    const { start, watch, store, requests } = reading();
    expect((await start(Query, { fetchPolicy: "cache-only" })).error.code).toBe("MISSING_DATA");
    const { current } = await watch(Query, undefined, { fetchPolicy: "cache-only" });
    expect(current()).toMatchObject({ status: "failed", error: { code: "MISSING_DATA" } });
    store.writeQuery(Query, { data: titled("a") });
    expect(current()).toMatchObject({ status: "complete", data: titled("a"), error: undefined });
    store.invalidate("Book");
    await settle();
    expect(requests).toHaveLength(0);
  });

  it("refuses a policy that does not exist", async () => {
    const { error } = await reading().start(Query, { fetchPolicy: "no-cache" });
    expect(error).toMatchObject({ name: "TesseraError", message: expect.stringContaining("no-cache") });
  });
});

describe("requests in flight", () => {
  it("are shared by equal queries, watchers and preloads", async () => {
    const { client, start, watch, last, requests } = reading();
    client.preload(Query);
    const results = [
      await start(Query),
      await start("query Title {book{id,title}}", { fetchPolicy: "network-only" }),
    ];
    const watched = await watch(Query);
    expect(requests).toHaveLength(1);
    await last().respond(titled("a"));
    expect([...results.map((each) => each.value.data), watched.current().data]).toEqual(
      Array(3).fill(titled("a")),
    );
  });

  it("are not shared across headers, extensions or clients", async () => {
    const { start, requests } = reading();
    for (const settings of [{}, { headers: { a: "1" } }, { headers: { a: "2" } }, { extensions: { b: 1 } }])
      await start(Query, settings);
    expect(requests.map((each) => [each.headers?.a, each.extensions?.b])).toEqual([
      [undefined, undefined],
      ["1", undefined],
      ["2", undefined],
      [undefined, 1],
    ]);
    const other = reading();
    expect(await other.load(Query, titled("theirs"))).toEqual(titled("theirs"));
    expect(reading().store.readQuery(Query)).toBeUndefined();
  });

  it("go on until their last caller aborts", async () => {
    const onError = vi.fn();
    const { start, last } = reading({ onError });
    const [first, second] = [new AbortController(), new AbortController()];
    const results = [
      await start(Query, { signal: first.signal }),
      await start(Query, { signal: second.signal }),
    ];
    first.abort("why");
    await settle();
    expect(results[0]!.error).toMatchObject({ code: "ABORTED", cause: "why" });
    expect([results[1]!.settled, last().signal.aborted]).toEqual([false, false]);
    second.abort();
    await settle();
    expect([results[1]!.error.code, last().signal.aborted]).toEqual(["ABORTED", true]);
    expect(onError).not.toHaveBeenCalled();
  });

  it("are not joined once aborted, and their late answer is dropped", async () => {
    const { start, requests, store } = reading();
    const controller = new AbortController();
    await start(Query, { signal: controller.signal });
    controller.abort();
    const again = await start(Query);
    await requests[0]!.respond(titled("late"));
    expect(store.readQuery(Query)).toBeUndefined();
    await requests[1]!.respond(titled("a"));
    expect(again.value.data).toEqual(titled("a"));
  });

  it("are never sent under a signal that has fired", async () => {
    const { start, requests } = reading();
    expect((await start(Query, { signal: AbortSignal.abort() })).error.code).toBe("ABORTED");
    expect(requests).toHaveLength(0);
  });

  it("give each caller data when two displace each other", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { start, requests } = reading();
    const answers = [{ me: book("1", { name: "Ann" }) }, { me: book("2", { email: "b" }) }];
    const results = [await start("{ me { id name } }"), await start("{ me { id email } }")];
    await requests[1]!.respond(answers[1]);
    await requests[0]!.respond(answers[0]);
    expect(results.map((each) => each.value?.data)).toEqual(answers);
  });
});

describe("failures", () => {
  it.each([
    ["errors without data", { errors: [{ message: "No" }] }, "GRAPHQL"],
    ["null data with errors", { data: null, errors: [{ message: "No" }] }, "GRAPHQL"],
    ["an empty object", {}, "PROTOCOL"],
    ["null", null, "PROTOCOL"],
    ["null data alone", { data: null }, "PROTOCOL"],
    ["an empty error list alone", { errors: [] }, "PROTOCOL"],
    ["a list as data", { data: [] }, "PROTOCOL"],
    ["a scalar for an object", { data: { book: "Emma" } }, "PROTOCOL"],
    ["a missing field", { data: { book: book("1") } }, "MISSING_DATA"],
  ])("rejects %s, reports it once and keeps the cache", async (_, payload, code) => {
    const onError = vi.fn();
    const { load, start, last, store } = reading({ onError });
    await load(Query, titled("a"));
    const results = [
      await start(Query, { fetchPolicy: "network-only" }),
      await start(Query, { fetchPolicy: "network-only" }),
    ];
    await last().send(payload);
    await last().end();
    expect(results.map((each) => each.error?.code)).toEqual([code, code]);
    expect(onError.mock.calls).toEqual([[results[0]!.error, { operationName: "Title", variables: {} }]]);
    expect(store.readQuery(Query)).toEqual(titled("a"));
  });

  it("names the path of a missing field, and writes none of that payload", async () => {
    const { load, store } = reading();
    await load(Query, titled("a"));
    const error = await failureOf(() =>
      load("{ shelf: books { id name: title } }", { shelf: [book("1", { name: "b" }), book("2")] }),
    );
    expect(error.message).toMatch(/shelf\W+1\W+name/);
    expect(store.readQuery(Query)).toEqual(titled("a"));
  });

  it.each([
    ["throws", () => JSON.parse("{"), "NETWORK"],
    ["rejects", () => Promise.reject("offline"), "NETWORK"],
    ["ends at once", async function* () {}, "PROTOCOL"],
    ["gives nothing", async () => undefined, "PROTOCOL"],
  ])("rejects when the transport %s, even if onError throws", async (_, transport, code) => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { start } = reading({ transport, onError: () => JSON.parse("{") });
    expect((await start(Query)).error.code).toBe(code);
  });

  it("is not remembered by the next query", async () => {
    const { start, last } = reading();
    await start(Query);
    await last().fail();
    const again = await start(Query);
    await last().respond(titled("a"));
    expect(again.value.data).toEqual(titled("a"));
  });
});

describe("a null caused by an error", () => {
  const User = typed("User");
  const Name = gql`
    {
      me {
        id
        branch {
          name
        }
      }
    }
  `;
  const good = { me: User({ id: 1, branch: typed("Branch")({ name: "North" }) }) };
  const errors = [{ message: "No loans", path: ["me", "b", "loans"] }];

  async function spoiled() {
    const tools = reading();
    await tools.load(Name, good);
    const result = await tools.start("{ me { id b: branch { loans: name open } } }");
    await tools.last().respond({ me: User({ id: 1, b: null }) }, { errors });
    expect(result.value).toMatchObject({ status: "complete", errors, error: undefined });
    return tools;
  }

  it("is reported by a later cache read", async () => {
    const { start } = await spoiled();
    expect((await start(Name, { fetchPolicy: "cache-only" })).value.errors).toMatchObject([
      { message: "No loans" },
    ]);
    expect((await start("{ me { id } }")).value.errors).toEqual([]);
  });

  it.each([good, { me: User({ id: 1, branch: null }) }])(
    "is fetched again by cache-first, and cleared by %j",
    async (answer) => {
      const { start, last, requests } = await spoiled();
      const result = await start(Name);
      await last().respond(answer);
      expect(result.value).toMatchObject({ data: answer, errors: [] });
      expect((await start(Name)).value.errors).toEqual([]);
      expect(requests).toHaveLength(3);
    },
  );

  it("does not make its own watcher fetch without end", async () => {
    const { watch, last, requests } = reading();
    const { current } = await watch("{ a }");
    await last().respond({ a: null }, { errors: [{ message: "No", path: ["a"] }] });
    expect(current()).toMatchObject({ status: "complete", fetching: false, errors: [{ message: "No" }] });
    expect(requests).toHaveLength(1);
  });

  it.each([
    ["an item of a list", "{ books { id } }", { books: [book(1), null] }, ["books", 1, "id"]],
    ["an item of a list of scalars", "{ tags }", { tags: ["a", null] }, ["tags", 1]],
    ["a nested list", "{ grid { id } }", { grid: [[null]] }, ["grid", 0, 0]],
  ])("is remembered for %s, also through a snapshot", async (_, query, data, path) => {
    const { start, last, store } = reading();
    await start(query);
    await last().respond(data, { errors: [{ message: "No", path }] });
    const other = reading();
    other.store.restore(JSON.parse(JSON.stringify(store.extract())));
    for (const ask of [start, other.start]) {
      expect((await ask(query, { fetchPolicy: "cache-only" })).value.errors).toMatchObject([
        { message: "No" },
      ]);
      expect((await ask(query)).settled).toBe(false);
    }
  });

  it("shows in the state of the fragment that selects it, and no other", async () => {
    const { start, last, follow } = reading();
    const fragments = ["fragment A on Book { a }", "fragment B on Book { b }"];
    const result = await start(`{ book { id ...A ...B } } ${fragments.join(" ")}`);
    await last().respond(
      { book: book(1, { a: null, b: null }) },
      { errors: [{ message: "No", path: ["book", "a"] }, { message: "Pathless" }] },
    );
    expect(result.value.errors.map((each: any) => each.message).sort()).toEqual(["No", "Pathless"]);
    expect(fragments.map((each) => follow(each, result.value.data.book).current().errors.length)).toEqual([
      1, 0,
    ]);
  });
});

it("answers a detail query from a list through `identify`, and fetches what the list lacks", async () => {
  const identify = ({ id }: any) => book(id);
  const { load, start, requests } = reading({ fields: { "Query.book": { identify } } });
  await load("{ books { id title } }", { books: [book("1", { title: "a" })] });
  expect((await start("{ book(id: 1) { id title } }")).value.data).toEqual(titled("a"));
  await start("{ book(id: 2) { id title } }");
  await start("{ book(id: 1) { id pages } }");
  expect(requests).toHaveLength(3);
});

it("lets a preload finish though a watcher that joined it leaves", async () => {
  const { client, watch, last, store } = reading();
  client.preload(Query);
  (await watch(Query)).stop();
  await last().respond(titled("a"));
  expect(store.readQuery(Query)).toEqual(titled("a"));
});

it("learns type conditions again after a payload was refused", async () => {
  const { start, last } = reading();
  const Search = gql`
    {
      found {
        ... on Item {
          title
        }
      }
      count
    }
  `;
  await start(Search);
  const markers = [...last().query!.matchAll(/(\w+): ?__typename/g)].map(([, alias]) => [alias, "Book"]);
  const found = typed("Book")({ title: "a", ...Object.fromEntries(markers) });
  await last().respond({ found });
  const again = await start(Search);
  await last().respond({ found, count: 1 });
  expect(again).toMatchObject({ value: { data: { found: { title: "a" }, count: 1 } } });
});
