import { describe, expect, it } from "vitest";
import { advance, emails, fakeTimers, Feed, follow, ids, Inbox, nodes, page, setup } from "./support.ts";
import { settle } from "../support/manual.ts";

describe("reloading a list of one page", () => {
  it("drops a row that the new page has pushed out", async () => {
    const { client, store, last } = setup();
    const { now } = follow(client.watch(Feed), (data) => nodes(data?.feed));
    await settle();
    await last().respond({ feed: page("bc") });
    store.invalidate(store.root, "feed");
    await settle();
    await last().respond({ feed: page("ab") });
    expect(now()).toBe("ab");
  });
});

describe("the `refetch` that a merge is told", () => {
  async function merged(options: object = {}) {
    const told: boolean[] = [];
    const merge = (_: unknown, incoming: unknown[], { refetch }: { refetch: boolean }) => {
      told.push(refetch);
      return incoming;
    };
    const parts = setup({ fields: { "Query.emails": { merge } }, ...options });
    const watcher = parts.client.watch(Inbox);
    const { stop } = follow(watcher, ids);
    const answer = async () => {
      await settle();
      await parts.last().respond(emails("ab"));
    };
    await answer();
    return { ...parts, told, watcher, stop, answer };
  }

  it("is true after either kind of refetch, and after an invalidation", async () => {
    const { store, watcher, told, answer } = await merged();
    void watcher.refetch();
    await answer();
    void watcher.refetch({ pages: "all" });
    await answer();
    store.invalidate(store.root, "emails");
    await answer();
    expect(told).toEqual([false, true, true, true]);
  });

  it("is true after an invalidation that no reader was there for", async () => {
    const { client, store, stop, told, answer } = await merged();
    stop();
    store.invalidate(store.root, "emails");
    follow(client.watch(Inbox), ids);
    await answer();
    expect(told).toEqual([false, true]);
  });

  it("is false for data that is past maxAge", async () => {
    fakeTimers();
    const { client, stop, told, answer } = await merged({ maxAge: 1000 });
    stop();
    await advance(2000);
    follow(client.watch(Inbox), ids);
    await answer();
    expect(told).toEqual([false, false]);
  });

  it("is false when missing data is fetched", async () => {
    const { store, told, answer } = await merged();
    store.evict(store.root);
    await answer();
    expect(told).toEqual([false, false]);
  });
});
