import { gql, keyOf } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import {
  advance,
  appendComposed,
  Compose,
  email,
  emails,
  fakeTimers,
  Feed,
  follow,
  ids,
  Inbox,
  inbox,
  nodes,
  outcome,
  page,
  ref,
  Rename,
  setup,
  silence,
  Subject,
  subjects,
} from "../changes/support.ts";
import { collect, settle } from "../support/manual.ts";

/** The promise's value or error if it has settled by now, or else "unsettled". */
const soFar = (promise: Promise<unknown>): Promise<any> =>
  Promise.race([outcome(promise), settle().then(() => "unsettled")]);

describe("calls made inside `update` or a batch", () => {
  it("resolves a query that the store can answer", async () => {
    const { client, last } = await inbox();
    let query!: Promise<unknown>;
    void client.mutate(Rename, { update: () => void (query = client.query(Inbox)) });
    await settle();
    await last().respond({ rename: email("a", "new") });
    expect(await soFar(query)).toMatchObject({ data: { emails: [email("a", "new"), email("b")] } });
  });

  it.each(["query", "fragment"])("tells a new %s watcher of later changes", async (kind) => {
    const { client, store } = await inbox();
    let watched!: ReturnType<typeof collect>;
    store.batch(() => {
      watched = collect<unknown>(
        kind === "query" ? client.watch(Inbox) : client.watchFragment(Subject, ref("a")),
      );
    });
    await settle();
    store.writeFragment(Subject, ref("a"), { subject: "new" });
    expect(JSON.stringify(watched.seen)).toContain('"subject":"new"');
  });
});

describe("readers of one query with different options", () => {
  it("refetches an invalidated watcher after a cache-only look at its query", async () => {
    const { client, store, requests } = await inbox();
    await client.query(Inbox, { fetchPolicy: "cache-only" });
    store.invalidate("Email");
    await settle();
    expect(requests).toHaveLength(1);
  });

  it("never fetches for a cache-only watcher, though the query was fetched before", async () => {
    const { client, store, requests, last } = setup();
    void client.query(Inbox);
    await settle();
    await last().respond(emails("ab"));
    follow(client.watch(Inbox, { fetchPolicy: "cache-only" }), ids);
    store.invalidate("Email");
    await settle();
    expect(requests).toHaveLength(1);
  });

  it("refetches with the watcher's headers, not those of a query that is over", async () => {
    const { client, store, last } = setup();
    follow(client.watch(Inbox, { headers: { role: "reader" } }), ids);
    await settle();
    await last().respond(emails("ab"));
    await client.query(Inbox, { headers: { role: "admin" } });
    store.invalidate("Email");
    await settle();
    expect(last().headers).toEqual({ role: "reader" });
  });
});

describe("reset", () => {
  it("spares a request that a listener sends after it", async () => {
    let sent!: Promise<unknown>;
    const { client, store, last } = setup({
      onError() {
        store.reset();
        sent = outcome(client.mutate(Rename));
      },
    });
    void outcome(client.query(Inbox));
    await settle();
    await last().fail();
    await last().respond({ rename: email("a") });
    expect(await sent).toMatchObject({ status: "complete" });
  });

  it("keeps what the same batch restores after it", async () => {
    const snapshot = (await inbox()).store.extract();
    const { store } = setup();
    store.batch(() => (store.reset(), store.restore(snapshot)));
    store.gc();
    expect(ids(store.readQuery(Inbox))).toBe("ab");
  });

  it("leaves nothing to read through the id-less payload of a mutation", async () => {
    const Token = gql`
      fragment Token on Session {
        token
      }
    `;
    const { client, store, last } = setup();
    const sent = client.mutate(gql<any>`
      mutation {
        signIn {
          ...Token
        }
      }
      ${Token}
    `);
    await settle();
    await last().respond({ signIn: { __typename: "Session", token: "secret" } });
    const watched = collect(client.watchFragment(Token, (await sent).data.signIn));
    store.reset();
    await settle();
    expect(watched.current().data).toBeUndefined();
  });

  it("in `update` does not keep an optimistic mutation from being sent", async () => {
    const { client, requests } = setup();
    void outcome(
      client.mutate(
        gql`
          mutation {
            signOut
          }
        `,
        { optimistic: { signOut: true }, update: (store) => store.reset() },
      ),
    );
    await settle();
    expect(requests).toHaveLength(1);
  });
});

describe("collection", () => {
  it("frees the records of a subscription's past events while it stays open", async () => {
    fakeTimers();
    const { client, store, last } = setup();
    follow(
      client.subscribe(gql`
        subscription {
          arrived {
            id
            subject
          }
        }
      `),
      String,
    );
    await advance(5000);
    for (let at = 0; at < 200; at++) await last().respond({ arrived: email(`${at}`) });
    await advance(600_000);
    expect(store.extract().records.length).toBeLessThan(20);
  });
});

describe("optimistic changes", () => {
  it("do not swallow an invalidation of the field that they cover", async () => {
    const { client, store, requests } = await inbox();
    void outcome(client.mutate(Rename, { optimistic: { rename: email("a", "guess") } }));
    store.invalidate(ref("a"), "subject");
    await settle();
    await requests[0]!.fail();
    expect(requests.map(({ kind }) => kind)).toEqual(["mutation", "query"]);
  });

  it("that bring back an evicted row notify nobody of an unrelated write", async () => {
    const { client, store, shown } = await inbox();
    store.evict(ref("b"));
    void client.mutate(Compose, { optimistic: { compose: email("b") }, update: appendComposed });
    store.writeFragment(Subject, ref("z"), { subject: "unrelated" });
    expect(shown).toEqual(["a", "ab"]);
  });
});

describe("a watcher that another query's automatic refetch left incomplete", () => {
  it("catches up when a later mutation changes what it shows", async () => {
    silence("warn");
    const Starred = gql`
      query Starred {
        emails {
          id
          starred
        }
      }
    `;
    const row = (id: string, starred = false) => ({ ...ref(id), starred });
    const { client, store, requests, last } = await inbox("a");
    store.writeQuery(Starred, { data: { emails: [row("a")] } });
    const stars = follow(client.watch(Starred), (data) => data.emails[0].starred);
    // Only the inbox lacks this row's fields. Its refetch also finds a row that is new on the server.
    store.writeQuery(Starred, { data: { emails: [row("a"), row("b")] } });
    await settle();
    await last().respond(emails("abc"));
    void client.mutate(gql`
      mutation {
        star {
          id
          starred
        }
      }
    `);
    await settle();
    await last().respond({ star: row("a", true) });
    await settle();
    for (const request of requests.filter(({ operationName }) => operationName === "Starred"))
      await request.respond({ emails: [row("a", true), row("b"), row("c")] });
    expect(stars.now()).toBe(true);
  });
});

describe("pages", () => {
  const concatenating = {
    fields: {
      "Query.emails": {
        keyArgs: false,
        merge: (old: unknown[] = [], added: unknown[]) => [...old, ...added],
      },
    },
  };

  it("stay when they land while an earlier page is still streaming", async () => {
    const { client, requests } = setup(concatenating);
    const watcher = client.watch(gql`
      query ($offset: Int) {
        emails(offset: $offset) @stream {
          id
          subject
        }
      }
    `);
    const { now } = follow(watcher, ids);
    await settle();
    await requests[0]!.respond(emails("a"), { hasNext: true, pending: [{ id: "0", path: ["emails"] }] });
    void watcher.fetchMore({ variables: { offset: 2 } });
    await settle();
    await requests[1]!.respond(emails("cd"));
    await requests[0]!.send({
      incremental: [{ id: "0", items: [email("b")] }],
      completed: [{ id: "0" }],
      hasNext: false,
    });
    expect(now().split("").sort().join("")).toBe("abcd");
  });

  it("stay when they land while the second page is still streaming", async () => {
    const { client, requests } = setup(concatenating);
    const watcher = client.watch(gql`
      query ($offset: Int) {
        emails(offset: $offset) @stream {
          id
          subject
        }
      }
    `);
    const { now } = follow(watcher, ids);
    await settle();
    await requests[0]!.respond(emails("ab"));
    void watcher.fetchMore({ variables: { offset: 2 } });
    void watcher.fetchMore({ variables: { offset: 4 } });
    await settle();
    await requests[1]!.respond(emails("c"), { hasNext: true, pending: [{ id: "0", path: ["emails"] }] });
    await requests[2]!.respond(emails("ef"));
    await requests[1]!.send({
      incremental: [{ id: "0", items: [email("d")] }],
      completed: [{ id: "0" }],
      hasNext: false,
    });
    expect(now().split("").sort().join("")).toBe("abcdef");
  });

  it("of streamed scalars are merged once", async () => {
    const { client, last } = setup(concatenating);
    const { now } = follow(
      client.watch(gql`
        {
          emails @stream
        }
      `),
      (data) => data.emails,
    );
    await settle();
    await last().respond({ emails: ["a"] }, { hasNext: true, pending: [{ id: "0", path: ["emails"] }] });
    await last().send({ incremental: [{ id: "0", items: ["b"] }], completed: [{ id: "0" }], hasNext: false });
    expect(now()).toEqual(["a", "b"]);
  });

  it("of id-less rows give each row its own key, under `merge`", async () => {
    const { client, last } = setup(concatenating);
    const watcher = client.watch(gql`
      query ($offset: Int) {
        emails(offset: $offset) {
          subject
        }
      }
    `);
    const { now } = follow(watcher, (data) => new Set(data.emails.map(keyOf)).size);
    await settle();
    await last().respond(emails("ab"));
    void watcher.fetchMore({ variables: { offset: 2 } });
    await settle();
    await last().respond(emails("cd"));
    expect(now()).toBe(4);
  });

  it("of id-less rows give each row its own key, under @connection", async () => {
    const { client, last } = setup();
    const query = gql`
      {
        feed(first: 2) @connection {
          edges {
            node {
              subject
            }
          }
        }
      }
    `;
    const { now } = follow(client.watch(query), (data) => data.feed);
    await settle();
    await last().respond({ feed: page("ab") });
    void client.loadNext(now());
    await settle();
    await last().respond({ feed: page("cd") });
    expect(new Set(now().edges.map(keyOf)).size).toBe(4);
  });
});

describe("restore", () => {
  it("notifies nobody when the snapshot holds what the store does", async () => {
    const { client, store, last } = setup();
    const { shown } = follow(client.watch(Feed), (data) => nodes(data.feed));
    await settle();
    await last().respond({ feed: page("ab") });
    store.restore(store.extract());
    expect(shown).toEqual(["ab"]);
  });

  it("keeps data fresh under a maxAge of Infinity", async () => {
    const json = JSON.stringify((await inbox("ab", subjects, { maxAge: Infinity })).store.extract());
    const { client, store, requests } = setup({ maxAge: Infinity });
    store.restore(JSON.parse(json));
    follow(client.watch(Inbox), ids);
    await settle();
    expect(requests).toHaveLength(0);
  });
});

describe("a pending optimistic change", () => {
  it("that evicts a record does not hold up a query whose response has arrived", async () => {
    const { client, last } = await inbox();
    void client.mutate(Rename, { optimistic: (draft) => draft.evict(ref("a")) });
    const query = client.query(gql`
      {
        email {
          id
          subject
        }
      }
    `);
    await settle();
    await last().respond({ email: email("a") });
    expect(await soFar(query)).toMatchObject({ status: "complete" });
  });
});

it("sends no request for a watched list while another query streams it", async () => {
  const { client, requests, last, now } = await inbox();
  void client.query(
    gql`
      {
        emails @stream {
          id
          subject
        }
      }
    `,
    { fetchPolicy: "network-only" },
  );
  await settle();
  await last().respond(emails("ab"), { hasNext: true, pending: [{ id: "0", path: ["emails"] }] });
  await requests[0]!.send({
    incremental: [{ id: "0", items: [email("c")] }],
    completed: [{ id: "0" }],
    hasNext: false,
  });
  expect([now(), requests.length]).toEqual(["abc", 1]);
});

it("stops reporting a field's error once a write has mended the field", async () => {
  const { client, store, last } = setup();
  const { result } = follow(client.watch(Inbox), subjects);
  const errors = [{ message: "down", path: ["emails", 0, "subject"] }];
  await settle();
  await last().respond({ emails: [{ ...ref("a"), subject: null }] }, { errors });
  store.writeFragment(Subject, ref("a"), { subject: "mended" });
  expect(result()).toMatchObject({ data: { emails: [email("a", "mended")] }, errors: [] });
});
