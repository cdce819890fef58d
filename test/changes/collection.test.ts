import { gql } from "tessera-graphql/core";
import type { Store } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { collect, settle } from "../support/manual.ts";
import {
  advance,
  Archive,
  email,
  emails,
  fakeTimers,
  Feed,
  follow,
  ids,
  Inbox,
  inbox,
  outcome,
  page,
  ref,
  removeArchived,
  setup,
  Subject,
  subjects,
} from "./support.ts";

const eager = { gc: { keep: 0 } };
const One = gql`
  query One($id: ID) {
    one(id: $id) {
      id
      subject
    }
  }
`;
const Rows = gql`
  query Rows {
    emails {
      id
      ...Subject
    }
  }
  ${Subject}
`;
const holds = (store: Store, id: string) => JSON.stringify(store.extract()).includes(`"${id}"`);
const kept = (store: Store, letters: string) =>
  letters
    .split("")
    .filter((id) => holds(store, id))
    .join("");
const many = (prefix: string, length: number) => ({
  emails: Array.from({ length }, (_, index) => email(`${prefix}${index}`)),
});

async function visit({ client, last }: ReturnType<typeof setup>, id: string) {
  const { stop } = collect(client.watch(One, { variables: { id } }));
  await settle();
  await last().respond({ one: email(id) });
  stop();
  await advance(0);
}

describe("`gc`", () => {
  it("frees what left a watched list, cycles included, and tells nobody", async () => {
    const { store, shown, requests } = await inbox("abc", ids, eager);
    const Next = gql`
      fragment Next on Email {
        next {
          id
        }
      }
    `;
    store.writeFragment(Next, ref("a"), { next: ref("b") });
    store.writeFragment(Next, ref("b"), { next: ref("a") });
    store.writeQuery(Inbox, { data: emails("c") });
    store.gc();
    await settle();
    expect([kept(store, "abc"), shown, requests]).toEqual(["c", ["c"], []]);
  });

  it("keeps a watched query's masked fields", async () => {
    const { client, store } = setup(eager);
    const Deep = gql`
      {
        top {
          id
          ...Sender
        }
      }
      fragment Sender on Email {
        sender {
          id
          name
        }
      }
    `;
    const data = { top: { ...ref("a"), sender: { __typename: "User", id: "u", name: "Ada" } } };
    store.writeQuery(Deep, { data });
    follow(client.watch(Deep), String);
    store.gc();
    expect(
      store.readFragment("fragment Name on User { name }", { __typename: "User", id: "u" }),
    ).toMatchObject({ name: "Ada" });
  });

  it("keeps the most recently released queries, for a time", async () => {
    fakeTimers();
    const parts = setup({ gc: { keep: 2, keepFor: 10_000 } });
    for (const id of "abc") await visit(parts, id);
    parts.store.gc();
    expect(kept(parts.store, "abc")).toBe("bc");
    await advance(10_001);
    parts.store.gc();
    expect(kept(parts.store, "abc")).toBe("");
  });

  it("keeps what an optimistic change hides, for its rollback", async () => {
    const { client, store, requests, shown } = await inbox("abc", subjects, eager);
    void outcome(client.mutate(Archive, { optimistic: { archive: ref("a") }, update: removeArchived }));
    void outcome(client.mutate(Archive, { optimistic: (draft) => draft.evict(ref("b")) }));
    await settle();
    store.gc();
    for (const request of requests) await request.fail();
    expect([shown, requests.length]).toEqual([["b,c", "c", "a,c", "a,b,c"], 2]);
  });

  it("keeps a record that only an optimistic change shows", async () => {
    const { client, store, now } = await inbox("a", subjects, eager);
    store.writeFragment(Subject, ref("n"), { subject: "draft" });
    void client.mutate(Archive, { optimistic: (draft) => draft.list(draft.root, "emails").append(ref("n")) });
    store.gc();
    store.writeFragment(Subject, ref("a"), { subject: "new" });
    expect(now()).toBe("new,draft");
  });

  it("keeps the first part of a response that is still arriving", async () => {
    const { client, store, last } = setup(eager);
    const done = client.query(gql`
      {
        emails {
          id
          ... @defer {
            subject
          }
        }
      }
    `);
    await settle();
    await last().respond({ emails: [ref("a")] }, { hasNext: true });
    store.gc();
    await last().send({ incremental: [{ path: ["emails", 0], data: { subject: "a" } }], hasNext: false });
    expect((await done).data).toEqual(emails("a"));
  });

  it("keeps the record of a fragment watcher that outlives its query", async () => {
    const { client, store, requests } = setup(eager);
    store.writeQuery(Rows, { data: emails("ab") });
    const { shown, now } = follow(
      client.watchFragment(Subject, (store.readQuery(Rows) as any).emails[0]),
      (data) => data?.subject,
    );
    store.gc();
    expect(now()).toBe("a");
    store.writeFragment(Subject, ref("a"), { subject: "new" });
    await settle();
    expect([shown, requests]).toEqual([["new"], []]);
  });

  it("gives a ref that was kept in state its data again, by a refetch if need be", async () => {
    fakeTimers();
    const { client, store, requests, last } = setup(eager);
    const query = follow(client.watch(Rows), ids);
    await settle();
    await last().respond(emails("a"));
    const row = query.result().data.emails[0];
    query.stop();
    await advance(0);
    store.gc();
    expect(holds(store, "a")).toBe(false);
    const { result } = follow(client.watchFragment(Subject, row), String);
    await settle();
    expect([result().status, requests.length]).toEqual(["pending", 2]);
    await last().respond({ emails: [email("a", "again")] });
    expect(result()).toMatchObject({ status: "ready", data: { subject: "again" } });
  });
});

describe("automatic collection", () => {
  it("keeps the store bounded under one long-lived query", async () => {
    fakeTimers();
    const { store, result, requests } = await inbox("a");
    let largest = 0;
    for (let round = 0; round < 200; round++) {
      store.writeQuery(Inbox, { data: many(`${round}-`, 100) });
      await advance(1000);
      if (round % 10 === 9) largest = Math.max(largest, store.extract().records.length);
    }
    expect(largest).toBeLessThan(3000);
    expect([result().data, requests]).toEqual([many("199-", 100), []]);
  });

  it("keeps the store bounded under a subscription, and under mutations", async () => {
    fakeTimers();
    const { client, store, requests, last } = setup();
    follow(client.subscribe("subscription { emails { id subject } }"), String);
    await settle();
    for (let round = 0; round < 100; round++) {
      await requests[0]!.respond(many(`event ${round}-`, 50));
      void client.mutate("mutation { emails { id subject } }");
      await settle();
      await last().respond(many(`mutation ${round}-`, 50));
      await advance(1000);
    }
    expect(store.extract().records.length).toBeLessThan(3000);
  });

  it("keeps the store bounded under a connection that rows pass through", async () => {
    fakeTimers();
    const { client, store } = setup();
    store.writeQuery(Feed, { data: { feed: page("") } });
    const { result } = follow(client.watch(Feed), String);
    const list = store.list(store.root, "feed");
    for (let index = 0; index < 3000; index++) {
      store.writeFragment(Subject, ref(`${index}`), { subject: "new" });
      list.prepend(ref(`${index}`));
      if (index % 2) list.remove(ref(`${index - 10}`));
      else store.evict(ref(`${index - 10}`));
      if (index % 50 === 0) await advance(1000);
    }
    expect(result().data.feed.edges).toHaveLength(10);
    expect(store.extract().records.length).toBeLessThan(500);
  });

  it("frees a large released query once its time is up and another is used, and sets no timer to wait for that", async () => {
    fakeTimers();
    const { client, store, last } = setup({ gc: { keepFor: 10_000 } });
    void client.query(Inbox);
    await settle();
    await last().respond(many("row", 5000));
    await advance(5000);
    expect(holds(store, "row0")).toBe(true);
    expect(vi.getTimerCount()).toBe(0);
    await advance(60_000);
    store.writeQuery("{ unread }", { data: { unread: 1 } });
    await advance(5000);
    expect([holds(store, "row0"), vi.getTimerCount()]).toEqual([false, 0]);
  });

  it("never runs in the task of a write, and not at all with `gc: false`", async () => {
    fakeTimers();
    for (const gc of [{ keep: 0 }, false]) {
      const { store } = await inbox("a", ids, { gc });
      store.writeQuery(Inbox, { data: many("old", 5000) });
      store.writeQuery(Inbox, { data: emails("a") });
      await settle();
      expect(holds(store, "old0")).toBe(true);
      await advance(600_000);
      expect(holds(store, "old0")).toBe(gc === false);
      store.gc();
      expect(holds(store, "old0")).toBe(false);
    }
  });

  type Parts = Awaited<ReturnType<typeof inbox>>;
  const changes: Record<string, (parts: Parts, id: string) => () => void> = {
    "a garbage record is linked again": ({ store, result }, id) => {
      store.batch(
        () => (
          store.writeFragment(Subject, ref(id), { subject: id }),
          store.list(store.root, "emails").prepend(ref(id))
        ),
      );
      return () => expect(result().data.emails).toContainEqual(email(id));
    },
    "a response brings a garbage record back": ({ client, store }, id) => {
      store.writeQuery(One, { variables: { id }, data: { one: email(id) } });
      const { result } = follow(client.watch(One, { variables: { id } }), String);
      return () =>
        expect([result().data, store.readQuery(One, { variables: { id } })]).toEqual([
          { one: email(id) },
          { one: email(id) },
        ]);
    },
    "a watcher starts on a garbage record": ({ client, store }, id) => {
      const there = store.readFragment(Subject, ref(id));
      if (there) follow(client.watchFragment(Subject, ref(id)), String);
      return () => expect(store.readFragment(Subject, ref(id))).toEqual(there);
    },
    "a live record moves to a place that was already visited": ({ store }, id) => {
      const moved = ref(id.replace("old", "live"));
      store.batch(
        () => (
          store.list(store.root, "emails").remove(moved),
          store.list(store.root, "emails").prepend(moved)
        ),
      );
      return () => expect(store.readFragment(Subject, moved)).toMatchObject({ subject: moved.id });
    },
  };

  it.each(Object.entries(changes))(
    "works in slices, and loses nothing when between them %s",
    async (_, change) => {
      fakeTimers();
      const parts = await inbox("a", () => "", eager);
      const { store, requests } = parts;
      store.writeQuery(Inbox, { data: many("old", 12_000) });
      store.writeQuery(Inbox, { data: many("live", 6000) });
      const checks = [];
      while (vi.getTimerCount() && checks.length < 12) {
        vi.advanceTimersToNextTimer();
        checks.push(change(parts, `old${5999 - checks.length * 400}`));
        await settle();
      }
      await advance(60_000);
      expect(checks.length).toBeGreaterThan(1);
      for (const check of checks) check();
      expect([holds(store, "old1"), requests, store.readQuery(Inbox) !== undefined]).toEqual([
        false,
        [],
        true,
      ]);
    },
  );
});
