import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import {
  appendComposed,
  Archive,
  Compose,
  email,
  emails,
  follow,
  ids,
  Inbox,
  inbox,
  outcome,
  ref,
  removeArchived,
  Rename,
  setup,
  Subject,
  subjects,
} from "./support.ts";

const One = gql`
  query One($n: Int) {
    one(n: $n) {
      id
      subject
      size
    }
  }
`;
const Size = gql`
  fragment Size on Email {
    size
  }
`;
const one = (subject: string, size = 0) => ({ one: { ...email("a", subject), size } });

describe("a query's data", () => {
  it("yields to a query sent later, even one that wrote an equal value", async () => {
    const { client, requests, shown } = await inbox("a", subjects);
    for (const n of [1, 2]) void client.query(One, { variables: { n } });
    await settle();
    await requests[1]!.respond(one("a"));
    await requests[0]!.respond(one("old"));
    expect(shown).toEqual([]);
  });

  it.each(["mutation", "subscription event", "local write"])(
    "yields, in that field only, to a %s that landed after it was sent",
    async (kind) => {
      const { client, store, requests, last, shown } = await inbox("a", subjects);
      const done = client.query(One);
      await settle();
      if (kind === "local write") store.writeFragment(Subject, ref("a"), { subject: "new" });
      else {
        if (kind === "mutation") void client.mutate(Rename);
        else
          follow(
            client.subscribe(gql`
              subscription {
                rename {
                  id
                  subject
                }
              }
            `),
            String,
          );
        await settle();
        await last().respond({ rename: email("a", "new") });
      }
      await requests[0]!.respond(one("old", 7));
      expect([shown, store.readFragment(Size, ref("a"))]).toMatchObject([["new"], { size: 7 }]);
      expect((await done).data).toEqual(one("new", 7));
    },
  );

  it("yields to a mutation that was sent before it and landed after", async () => {
    const { client, requests, shown } = await inbox("a", subjects);
    void client.mutate(Rename);
    void client.query(One);
    await settle();
    await requests[0]!.respond({ rename: email("a", "new") });
    await requests[1]!.respond(one("old"));
    expect(shown).toEqual(["new"]);
  });

  it("yields in a deferred part too", async () => {
    const { client, store, last, shown } = await inbox("a", subjects);
    void client.query(gql`
      {
        one {
          id
          ... @defer {
            subject
          }
        }
      }
    `);
    await settle();
    await last().respond({ one: ref("a") }, { hasNext: true });
    store.writeFragment(Subject, ref("a"), { subject: "new" });
    await last().send({ incremental: [{ path: ["one"], data: { subject: "old" } }], hasNext: false });
    expect(shown).toEqual(["new"]);
  });

  it("yields in an object without an id", async () => {
    const { client, store, last } = setup();
    const Stats = gql`
      {
        stats {
          unread
          total
        }
      }
    `;
    const stats = (unread: number, total: number) => ({ stats: { __typename: "Stats", unread, total } });
    const done = client.query(Stats);
    await settle();
    store.writeQuery(
      gql`
        {
          stats {
            unread
          }
        }
      `,
      { data: { stats: { __typename: "Stats", unread: 0 } } },
    );
    await last().respond(stats(5, 9));
    expect((await done).data).toEqual(stats(0, 9));
  });

  it("is not held back by a batch that threw, or by a mutation that failed", async () => {
    const { client, store, requests, now } = await inbox("a", subjects);
    void client.query(One);
    void outcome(client.mutate(Rename, { optimistic: { rename: email("a", "guess") } }));
    await settle();
    expect(() =>
      store.batch(() => {
        store.writeFragment(Subject, ref("a"), { subject: "undone" });
        store.evict(ref("a"));
        throw new Error("No");
      }),
    ).toThrow("No");
    await requests[1]!.fail();
    await requests[0]!.respond(one("server"));
    expect(now()).toBe("server");
  });

  it("does not bring back a row that was evicted after it was sent", async () => {
    const { store, watcher, last, shown } = await inbox("ab");
    void watcher.refetch();
    await settle();
    store.evict(ref("a"));
    store.gc();
    await last().respond(emails("abc"));
    expect(shown).toEqual(["b", "bc"]);
  });

  it("brings back a row that was evicted before it was sent", async () => {
    const { store, watcher, last, shown } = await inbox("ab");
    store.evict(ref("a"));
    void watcher.refetch();
    await settle();
    await last().respond(emails("ab"));
    expect(shown).toEqual(["b", "ab"]);
  });
});

describe("a mutation's data", () => {
  it("is written over a local write and a query that came after it was sent", async () => {
    const { client, store, requests, shown } = await inbox("a", subjects);
    void client.mutate(Rename);
    void client.query(One);
    await settle();
    await requests[1]!.respond(one("query"));
    store.writeFragment(Subject, ref("a"), { subject: "local" });
    await requests[0]!.respond({ rename: email("a", "mutation") });
    expect(shown).toEqual(["query", "local", "mutation"]);
  });

  it("yields to a later mutation, though a local write came between", async () => {
    const { client, store, requests, shown } = await inbox("a", subjects);
    void client.mutate(gql`
      mutation {
        one {
          id
          subject
          size
        }
      }
    `);
    void client.mutate(Rename);
    await settle();
    await requests[1]!.respond({ rename: email("a", "second") });
    store.writeFragment(Subject, ref("a"), { subject: "local" });
    await requests[0]!.respond(one("first", 4));
    expect([shown, store.readFragment(Size, ref("a"))]).toMatchObject([["second", "local"], { size: 4 }]);
  });

  it("does not bring back a record that a later mutation evicted", async () => {
    const { client, store, requests, shown } = await inbox("ab");
    void client.mutate(Rename);
    void client.mutate(Archive, { update: (draft) => draft.evict(ref("a")) });
    await settle();
    await requests[1]!.respond({ archive: ref("a") });
    await requests[0]!.respond({ rename: email("a", "old") });
    expect([shown, store.readFragment(Subject, ref("a"))]).toEqual([["b"], undefined]);
  });
});

describe("a refetch after a mutation", () => {
  it.each([
    [0, 2],
    [2, 0],
  ])("is a new request, and wins when answers %i and %i come in that order", async (...order) => {
    const { client, requests } = setup();
    const watcher = client.watch(Inbox);
    const { now, result } = follow(watcher, ids);
    void client.mutate(Compose);
    await settle();
    await requests[1]!.respond({ compose: email("n") });
    const done = watcher.refetch();
    await settle();
    expect(requests).toHaveLength(3);
    for (const index of order) await requests[index]!.respond(emails(index ? "an" : "a"));
    expect([now(), ids((await done).data), result().fetching]).toEqual(["an", "an", false]);
  });
});

describe("list edits", () => {
  it("are applied again over the list of a query sent before them, without repeats", async () => {
    const { store, watcher, last, shown } = await inbox("ab");
    void watcher.refetch();
    await settle();
    const list = store.list(store.root, "emails");
    list.remove(ref("a"));
    for (const id of "xy")
      store.batch(() => (store.writeFragment(Subject, ref(id), { subject: id }), list.append(ref(id))));
    await last().respond(emails("axbc"));
    expect(shown).toEqual(["b", "bx", "bxy", "xbcy"]);
  });

  it("are applied to a list that had not arrived yet", async () => {
    const { client, requests } = setup();
    const { shown } = follow(client.watch(Inbox), ids);
    void client.mutate(Compose, { update: appendComposed });
    await settle();
    await requests[1]!.respond({ compose: email("n") });
    await requests[0]!.respond(emails("a"));
    expect(shown).toEqual(["an"]);
  });

  it("give way to a query sent after them", async () => {
    const { store, watcher, last, shown } = await inbox("ab");
    store.list(store.root, "emails").remove(ref("a"));
    void watcher.refetch();
    await settle();
    await last().respond(emails("ab"));
    expect(shown).toEqual(["b", "ab"]);
  });

  it("keep a row that was moved in two steps in its new place, over a query sent before", async () => {
    const { store, watcher, last, now } = await inbox("abc");
    void watcher.refetch();
    await settle();
    store.list(store.root, "emails").remove(ref("c"));
    store.list(store.root, "emails").prepend(ref("c"));
    await last().respond(emails("abc"));
    expect(now()).toBe("cab");
  });

  it.each([
    [0, 1],
    [1, 0],
  ])("leave a row in after an archive and its undo, answered as %i and %i", async (...order) => {
    const { client, requests, shown } = await inbox("a");
    void client.mutate(Archive, { optimistic: { archive: ref("a") }, update: removeArchived });
    void client.mutate(Compose, { optimistic: { compose: email("a") }, update: appendComposed });
    await settle();
    for (const index of order)
      await requests[index]!.respond(index ? { compose: email("a") } : { archive: ref("a") });
    expect(shown).toEqual(["", "a"]);
  });

  it("of one row add up when they concern different lists of a field", async () => {
    const { client, store, requests } = setup();
    const Both = gql`
      {
        inbox: emails(folder: "in") {
          id
        }
        starred: emails(folder: "starred") {
          id
        }
      }
    `;
    store.writeQuery(Both, { data: { inbox: [ref("a")], starred: [] } });
    const { shown } = follow(
      client.watch(Both),
      (data) => `${data.inbox.length} in, ${data.starred.length} starred`,
    );
    for (const [name, action] of [
      ["in", "remove"],
      ["starred", "append"],
    ] as const) {
      void client.mutate(Archive, {
        optimistic: { archive: ref("a") },
        update: (draft) =>
          draft.list(draft.root, "emails", ({ folder }) => folder === name)[action](ref("a")),
      });
    }
    await settle();
    for (const index of [1, 0]) await requests[index]!.respond({ archive: ref("a") });
    expect(shown).toEqual(["0 in, 0 starred", "0 in, 1 starred"]);
  });

  it("keep the repeats that the server sent", async () => {
    const { store, now } = await inbox("aab");
    store.list(store.root, "emails").append(ref("a"));
    store.list(store.root, "emails").remove(ref("b"));
    expect(now()).toBe("aa");
  });

  it("add up with streamed items, whose parts follow the response's own positions", async () => {
    const { client, requests } = setup();
    const { shown } = follow(
      client.watch(gql`
        {
          emails @stream(initialCount: 2) {
            id
            subject
          }
        }
      `),
      ids,
    );
    await settle();
    await requests[0]!.respond(emails("ab"), { hasNext: true });
    void client.mutate(Archive, { update: removeArchived });
    await settle();
    await requests[1]!.respond({ archive: ref("a") });
    await requests[0]!.send({ incremental: [{ path: ["emails", 2], items: [email("c")] }], hasNext: false });
    expect(shown).toEqual(["ab", "b", "bc"]);
  });

  it("keep out a removed row that is streamed afterwards, and do not repeat an added one", async () => {
    const { client, store, last } = setup();
    const { now } = follow(
      client.watch(gql`
        {
          emails @stream(initialCount: 1) {
            id
            subject
          }
        }
      `),
      ids,
    );
    await settle();
    await last().respond(emails("a"), { hasNext: true });
    store.writeFragment(Subject, ref("c"), { subject: "c" });
    store.list(store.root, "emails").prepend(ref("c"));
    store.list(store.root, "emails").remove(ref("b"));
    await last().send({
      incremental: [{ path: ["emails", 1], items: emails("bcd").emails }],
      hasNext: false,
    });
    expect(now().split("").sort().join("")).toBe("acd");
  });

  it.each(["remove", "evict"])("can %s a row whose deferred parts are still arriving", async (how) => {
    const { client, store, requests } = setup();
    const { shown, result } = follow(
      client.watch(gql`
        {
          emails {
            id
            ...Subject @defer
          }
        }
        ${Subject}
      `),
      ids,
    );
    await settle();
    await requests[0]!.respond({ emails: [ref("a"), ref("b")] }, { hasNext: true });
    if (how === "evict") store.evict(ref("a"));
    else store.list(store.root, "emails").remove(ref("a"));
    store.gc();
    for (const [index, subject] of ["first", "second"].entries())
      await requests[0]!.send({
        incremental: [{ path: ["emails", index], data: { subject } }],
        hasNext: !index,
      });
    expect([shown, result().status, requests.length]).toEqual([["ab", "b"], "complete", 1]);
    expect(store.readFragment(Subject, ref("b"))).toMatchObject({ subject: "second" });
  });
});

describe("a row that a mutation adds without a fragment's fields", () => {
  it.each([
    ["ready", emails("an")],
    ["failed", emails("a")],
  ])("refetches its query once, and is then %s", async (status, answer) => {
    const { client, store, requests } = setup();
    const Rows = gql`
      query Rows {
        emails {
          id
          ...Subject
        }
      }
      ${Subject}
    `;
    store.writeQuery(Rows, { data: emails("a") });
    const { result } = follow(client.watch(Rows), ids);
    void client.mutate(
      gql`
        mutation {
          compose {
            id
          }
        }
      `,
      { optimistic: { compose: ref("t") }, update: appendComposed },
    );
    await settle();
    const row = follow(client.watchFragment(Subject, result().data.emails[1]), String);
    await settle();
    expect([row.result().status, requests.length]).toEqual(["pending", 1]);
    await requests[0]!.respond({ compose: ref("n") });
    expect([row.result().status, requests[1]?.operationName]).toEqual(["pending", "Rows"]);
    await requests[1]!.respond(answer);
    expect([row.result().status, requests.length]).toEqual([status, 2]);
  });
});
