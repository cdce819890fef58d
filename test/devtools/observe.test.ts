import { gql, observe, TesseraError } from "tessera-graphql/core";
import type { ClientEvent } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { collect, manualClient, settle } from "../support/manual.ts";
import {
  book,
  emma,
  observed,
  opening,
  part,
  Rename,
  Shelf,
  Stock,
  stock,
  Title,
  Titles,
} from "./support.ts";

const books = { books: [book("1", "Emma")] };

describe("a request", () => {
  it("is reported from its sending to its end, with each part under its fragment's name", async () => {
    const { client, requests, events, of } = observed();
    collect(client.watch(Shelf));
    await requests[0]!.send(opening);
    await requests[0]!.send(part("b", { blurb: "Matches" }));
    await requests[0]!.send(part("s", stock(3), false));

    expect(events.map(({ type }) => type).join(" ")).toBe(
      "request payload write payload part write payload part write end",
    );
    expect(events[0]).toMatchObject({ operationName: "Shelf", kind: "query", query: requests[0]!.query });
    expect(of("part").map(({ name, path }) => [name, ...path])).toEqual([
      ["Blurb", "books", 0],
      ["Stock", "books", 0],
    ]);
    expect(of("end")).toMatchObject([{ requestId: 1, outcome: "done", errors: [] }]);
  });

  it("names a failed part, streamed items and inline parts, in the older format too", async () => {
    const { client, requests, of } = observed();
    const query = gql`
      {
        books @stream {
          id
          ...Stock @defer
          ... @defer {
            year
          }
        }
      }
      ${Stock}
    `;
    collect(client.watch(query));
    const errors = [{ message: "Closed", path: ["books", 0, "stock", "count"] }];
    await requests[0]!.send({ data: { books: [emma] }, hasNext: true });
    await requests[0]!.send({
      incremental: [
        { path: ["books", 0], data: null, errors },
        { path: ["books", 0], data: { year: 1815 } },
        { path: ["books", 1], items: [book("2", "A"), book("3", "B")] },
      ],
      hasNext: true,
    });
    expect(of("part")).toMatchObject([
      { kind: "defer", name: "Stock", failed: true, errors },
      { kind: "defer", name: "{ year }", failed: false },
      { kind: "stream", name: "books", count: 2 },
    ]);
  });

  it("tells apart two fragments with the same fields by the type of their object", async () => {
    const { client, requests, of } = observed();
    const query = gql`
      {
        items {
          id
          ...OfBook @defer
          ...OfFilm @defer
        }
      }
      fragment OfBook on Book {
        year
      }
      fragment OfFilm on Film {
        year
      }
    `;
    collect(client.watch(query));
    await requests[0]!.send({ data: { items: [emma, { __typename: "Film", id: "f" }] }, hasNext: true });
    await requests[0]!.send({ incremental: [{ path: ["items", 1], data: { year: 1995 } }], hasNext: true });
    expect(of("part")).toMatchObject([{ name: "OfFilm" }]);
  });

  it("gives no credentials, neither of the call nor in its error", async () => {
    const { client, requests, events, of } = observed();
    const headers = { Authorization: "Bearer s3cret", cookie: "id=s3cret", "x-trace": "7" };
    collect(client.watch(Titles, { headers }));
    const details = { status: 401, headers: new Headers(headers), cause: { headers } };
    await requests[0]!.fail(new TesseraError("HTTP", "Refused", details));

    expect(of("request")[0]!.headers).toEqual({
      Authorization: "[hidden]",
      cookie: "[hidden]",
      "x-trace": "7",
    });
    expect(of("end")[0]!.error).toStrictEqual({ code: "HTTP", message: "Refused", status: 401 });
    expect(JSON.stringify(events)).not.toContain("s3cret");
    expect(requests[0]!.headers).toEqual(headers);
  });

  it("is one for a subscription and all its events", async () => {
    const { client, requests, events } = observed();
    const { stop } = collect(
      client.subscribe(gql`
        subscription Added {
          added {
            id
            title
          }
        }
      `),
    );
    await requests[0]!.respond({ added: book("1", "Emma") });
    await requests[0]!.respond({ added: book("2", "Dracula") });
    stop();
    await settle();
    expect(events.map(({ type }) => type).join(" ")).toBe("request payload write payload write end");
    expect(new Set(events.map((event) => "requestId" in event && event.requestId))).toEqual(new Set([1]));
    expect(events.at(-1)).toMatchObject({ outcome: "cancelled" });
  });

  it("fails for a subscription that the server rejects", async () => {
    const { client, requests, of } = observed();
    collect(
      client.subscribe(gql`
        subscription Added {
          added {
            id
          }
        }
      `),
    );
    await requests[0]!.send({ errors: [{ message: "No" }] });
    await requests[0]!.end();
    expect(of("end")).toMatchObject([{ outcome: "failed", error: { code: "GRAPHQL" } }]);
  });
});

describe("the cause", () => {
  it("is the path of the first missing field", async () => {
    const { client, requests, causes } = observed();
    collect(client.watch(Titles));
    await requests[0]!.respond(books);
    collect(
      client.watch(gql`
        {
          books {
            id
            title
            published: year
          }
        }
      `),
    );
    await settle();
    expect(causes()).toEqual(["missing books", "missing books.0.published"]);
  });

  it("is a policy, a refetch, an invalidation or a reset", async () => {
    const { client, requests, causes, events } = observed();
    const watcher = client.watch(Titles, { fetchPolicy: "network-only" });
    collect(watcher);
    await requests[0]!.respond(books);
    void watcher.refetch();
    await requests[1]!.respond(books);
    client.store.invalidate(emma, "title");
    await requests[2]!.respond(books);
    client.store.reset();
    await settle();
    expect(causes()).toEqual(["policy", "refetch", "invalidation books.0.title", "reset"]);
    expect(events.slice(-2).map(({ type }) => type)).toEqual(["reset", "request"]);
  });

  it("is a poll, or data past its age", async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const { client, requests, causes } = observed({ maxAge: 500 });
    const { stop } = collect(client.watch(Titles, { pollInterval: 1000 }));
    await requests[0]!.respond(books);
    await vi.advanceTimersByTimeAsync(1000);
    await requests[1]!.respond(books);
    stop();
    await vi.advanceTimersByTimeAsync(600);
    collect(client.watch(Titles));
    await settle();
    expect(causes()).toEqual(["missing books", "poll", "stale books"]);
  });

  it("is a retry after a failed request, and after a failed part", async () => {
    const { client, requests, causes } = observed();
    collect(client.watch(Shelf));
    await requests[0]!.fail();
    const { current } = collect(client.watch(Shelf));
    await requests[1]!.send(opening);
    collect(client.watchFragment(Stock, current().data.books[0]));
    await requests[1]!.send({
      completed: [{ id: "s", errors: [{ message: "Closed", path: ["books", 0, "stock"] }] }],
      hasNext: true,
    });
    await requests[1]!.send(part("b", { blurb: "Matches" }, false));
    client.resetErrors();
    await settle();
    expect(causes()).toEqual(["missing books", "retry books", "retry Book:1.stock"]);
  });
});

describe("a write", () => {
  it("lists what changed, new records too, and an optimistic change once", async () => {
    const { client, requests, of } = observed();
    collect(client.watch(Titles));
    await requests[0]!.respond(books);
    const optimistic = { rename: book("1", "Guess") };
    client.mutate(Rename, { variables: { title: "Guess" }, optimistic }).catch(() => {});
    client.store.writeFragment(Title, { __typename: "Book", id: "2" }, { title: "Dracula" });
    await requests[1]!.fail();

    const lines = of("write").map(({ source, requestId, changes }) => [
      source,
      requestId,
      ...changes
        .filter(({ record }) => record.startsWith("Book"))
        .map(({ record, fields }) => `${record} ${fields.join()}`),
    ]);
    expect(lines).toEqual([
      ["response", 1, "Book:1 id,title"],
      ["optimistic", 2, "Book:1 title"],
      ["local", undefined, "Book:2 id,title"],
      ["rollback", 2, "Book:1 title"],
    ]);
  });

  it("names a record with no identity by the way to it", async () => {
    const { client, of } = observed();
    const data = { sizes: [{ __typename: "Size", width: 1 }] };
    client.store.writeQuery(
      gql`
        {
          sizes(unit: "#1") {
            width
          }
        }
      `,
      { data },
    );
    expect(of("write")[0]!.changes).toContainEqual({
      record: 'Query.sizes(unit: "#1").0',
      fields: ["width"],
    });
  });

  it("is not reported if its transaction threw", async () => {
    const { client, events } = observed();
    const batch = () => {
      client.store.writeFragment(Title, emma, { title: "Emma" });
      throw new Error("No");
    };
    expect(() => client.store.batch(batch)).toThrow("No");
    await settle();
    expect(events).toEqual([]);
  });
});

describe("a listener", () => {
  it("hears of a request that is under way, and of nothing once it has stopped", async () => {
    const { client, requests } = manualClient();
    const events: ClientEvent[] = [];
    collect(client.watch(Shelf));
    const stop = observe(client, (event) => events.push(event));
    await requests[0]!.send(opening);
    stop();
    stop();
    await requests[0]!.send(part("b", { blurb: "Matches" }));
    expect(events).toMatchObject([{ cause: { path: "books" } }, { type: "payload" }, { type: "write" }]);
  });

  it("stops neither the request nor another listener by throwing", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { client, requests, of } = observed();
    observe(client, () => {
      throw new Error("Broken");
    });
    const result = client.query(Titles);
    await requests[0]!.respond(books);
    expect((await result).status).toBe("complete");
    expect(of("end")).toHaveLength(1);
    expect(logged).toHaveBeenCalledWith(new Error("Broken"));
  });
});
