import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import {
  Archive,
  Compose,
  email,
  emails,
  Feed,
  follow,
  ids,
  Inbox,
  nodes,
  outcome,
  page,
  ref,
  setup,
  Subject,
} from "./support.ts";

async function feed(first = page("ab"), options: object = {}) {
  const parts = setup(options);
  const watcher = parts.client.watch(Feed);
  const followed = follow(watcher, (data) => nodes(data?.feed));
  await settle();
  await parts.last().respond({ feed: first });
  const connection = () => followed.result().data.feed;
  /** Starts a load, and gives its request and its outcome. */
  async function load(method: "loadNext" | "loadPrevious" = "loadNext", count?: number) {
    const done = outcome(parts.client[method](connection(), count));
    await settle();
    return { ...parts.last(), done };
  }
  const next = async (answer: object) => (await load()).respond({ feed: answer });
  return { ...parts, ...followed, watcher, connection, load, next };
}

describe("a connection", () => {
  it("grows at both ends, and takes each end's page info from its own page", async () => {
    const { shown, connection, load, next } = await feed(page("cd", { previous: true }));
    const [edge] = connection().edges;
    await next(page("ef", { next: false, previous: true }));
    await (await load("loadPrevious")).respond({ feed: page("ab") });
    expect(shown).toEqual(["cd", "cdef", "abcdef"]);
    expect(connection().pageInfo).toEqual(page("af", { next: false }).pageInfo);
    expect(connection().edges[2]).toBe(edge);
  });

  it("sends nothing past its ends, and one request for two calls", async () => {
    const { requests, load, now } = await feed();
    await (
      await load("loadPrevious")
    ).done;
    const both = [await load(), await load()];
    await both[0]!.respond({ feed: page("c", { next: false }) });
    await Promise.all([...both, await load()].map(({ done }) => done));
    expect([now(), requests.length]).toEqual(["abc", 2]);
  });

  it("pages from its present end when given an old result", async () => {
    const { client, connection, next, last } = await feed();
    const old = connection();
    await next(page("cd"));
    void outcome(client.loadNext(old));
    await settle();
    expect(Object.values(last().variables)).toContain("d");
  });

  it("keeps its cursor after an empty page", async () => {
    const { next, connection, now } = await feed();
    await next(page("", { next: false }));
    expect([now(), connection().pageInfo]).toEqual(["ab", page("ab", { next: false }).pageInfo]);
  });

  it("keeps its rows when a page fails, and can try again", async () => {
    const { load, next, result, shown } = await feed();
    const failing = await load();
    await failing.fail();
    expect([(await failing.done).code, result().status]).toEqual(["NETWORK", "complete"]);
    await next(page("cd"));
    expect(shown).toEqual(["ab", "abcd"]);
  });

  it("keeps its rows when a page comes back as null with an error", async () => {
    const { load, now } = await feed();
    await (await load()).respond({ feed: null }, { errors: [{ message: "Timed out", path: ["feed"] }] });
    expect(now()).toBe("ab");
  });

  it("does not repeat a row when pages overlap, or when the same page comes again", async () => {
    const { watcher, next, last, now, connection } = await feed();
    await next(page("bcd"));
    await next(page("ef"));
    void watcher.fetchMore({ variables: { after: "b" } });
    await settle();
    const again = page("cd");
    again.edges[0]!.node.subject = "edited";
    await last().respond({ feed: again });
    expect([now(), connection().edges[2].node.subject, connection().pageInfo.endCursor]).toEqual([
      "abcdef",
      "edited",
      "f",
    ]);
  });

  it("takes pages from another operation, which is no cache hit for a page it lacks", async () => {
    const { client, requests, last, now } = await feed();
    void client.query(Feed, { variables: { after: "b" } });
    await settle();
    expect(requests).toHaveLength(2);
    await last().respond({ feed: page("cd") });
    expect(now()).toBe("abcd");
  });

  it("is kept apart by its other arguments, or by `key` and `filters`", () => {
    const { store } = setup();
    const query = (key: string, args: string) =>
      `{ feed(first: 2, ${args}) @connection(key: "${key}", filters: ["folder"]) { edges { node { id } } } }`;
    const read = (document: any, variables?: any) =>
      nodes((store.readQuery(document, { variables }) as any)?.feed);
    for (const folder of "xy")
      store.writeQuery(Feed, { variables: { folder }, data: { feed: page(folder) } });
    store.writeQuery(query("A", 'folder: "x", hint: 1'), { data: { feed: page("k") } });
    expect([read(Feed, { folder: "x" }), read(Feed, { folder: "y", first: 9 }), read(Feed)]).toEqual([
      "x",
      "y",
      undefined,
    ]);
    expect(
      [query("A", 'folder: "x", hint: 2'), query("A", 'folder: "y"'), query("B", 'folder: "x"')].map((text) =>
        read(text),
      ),
    ).toEqual(["k", undefined, undefined]);
  });

  it("starts again on a refetch", async () => {
    const { watcher, next, last, shown, connection } = await feed();
    await next(page("cd", { next: false }));
    void watcher.refetch();
    await settle();
    await last().respond({ feed: page("za") });
    expect([shown, connection().pageInfo]).toEqual([["ab", "abcd", "za"], page("za").pageInfo]);
  });

  it("keeps a page that landed after a slower refetch was sent", async () => {
    const { watcher, next, requests, now, connection } = await feed();
    void watcher.refetch();
    await settle();
    await next(page("cd"));
    await requests[1]!.respond({ feed: page("ab") });
    expect([now(), connection().pageInfo.endCursor]).toEqual(["abcd", "d"]);
  });

  it("keeps a page that was sent before a refetch and lands after it", async () => {
    const { watcher, load, last, now, connection } = await feed();
    const slow = await load();
    void watcher.refetch();
    await settle();
    await last().respond({ feed: page("ab") });
    await slow.respond({ feed: page("cd") });
    expect([now(), connection().pageInfo.endCursor]).toEqual(["abcd", "d"]);
  });

  it("skips no rows when a page lands after a refetch has shortened the list", async () => {
    const { watcher, load, next, last, connection, now } = await feed();
    await next(page("cd"));
    const slow = await load();
    void watcher.refetch();
    await settle();
    await last().respond({ feed: page("ab") });
    await slow.respond({ feed: page("ef") });
    // Either the page is left out, or paging still reaches the rows in the gap.
    expect(
      connection().pageInfo.endCursor === "b" || now() === "abcdef",
      `${now()} up to ${connection().pageInfo.endCursor}`,
    ).toBe(true);
  });

  it.each(["remove", "evict"])(
    "joins a page to the list as it is on arrival, after an edit and a %s",
    async (how) => {
      const { client, store, load, last, connection, shown } = await feed();
      const slow = await load();
      void client.mutate(Archive, {
        update: (draft) =>
          how === "evict" ? draft.evict(ref("b")) : draft.list(draft.root, "feed").remove(ref("b")),
      });
      await settle();
      await last().respond({ archive: ref("b") });
      store.writeFragment(Subject, ref("a"), { subject: "edited" });
      await slow.respond({ feed: page("bcd") });
      expect([shown, connection().edges[0].node.subject]).toEqual([["ab", "a", "a", "acd"], "edited"]);
    },
  );

  it("takes a page beneath an optimistic change, and keeps it through the rollback", async () => {
    const { client, requests, next, shown } = await feed();
    void outcome(
      client.mutate(Compose, {
        optimistic: { compose: email("t") },
        update: (store, data: any) => store.list(store.root, "feed").prepend(data.compose),
      }),
    );
    await settle();
    await next(page("cd"));
    await requests[1]!.fail();
    expect(shown).toEqual(["ab", "tab", "tabcd", "abcd"]);
  });

  it("does not repeat an appended row when its page arrives", async () => {
    const { store, next, now } = await feed();
    store.writeFragment(Subject, ref("d"), { subject: "d" });
    store.list(store.root, "feed").append(ref("d"));
    await next(page("cd"));
    expect(now().split("").sort().join("")).toBe("abcd");
  });

  it("applies an edit again over a refetch that was sent before it", async () => {
    const { store, watcher, last, shown } = await feed();
    void watcher.refetch();
    await settle();
    store.list(store.root, "feed").remove(ref("a"));
    await last().respond({ feed: page("za") });
    expect(shown).toEqual(["ab", "b", "z"]);
  });

  it("keeps its pages through collection", async () => {
    const { store, next, now, requests } = await feed(page("ab"), { gc: { keep: 0 } });
    for (const letters of ["cd", "ef"]) await next(page(letters)).then(() => store.gc());
    expect([now(), nodes((store.readQuery(Feed) as any).feed), requests.length]).toEqual([
      "abcdef",
      "abcdef",
      3,
    ]);
  });

  it("pages from a cursor that is 0", async () => {
    const first = page("a");
    const { load, requests } = await feed({
      ...first,
      pageInfo: { ...first.pageInfo, endCursor: 0 as never },
    });
    await load();
    expect(Object.values(requests[1]?.variables ?? {})).toContain(0);
  });

  it("sends a page with the headers of its query", async () => {
    const { client, store, last } = setup();
    store.writeQuery(Feed, { data: { feed: page("ab") } });
    const { result } = follow(client.watch(Feed, { headers: { tenant: "x" } }), String);
    void outcome(client.loadNext(result().data.feed));
    await settle();
    expect(last().headers).toEqual({ tenant: "x" });
  });

  it("takes the edge that a mutation answers with, and keeps it through collection and a snapshot", async () => {
    const { client, store, last, shown, connection } = await feed(page("ab"), { gc: { keep: 0 } });
    const answer = (id: string) => ({ compose: { __typename: "Composed", edge: page(id).edges[0] } });
    void client.mutate("mutation { compose { edge { cursor node { id subject } } } }", {
      optimistic: answer("t"),
      update: (draft, data: any) => draft.list(draft.root, "feed").prepend(data.compose.edge),
    });
    await settle();
    await last().respond(answer("n"));
    store.list(store.root, "feed").remove(ref("a"));
    store.gc();
    const copy = setup().store;
    copy.restore(JSON.parse(JSON.stringify(store.extract())));
    expect([shown, connection().edges]).toEqual([["ab", "tab", "nab", "nb"], page("nb").edges]);
    expect(copy.readQuery(Feed)).toEqual({ feed: connection() });
  });

  it("replaces a repeated page whose rows have no ids", () => {
    const { store } = setup();
    const Log = gql`
      query ($after: String) {
        log(first: 1, after: $after) @connection {
          edges {
            node {
              text
            }
          }
        }
      }
    `;
    for (const [text, after] of [["one"], ["two", "a"], ["three", "b"], ["2", "a"]]) {
      const edges = [{ __typename: "LineEdge", node: { __typename: "Line", text } }];
      store.writeQuery(Log, { variables: { after }, data: { log: { ...page("a"), edges } } });
    }
    expect((store.readQuery(Log) as any).log.edges.map(({ node }: any) => node.text)).toEqual([
      "one",
      "2",
      "three",
    ]);
  });

  it("drops a page in flight on `reset`", async () => {
    const { store, load } = await feed();
    const slow = await load();
    store.reset();
    await slow.respond({ feed: page("cd") });
    expect([(await slow.done).code, store.readFragment(Subject, ref("c"))]).toEqual(["ABORTED", undefined]);
  });

  it("is the only thing that `loadNext` takes", async () => {
    const { client, connection } = await feed();
    for (const bad of [{}, connection().pageInfo, connection().edges, null as any])
      expect(await outcome(client.loadNext(bad))).toMatchObject({
        code: "DOCUMENT",
        message: expect.stringContaining("@connection"),
      });
  });

  it.each([-1, 1.5, NaN])("refuses a count of %d", async (count) => {
    const { load, requests } = await feed();
    const { done } = await load("loadNext", count);
    expect(requests).toHaveLength(1);
    expect(await done).toMatchObject({ name: "TesseraError" });
  });
});

describe("field policies", () => {
  const Offset = gql`
    query Offset($offset: Int = 0, $folder: String) {
      emails(offset: $offset, folder: $folder) {
        id
        subject
      }
    }
  `;
  const merge = (existing: unknown[] = [], incoming: unknown[], { args }: any) => {
    const merged = [...existing];
    incoming.forEach((item, index) => (merged[args.offset + index] = item));
    return merged;
  };

  async function offsets(policy: object = { merge }) {
    const parts = setup({ fields: { "Query.emails": { keyArgs: ["folder"], ...policy } } });
    const watcher = parts.client.watch(Offset);
    const followed = follow(watcher, ids);
    await settle();
    await parts.last().respond(emails("ab"));
    const more = async (offset: number) => {
      const done = outcome(watcher.fetchMore({ variables: { offset } }));
      await settle();
      return { ...parts.last(), done };
    };
    return { ...parts, ...followed, watcher, more };
  }

  it("join offset pages that arrive in any order, or twice", async () => {
    const { more, now, store } = await offsets();
    const [second, third] = [await more(2), await more(4)];
    expect(second.variables).toEqual({ offset: 2 });
    await third.respond(emails("ef"));
    await second.respond(emails("cd"));
    await (await more(2)).respond(emails("cd"));
    expect([now(), store.readQuery(Offset, { variables: { folder: "other" } })]).toEqual([
      "abcdef",
      undefined,
    ]);
  });

  it("do not repeat an entity when `merge` concatenates", async () => {
    const { more, now } = await offsets({
      merge: (existing = [], incoming: []) => [...existing, ...incoming],
    });
    await (await more(2)).respond(emails("bc"));
    expect(now()).toBe("abc");
  });

  it("do not double the list on a refetch when `merge` concatenates", async () => {
    const { watcher, last, now } = await offsets({
      merge: (existing = [], incoming: []) => [...existing, ...incoming],
    });
    void watcher.refetch();
    await settle();
    await last().respond(emails("ab"));
    expect(now()).toBe("ab");
  });

  it("keep a removal that landed while a page was in flight", async () => {
    const { more, now, store } = await offsets({
      merge: (existing = [], incoming: []) => [...existing, ...incoming],
    });
    const slow = await more(2);
    for (const id of "ac") store.list(store.root, "emails").remove(ref(id));
    await slow.respond(emails("cd"));
    expect(now()).toBe("bd");
  });

  it("leave the list alone when `merge` throws", async () => {
    const { more, now, store } = await offsets({
      merge: (existing: unknown, incoming: unknown) => {
        if (existing) throw new Error("broken");
        return incoming;
      },
    });
    const slow = await more(2);
    await slow.respond(emails("cd"));
    expect([await slow.done, now(), store.readFragment(Subject, ref("c"))]).toEqual([
      expect.any(Error),
      "ab",
      undefined,
    ]);
  });

  it("answer a detail query from a list with `identify`, and fetch what the list lacks", async () => {
    const { client, store, requests, last } = setup({
      fields: { "Query.one": { identify: ({ id }: any) => ref(id) } },
      gc: { keep: 0 },
    });
    store.writeQuery(Inbox, { data: emails("ab") });
    const { now } = follow(client.watch('{ one(id: "a") { id subject } }'), (data) => data?.one.subject);
    store.gc();
    await settle();
    expect([now(), requests]).toEqual(["a", []]);
    store.writeFragment(Subject, ref("a"), { subject: "edited" });
    expect(now()).toBe("edited");
    const missing = client.query('{ one(id: "z") { id subject } }');
    await settle();
    await last().respond({ one: null });
    expect([(await missing).data, requests.length]).toEqual([{ one: null }, 1]);
  });
});
