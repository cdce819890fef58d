import { firstValueFrom, from, map, take, toArray } from "rxjs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { collect, settle } from "../support/manual.ts";
import {
  advance,
  emails,
  fakeTimers,
  follow,
  ids,
  Inbox,
  inbox,
  outcome,
  ref,
  setup,
  silence,
  Subject,
  subjects,
} from "./support.ts";

function cached(options?: object) {
  const parts = setup({ gc: false, ...options });
  parts.store.writeQuery(Inbox, { data: emails("a") });
  const rename = (subject: string) => parts.store.writeFragment(Subject, ref("a"), { subject });
  return { ...parts, rename, watcher: parts.client.watch(Inbox) };
}

describe("subscribers", () => {
  it("share one request, from the first to the last of them", async () => {
    const { client, requests } = setup();
    const watcher = client.watch(Inbox);
    watcher.getSnapshot();
    await settle();
    expect(requests).toEqual([]);
    const all = [collect(watcher), collect(watcher), collect(client.watch(Inbox))];
    await settle();
    expect(requests).toHaveLength(1);
    for (const { stop } of all) {
      expect(requests[0]!.signal.aborted).toBe(false);
      stop();
      stop();
      await new Promise((resolve) => setTimeout(resolve));
    }
    expect(requests[0]!.signal.aborted).toBe(true);
  });

  it("hear of changes only, and get the very same object", async () => {
    const { watcher, rename } = cached();
    const [first, second] = [collect(watcher), collect(watcher)];
    const before = watcher.getSnapshot();
    rename("a");
    await settle();
    expect([first.seen, watcher.getSnapshot() === before]).toEqual([[], true]);
    rename("b");
    await settle();
    expect(first.seen).toHaveLength(1);
    expect(second.seen[0]).toBe(first.seen[0]);
    expect(watcher.getSnapshot()).toBe(first.seen[0]);
  });

  it("count twice when one function subscribes twice", async () => {
    const { watcher, rename } = cached();
    const listener = vi.fn();
    const stop = watcher.subscribe(listener);
    watcher.subscribe(listener);
    stop();
    rename("b");
    await settle();
    expect(listener).toHaveBeenCalledOnce();
  });

  it("are not stopped by one that throws", async () => {
    const logged = silence("error");
    const { watcher, rename } = cached();
    watcher.subscribe(() => {
      throw new Error("broken");
    });
    const { shown } = follow(watcher, subjects);
    rename("b");
    rename("c");
    await settle();
    expect([shown, logged.mock.calls.length]).toEqual([["b", "c"], 2]);
  });

  it("are not called after another has unsubscribed them", async () => {
    const { watcher, rename } = cached();
    watcher.subscribe(() => second.stop());
    const second = collect(watcher);
    rename("b");
    await settle();
    expect(second.seen).toEqual([]);
  });

  it("all end on the newest value when one of them writes", async () => {
    const { watcher, rename } = cached();
    watcher.subscribe(({ data }) => subjects(data) === "b" && rename("c"));
    const { shown } = follow(watcher, subjects);
    rename("b");
    await settle();
    expect([["b", "c"], ["c"]]).toContainEqual(shown);
  });

  it("find what changed while there were none", async () => {
    const { watcher, rename, requests } = cached();
    collect(watcher).stop();
    rename("b");
    expect(subjects(watcher.getSnapshot().data)).toBe("b");
    const { shown } = follow(watcher, subjects);
    rename("c");
    await settle();
    expect([shown, requests]).toEqual([["c"], []]);
  });
});

describe("pacing", () => {
  it("throttles and debounces each subscriber by itself, and ends on the final value", async () => {
    fakeTimers();
    const { watcher, rename } = cached();
    const [plain, throttled, debounced] = [undefined, { throttle: 100 }, { debounce: 100 }].map((options) => {
      const seen: string[] = [];
      watcher.subscribe(({ data }) => seen.push(subjects(data)), options);
      return seen;
    });
    for (const subject of "12345") await (rename(subject), advance(30));
    expect([throttled, debounced]).toEqual([["1", "4"], []]);
    await advance(1000);
    expect([plain!.join(""), throttled, debounced]).toEqual(["12345", ["1", "4", "5"], ["5"]]);
    expect(vi.getTimerCount()).toBe(0);
  });

  it.each([{ throttle: 100 }, { debounce: 100 }, { throttle: 100, debounce: 50 }])(
    "with %o leaves no timer after unsubscribing",
    async (options) => {
      fakeTimers();
      const { watcher, rename } = cached();
      const listener = vi.fn();
      const stop = watcher.subscribe(listener, options);
      for (const subject of "12") await (rename(subject), settle());
      stop();
      listener.mockClear();
      await advance(0);
      expect(vi.getTimerCount()).toBe(0);
      await advance(1000);
      expect(listener).not.toHaveBeenCalled();
    },
  );

  it("gives a throttled listener the final value after it has thrown", async () => {
    fakeTimers();
    silence("error");
    const { watcher, rename } = cached();
    const seen: string[] = [];
    watcher.subscribe(
      ({ data }) => {
        seen.push(subjects(data));
        throw new Error("broken");
      },
      { throttle: 100 },
    );
    for (const subject of "12") await (rename(subject), settle());
    await advance(500);
    expect(seen).toEqual(["1", "2"]);
  });
});

describe("iteration", () => {
  it("starts with the current value, and gives a slow reader the final one", async () => {
    const { watcher, rename } = cached();
    const seen: string[] = [];
    for await (const { data } of watcher) {
      seen.push(subjects(data));
      if (seen.length === 1) for (const subject of "123") rename(subject);
      if (subjects(data) === "3") break;
    }
    expect([seen[0], seen.at(-1)]).toEqual(["a", "3"]);
  });

  it("ends a waiting `next` and the request when it is closed", async () => {
    const { client, last } = setup();
    const iterator = client.watch(Inbox)[Symbol.asyncIterator]();
    expect((await iterator.next()).value.status).toBe("pending");
    const waiting = [iterator.next(), iterator.next()];
    await iterator.return!();
    expect(await Promise.all([...waiting, iterator.next()])).toMatchObject([
      { done: true },
      { done: true },
      { done: true },
    ]);
    await vi.waitFor(() => expect(last().signal.aborted).toBe(true));
  });

  it("answers calls of `next` in order when several wait", async () => {
    const { watcher, rename } = cached();
    const iterator = watcher[Symbol.asyncIterator]();
    const all = Promise.all([iterator.next(), iterator.next(), iterator.next()]);
    await settle();
    for (const subject of "12") await (rename(subject), settle());
    expect((await all).map(({ value }) => subjects(value.data))).toEqual(["a", "1", "2"]);
  });
});

describe("RxJS", () => {
  it("gets the current value and every change", async () => {
    const { watcher, rename } = cached();
    const all = firstValueFrom(
      from(watcher).pipe(
        map(({ data }) => subjects(data)),
        take(3),
        toArray(),
      ),
    );
    await settle();
    rename("1");
    rename("2");
    expect(await all).toEqual(["a", "1", "2"]);
  });

  it("lets go of the request when it unsubscribes, with no further value", async () => {
    const { client, last } = setup();
    const subscription = from(client.watch(Inbox)).subscribe();
    await settle();
    subscription.unsubscribe();
    await vi.waitFor(() => expect(last().signal.aborted).toBe(true));
  });

  it("takes a fragment watcher", async () => {
    const { client } = cached();
    expect(await firstValueFrom(from(client.watchFragment(Subject, ref("a"))))).toMatchObject({
      status: "ready",
      data: { subject: "a" },
    });
  });
});

describe("polling", () => {
  function polling() {
    fakeTimers();
    const parts = cached();
    return { ...parts, ...follow(parts.client.watch(Inbox, { pollInterval: 1000 }), ids) };
  }

  it("refetches at its interval, goes on after a failure, and stops with the last subscriber", async () => {
    const { requests, last, shown, result, stop } = polling();
    await advance(999);
    expect(requests).toHaveLength(0);
    await advance(1);
    await last().fail();
    expect([result().status, ids(result().data)]).toEqual(["failed", "a"]);
    await advance(1000);
    await last().respond(emails("ab"));
    expect([shown, result().status, result().error, requests.length]).toEqual([
      ["ab"],
      "complete",
      undefined,
      2,
    ]);
    stop();
    await advance(0);
    expect(vi.getTimerCount()).toBe(0);
  });

  it("does not pile requests on a slow one", async () => {
    const { requests, shown } = polling();
    await advance(5500);
    await requests[0]!.respond(emails("ab"));
    expect([requests.length, shown]).toEqual([1, ["ab"]]);
  });

  it.each([Infinity, 2 ** 31, -1])("does not flood the server at an interval of %d", async (pollInterval) => {
    fakeTimers();
    const { client, requests } = cached();
    try {
      follow(client.watch(Inbox, { pollInterval }), ids);
    } catch (error) {
      expect(error).toMatchObject({ name: "TesseraError" });
    }
    await advance(100);
    expect(requests).toHaveLength(0);
  });

  it("pauses while the page is hidden", async () => {
    const page = Object.assign(new EventTarget(), { hidden: true, visibilityState: "hidden" });
    vi.stubGlobal("document", page);
    onTestFinished(() => void vi.unstubAllGlobals());
    const { requests } = polling();
    await advance(5000);
    expect(requests).toHaveLength(0);
    Object.assign(page, { hidden: false, visibilityState: "visible" }).dispatchEvent(
      new Event("visibilitychange"),
    );
    await advance(1000);
    expect(requests).toHaveLength(1);
  });
});

describe("`maxAge`", () => {
  it("makes old data refetch on its next use, and an equal answer makes it fresh", async () => {
    fakeTimers();
    const { client, requests, last } = setup({ maxAge: 1000 });
    const use = async () => (void client.query(Inbox), await settle(), requests.length);
    await use();
    await last().respond(emails("a"));
    await advance(900);
    expect(await use()).toBe(1);
    await advance(200);
    expect(await use()).toBe(2);
    await last().respond(emails("a"));
    await advance(900);
    expect(await use()).toBe(2);
  });

  it("shows old data to a new watcher while it refetches, and leaves a running one alone", async () => {
    fakeTimers();
    const { client, requests, last, watcher } = await inbox("a", ids, { maxAge: 1000 });
    void watcher.refetch();
    await settle();
    await last().respond(emails("a"));
    await advance(5000);
    expect(requests).toHaveLength(1);
    const { result } = follow(client.watch(Inbox), ids);
    await settle();
    expect([result(), requests.length]).toMatchObject([{ data: emails("a"), fetching: true }, 2]);
  });
});

it("a refetch that fails rejects, and the watcher keeps its data", async () => {
  const { watcher, last, result } = await inbox("a");
  const done = outcome(watcher.refetch());
  await settle();
  await last().fail();
  expect((await done).code).toBe("NETWORK");
  expect(result()).toMatchObject({
    status: "failed",
    fetching: false,
    data: emails("a"),
    error: { code: "NETWORK" },
  });
});
