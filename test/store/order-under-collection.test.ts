import { describe, expect, it } from "vitest";
import {
  advance,
  appendComposed,
  Archive,
  Compose,
  email,
  emails,
  fakeTimers,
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
} from "../changes/support.ts";
import { settle } from "../support/manual.ts";

type Parts = ReturnType<typeof setup>;

async function mutate({ client, last }: Parts, document: any, data: object, options?: object) {
  const done = client.mutate(document, options);
  await settle();
  await last().respond(data);
  await done;
}

const CHANGES: [string, (parts: Parts) => unknown, string][] = [
  ["a mutation's value", (parts) => mutate(parts, Rename, { rename: email("a", "new") }), "new,b"],
  ["a local write", ({ store }) => store.writeFragment(Subject, ref("b"), { subject: "new" }), "a,new"],
  [
    "an added row",
    (parts) => mutate(parts, Compose, { compose: email("c") }, { update: appendComposed }),
    "a,b,c",
  ],
  [
    "a removed row",
    (parts) => mutate(parts, Archive, { archive: ref("a") }, { update: removeArchived }),
    "b",
  ],
  ["an eviction", ({ store }) => store.evict(ref("b")), "a"],
  [
    "a later query's value, though nobody holds that query",
    async ({ client, last }) => {
      const { stop } = follow(client.watch("{ newest { id subject } }"), String);
      await settle();
      await last().respond({ newest: email("b", "new") });
      stop();
    },
    "a,new",
  ],
  [
    "a subscription's event",
    async ({ client, last }) => {
      const { stop } = follow(client.subscribe("subscription { changed { id subject } }"), String);
      await settle();
      await last().respond({ changed: email("a", "new") });
      stop();
    },
    "new,b",
  ],
  [
    "a row that was added and evicted",
    async (parts) => {
      await mutate(parts, Compose, { compose: email("c") }, { update: appendComposed });
      parts.store.evict(ref("c"));
    },
    "a,b",
  ],
  [
    "a row that was evicted and written again",
    ({ store }) => {
      store.evict(ref("a"));
      store.writeFragment(Subject, ref("a"), { subject: "again" });
    },
    "again,b",
  ],
];

describe.each<[string, (parts: Parts) => unknown]>([
  ["no collection", () => {}],
  ["two calls of gc()", ({ store }) => [store.gc(), store.gc()]],
  ["ten minutes of automatic passes", () => advance(600_000)],
])("a slow response, after %s,", (_, collect) => {
  it.each(CHANGES)("does not undo %s", async (_, change, expected) => {
    fakeTimers();
    const parts = setup({ gc: { keep: 0 } });
    const { now } = follow(parts.client.watch(Inbox), subjects);
    await settle();
    await change(parts);
    await collect(parts);
    await parts.requests[0]!.respond(emails("ab"));
    expect(now()).toBe(expected);
  });

  it.each(CHANGES)("does not undo %s with a late part", async (_, change, expected) => {
    fakeTimers();
    const parts = setup({ gc: { keep: 0 } });
    const { now } = follow(parts.client.watch("{ unread ... @defer { emails { id subject } } }"), subjects);
    await settle();
    await parts.requests[0]!.send({ data: { unread: 1 }, hasNext: true });
    await change(parts);
    await collect(parts);
    await parts.requests[0]!.send({ incremental: [{ path: [], data: emails("ab") }], hasNext: false });
    expect(now()).toBe(expected);
  });

  it("does not bring back an evicted row, though it is an earlier mutation's", async () => {
    fakeTimers();
    const parts = await inbox("ab", ids, { gc: { keep: 0 } });
    void outcome(parts.client.mutate(Compose, { update: appendComposed }));
    await settle();
    await mutate(parts, Archive, { archive: ref("a") }, { update: (store: any) => store.evict(ref("a")) });
    await collect(parts);
    await parts.requests[0]!.respond({ compose: email("a") });
    expect(parts.now()).toBe("b");
  });

  it("does not undo a write to an item that has no id", async () => {
    fakeTimers();
    const parts = setup({ gc: { keep: 0 } });
    const data = { labels: ["work", "home"].map((name) => ({ __typename: "Label", name })) };
    parts.store.writeQuery("{ labels { name } }", { data });
    const watcher = parts.client.watch("{ labels { name } }");
    const { now, result } = follow(watcher, ({ labels }) => labels.map(({ name }: any) => name).join());
    void watcher.refetch();
    await settle();
    parts.store.writeFragment("fragment F on Label { name }", result().data.labels[1], { name: "away" });
    await collect(parts);
    await parts.last().respond(data);
    expect(now()).toBe("work,away");
  });
});

describe("while a request hangs", () => {
  const size = ({ store }: Parts) => (store.gc(), store.extract().records.length);

  it.each(["removed", "evicted"])("rows that are added and %s do not pile up in the store", async (way) => {
    const parts = await inbox("ab", ids, { gc: { keep: 0 } });
    follow(parts.client.watch("{ unread }"), String);
    await settle();
    const { store } = parts;
    const list = store.list(store.root, "emails");
    const sizes = [0, 1].map((round) => {
      for (let count = 0; count < 2000; count++) {
        const row = ref(`${round}.${count}`);
        store.batch(() => {
          store.writeFragment(Subject, row, { subject: "new" });
          list.append(row);
        });
        if (way === "removed") list.remove(row);
        else store.evict(row);
      }
      return size(parts);
    });
    expect(sizes[1]).toBeLessThanOrEqual(sizes[0]! + 100);
    expect(parts.now()).toBe("ab");
  });

  it("thousands of writes do not let its answer undo the first of them", async () => {
    const parts = setup({ gc: { keep: 0 } });
    const { store, client, requests } = parts;
    const { now } = follow(client.watch(Inbox), subjects);
    await settle();
    await mutate(parts, Rename, { rename: email("a", "new") });
    store.evict(ref("b"));
    for (let count = 0; count < 5000; count++) {
      store.writeFragment(Subject, ref(`${count}`), { subject: "noise" });
      store.list(store.root, "drafts").append(ref(`${count}`));
    }
    store.gc();
    await requests[0]!.respond(emails("ab"));
    // The client may ask again in place of remembering it all.
    if (requests.length > 2) await parts.last().respond({ emails: [email("a", "new")] });
    expect(now()).toBe("new");
  });
});
