import { gql } from "tessera-graphql/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { collect, settle } from "../support/manual.ts";
import { book, outcome, reading } from "../support/reading.ts";

const Count = gql`
  {
    count
  }
`;

function fakeTimers() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

describe("a watcher", () => {
  it("starts with its first subscriber and lets go with its last", async () => {
    fakeTimers();
    const { client, requests, last } = reading();
    const watcher = client.watch(Count);
    expect(watcher.getSnapshot()).toBe(watcher.getSnapshot());
    await settle();
    expect(requests).toHaveLength(0);
    const listener = () => {};
    const [first, second] = [watcher.subscribe(listener), watcher.subscribe(listener)];
    first();
    first();
    await vi.advanceTimersByTimeAsync(100);
    expect(requests.map((each) => each.signal.aborted)).toEqual([false]);
    second();
    await vi.advanceTimersByTimeAsync(100);
    expect(last().signal.aborted).toBe(true);
    const { current } = collect(watcher);
    await settle();
    await last().respond({ count: 1 });
    expect(current()).toMatchObject({ data: { count: 1 }, status: "complete" });
  });

  it("reports a response once, and only changes after it", async () => {
    const { watch, store } = reading();
    const { seen } = await watch(Count, { count: 1 });
    for (const count of [1, 2, 2]) store.writeQuery(Count, { data: { count } });
    store.writeQuery("{ other }", { data: { other: 1 } });
    expect(seen.map((each) => [each.status, each.data?.count])).toEqual([
      ["complete", 1],
      ["complete", 2],
    ]);
  });

  it("is up to date without subscribers", () => {
    const { client, store } = reading();
    const watcher = client.watch(Count);
    for (const count of [1, 2]) {
      store.writeQuery(Count, { data: { count } });
      expect(watcher.getSnapshot().data).toEqual({ count });
    }
  });

  it("keeps its data through a refetch that fails, and recovers with the next", async () => {
    const { watch, last } = reading();
    const { current, watcher } = await watch(Count, { count: 1 });
    const { data } = current();
    const failed = outcome(watcher.refetch());
    await settle();
    expect(current()).toMatchObject({ data, fetching: true });
    await last().fail();
    expect(failed.error.code).toBe("NETWORK");
    expect(current()).toMatchObject({ status: "failed", error: failed.error, fetching: false });
    expect(current().data).toBe(data);
    void watcher.refetch();
    await settle();
    await last().respond({ count: 1 });
    expect(current()).toMatchObject({ status: "complete", error: undefined });
    expect(current().data).toBe(data);
  });

  it("keeps its last whole result and refetches once when a link moves to a record that lacks its fields", async () => {
    const { watch, load, last, requests } = reading();
    const first = { top: book(1, { title: "a" }) };
    const { current, seen } = await watch("{ top { id title } }", first);
    for (const id of [2, 3]) {
      const before = current().data;
      const count = requests.length;
      await load("{ top { id } }", { top: book(id) });
      expect(current().data).toBe(before);
      expect(requests).toHaveLength(count + 2);
      await last().respond({ top: book(id, { title: "b" }) });
      expect(current().data).toEqual({ top: book(id, { title: "b" }) });
    }
    expect(seen.every((each) => each.data?.top.title)).toBe(true);
  });

  it("goes on to the other listeners when one throws or leaves", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { watch, store } = reading();
    const { watcher } = await watch(Count, { count: 1 });
    const removed = vi.fn();
    watcher.subscribe(() => (remove(), JSON.parse("{")));
    const remove = watcher.subscribe(removed);
    const { seen } = collect(watcher);
    store.writeQuery(Count, { data: { count: 2 } });
    expect([seen.length, removed.mock.calls.length, logged.mock.calls.length]).toEqual([1, 0, 1]);
  });

  it("never gives a listener an older value after a newer one when a listener writes", async () => {
    const { watch, store } = reading();
    const { watcher } = await watch(Count, { count: 1 });
    watcher.subscribe(({ data }: any) => data.count === 2 && store.writeQuery(Count, { data: { count: 3 } }));
    const { seen } = collect(watcher);
    store.writeQuery(Count, { data: { count: 2 } });
    expect([[3], [2, 3]]).toContainEqual(seen.map((each) => each.data.count));
  });

  it("iterates from the current value, and lets go on break", async () => {
    fakeTimers();
    const { client, last } = reading();
    const statuses: string[] = [];
    const loop = outcome(
      (async () => {
        for await (const { status } of client.watch("{ a ... @defer { b } }")) {
          statuses.push(status);
          if (status === "partial") break;
        }
      })(),
    );
    await settle();
    await last().respond({ a: 1 }, { hasNext: true });
    await vi.advanceTimersByTimeAsync(100);
    expect([statuses, loop.settled, last().signal.aborted]).toEqual([["pending", "partial"], true, true]);
  });

  it("ends a waiting iteration on return, and serves two calls of next", async () => {
    const { watch, store } = reading();
    const iterator = (await watch(Count, { count: 1 })).watcher[Symbol.asyncIterator]();
    await iterator.next();
    const waiting = [outcome(iterator.next()), outcome(iterator.next())];
    store.writeQuery(Count, { data: { count: 2 } });
    await settle();
    void iterator.return!();
    await settle();
    expect(waiting.map((each) => each.value?.done)).toEqual([false, true]);
  });

  it("is an observable that starts with the current value", async () => {
    const { watch, store } = reading();
    const { watcher } = await watch(Count, { count: 1 });
    const counts: number[] = [];
    const subscription = (watcher as any)
      ["@@observable"]()
      .subscribe({ next: ({ data }: any) => counts.push(data.count) });
    store.writeQuery(Count, { data: { count: 2 } });
    subscription.unsubscribe();
    store.writeQuery(Count, { data: { count: 3 } });
    expect(counts).toEqual([1, 2]);
  });

  it.each([
    [{ throttle: 100 }, 2],
    [{ debounce: 100 }, 1],
  ])("gives a listener paced by %j the final value, and nothing after it left", async (pace, most) => {
    fakeTimers();
    const { watch, store } = reading();
    const { watcher } = await watch(Count, { count: 0 });
    const counts: number[] = [];
    const stop = watcher.subscribe(({ data }: any) => counts.push(data.count), pace);
    for (const count of [1, 2, 3, 4]) store.writeQuery(Count, { data: { count } });
    await vi.advanceTimersByTimeAsync(500);
    expect(counts.at(-1)).toBe(4);
    expect(counts.length).toBeLessThanOrEqual(most);
    for (const count of [5, 6]) store.writeQuery(Count, { data: { count } });
    stop();
    await vi.advanceTimersByTimeAsync(500);
    expect(counts).not.toContain(6);
  });

  it("polls without overlap, through a failure, until it is let go", async () => {
    fakeTimers();
    const { watch, requests, last } = reading();
    const { stop, current } = await watch(Count, { count: 1 }, { pollInterval: 1000 });
    await vi.advanceTimersByTimeAsync(5500);
    expect(requests).toHaveLength(2);
    await last().fail();
    await vi.advanceTimersByTimeAsync(1000);
    await last().respond({ count: 2 });
    expect(current()).toMatchObject({ status: "complete", data: { count: 2 } });
    stop();
    await vi.advanceTimersByTimeAsync(5000);
    expect(requests).toHaveLength(3);
  });

  it("finishes a refetch that was asked for before its last subscriber left", async () => {
    const { watch, last } = reading();
    const { stop, watcher } = await watch(Count, { count: 1 });
    const result = outcome(watcher.refetch());
    stop();
    await settle();
    await last().respond({ count: 2 });
    expect(result.settled).toBe(true);
  });
});

describe("a fragment that lacks fields which no request owes", () => {
  const Title = gql`
    fragment Title on Book {
      title
    }
  `;
  const Shelf = gql`
    {
      books {
        id
        ...Title
      }
    }
    ${Title}
  `;
  const titled = (...ids: number[]) => ({ books: ids.map((id) => book(id, { title: `t${id}` })) });

  async function withBareRows() {
    const tools = reading();
    const shelf = await tools.watch(Shelf, titled(1));
    tools.store.writeQuery("{ books { id } }", { data: { books: [book(1), book(2), book(3)] } });
    const rows = shelf.current().data.books.map((each: object) => tools.follow(Title, each));
    await settle();
    return {
      ...tools,
      statuses: () => rows.map((row: any) => row.current().error?.code ?? row.current().status),
    };
  }

  it("is pending while its query refetches once", async () => {
    const { statuses, last, requests } = await withBareRows();
    expect(statuses()).toEqual(["ready", "pending", "pending"]);
    await last().respond(titled(1, 2, 3));
    expect(statuses()).toEqual(["ready", "ready", "ready"]);
    expect(requests).toHaveLength(2);
  });

  it("fails if they are still missing", async () => {
    const { statuses, last, requests } = await withBareRows();
    await last().respond(titled(1, 2));
    expect(statuses()).toEqual(["ready", "ready", "MISSING_DATA"]);
    expect(requests).toHaveLength(2);
  });

  it("fails with the refetch's error, and tries again after resetErrors", async () => {
    const { statuses, last, client, requests } = await withBareRows();
    await last().fail();
    expect(statuses()).toEqual(["ready", "NETWORK", "NETWORK"]);
    client.resetErrors();
    await settle();
    expect(requests).toHaveLength(3);
    await last().respond(titled(1, 2, 3));
    expect(statuses()).toEqual(["ready", "ready", "ready"]);
  });
});
