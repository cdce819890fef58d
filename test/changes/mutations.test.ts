import { gql } from "tessera-graphql/core";
import type { Store } from "tessera-graphql/core";
import { describe, expect, it, vi } from "vitest";
import { settle } from "../support/manual.ts";
import {
  appendComposed,
  Archive,
  Compose,
  email,
  emails,
  follow,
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

const renamed = (subject: string, id = "a") => ({ rename: email(id, subject) });
const broken = new Error("broken");
const thrower = () => {
  throw broken;
};
const causeOf = (error: any) => (error === broken ? error : error.cause);

describe("a mutation", () => {
  it("reaches every watcher of its record, and resolves with its own response", async () => {
    const { client, last, shown } = await inbox("ab", subjects);
    const done = client.mutate(Rename, { headers: { a: "1" }, extensions: { b: 2 } });
    await settle();
    expect(last()).toMatchObject({
      kind: "mutation",
      operationName: "Rename",
      headers: { a: "1" },
      extensions: { b: 2 },
    });
    await last().respond(renamed("new"), { extensions: { cost: 1 } });
    expect(await done).toEqual({
      data: renamed("new"),
      status: "complete",
      source: "network",
      fetching: false,
      errors: [],
      error: undefined,
      extensions: { cost: 1 },
    });
    expect(shown).toEqual(["new,b"]);
  });

  it("never shares a request, and resolves with its own data when a later one has won", async () => {
    const { client, requests, now } = await inbox("a", subjects);
    const both = Promise.all([client.mutate(Rename), client.mutate(Rename)]);
    await settle();
    await requests[1]!.respond(renamed("second"));
    await requests[0]!.respond(renamed("first"));
    expect((await both).map(({ data }) => data)).toEqual([renamed("first"), renamed("second")]);
    expect(now()).toBe("second");
  });

  it("resolves with field errors beside its data", async () => {
    const { client, last } = setup();
    const done = client.mutate(Rename);
    await settle();
    const errors = [{ message: "Too long", path: ["rename", "subject"] }];
    await last().respond({ rename: { ...ref("a"), subject: null } }, { errors });
    expect(await done).toMatchObject({ data: { rename: { subject: null } }, errors });
  });

  it("writes nothing from a response that lacks a selected field", async () => {
    const { client, last, shown } = await inbox("ab", subjects);
    const done = outcome(
      client.mutate(gql`
        mutation {
          one {
            id
            subject
          }
          two {
            id
            subject
          }
        }
      `),
    );
    await settle();
    await last().respond({ one: email("a", "new"), two: ref("b") });
    expect(await done).toMatchObject({
      code: "MISSING_DATA",
      message: expect.stringContaining("two.subject"),
    });
    expect(shown).toEqual([]);
  });

  it("keeps its root fields apart from the query's", async () => {
    const { client, last, now } = await inbox("ab");
    void client.mutate(gql`
      mutation {
        emails {
          id
          subject
        }
      }
    `);
    await settle();
    await last().respond(emails("z"));
    expect(now()).toBe("ab");
  });

  it("refuses a query, and sends nothing", async () => {
    const { client, requests } = setup();
    expect(await outcome((async () => client.mutate(Inbox))())).toMatchObject({ code: "DOCUMENT" });
    expect(requests).toEqual([]);
  });

  it("resolves after its deferred part, and runs `update` with the real response once", async () => {
    const { client, last, now } = await inbox("a");
    const update = vi.fn(appendComposed);
    const done = client.mutate(
      gql`
        mutation {
          compose {
            id
            subject
            ... @defer {
              size
            }
          }
        }
      `,
      { update },
    );
    await settle();
    await last().respond({ compose: email("n") }, { hasNext: true });
    await last().send({ incremental: [{ path: ["compose"], data: { size: 3 } }], hasNext: false });
    expect((await done).data).toEqual({ compose: { ...email("n"), size: 3 } });
    expect([now(), update.mock.calls.length]).toEqual(["an", 1]);
  });
});

describe("an optimistic change", () => {
  it("shows at once, and gives way to the server's data in one notification", async () => {
    const { client, last, shown, now } = await inbox("ab", subjects);
    void client.mutate(Rename, { optimistic: renamed("guess") });
    expect(now()).toBe("guess,b");
    await settle();
    await last().respond(renamed("real"));
    expect(shown).toEqual(["guess,b", "real,b"]);
  });

  it("causes no second notification when it was right, and leaves other rows identical", async () => {
    const { client, last, shown, result } = await inbox("ab", subjects);
    const other = result().data.emails[1];
    void client.mutate(Rename, { optimistic: renamed("new") });
    await settle();
    await last().respond(renamed("new"));
    expect(shown).toEqual(["new,b"]);
    expect(result().data.emails[1]).toBe(other);
  });

  it.each([
    ["the network fails", "NETWORK", (request: any) => request.fail()],
    [
      "the server refuses",
      "GRAPHQL",
      (request: any) => request.send({ data: null, errors: [{ message: "No" }] }),
    ],
    ["the answer is malformed", "PROTOCOL", (request: any) => request.send({ what: 1 })],
    ["the answer is empty", "PROTOCOL", (request: any) => request.end()],
  ])("is undone when %s", async (_, code, answer) => {
    const onError = vi.fn();
    const { client, last, shown } = await inbox("a", subjects, { onError });
    const done = outcome(client.mutate(Rename, { optimistic: renamed("guess") }));
    await settle();
    await answer(last());
    expect([(await done).code, shown, onError.mock.calls.length]).toEqual([code, ["guess", "a"], 1]);
  });

  it("is undone by its signal, and a late response is not written", async () => {
    const { client, last, shown } = await inbox("a", subjects);
    const controller = new AbortController();
    const done = outcome(client.mutate(Rename, { optimistic: renamed("guess"), signal: controller.signal }));
    await settle();
    controller.abort();
    await last().respond(renamed("late"));
    expect([(await done).code, last().signal.aborted, shown]).toEqual(["ABORTED", true, ["guess", "a"]]);
  });

  it("is neither left showing nor sent when its signal has already fired", async () => {
    const { client, requests, now } = await inbox("a", subjects);
    const error = await outcome(
      client.mutate(Rename, { optimistic: renamed("guess"), signal: AbortSignal.abort() }),
    );
    expect([error.code, requests, now()]).toEqual(["ABORTED", [], "a"]);
  });

  it("rolls back to what arrived beneath it", async () => {
    const { client, store, last, shown } = await inbox("a", subjects);
    void outcome(client.mutate(Rename, { optimistic: renamed("guess") }));
    await settle();
    store.writeFragment(Subject, ref("a"), { subject: "local" });
    await last().fail();
    expect(shown).toEqual(["guess", "local"]);
  });

  it("is applied again, as a function, to what arrives beneath it", async () => {
    const { client, store, shown } = await inbox("a", subjects);
    const optimistic = (draft: Store) =>
      draft.writeFragment(Subject, ref("a"), {
        subject: `Re: ${(draft.readFragment(Subject, ref("a")) as any).subject}`,
      });
    void client.mutate(Rename, { optimistic });
    await settle();
    store.writeFragment(Subject, ref("a"), { subject: "b" });
    await settle();
    expect(shown).toEqual(["Re: a", "Re: b"]);
  });

  it("may lack fields, and the query waits for the mutation before it refetches", async () => {
    const { client, requests, now } = await inbox("a");
    void client.mutate(Compose, { optimistic: { compose: ref("t") }, update: appendComposed });
    await settle();
    expect(requests).toHaveLength(1);
    await requests[0]!.respond({ compose: email("n") });
    expect([now(), requests.length]).toEqual(["an", 1]);
  });

  it("brings an evicted row back, in its place and with its fields", async () => {
    const { client, last, shown } = await inbox("abc", subjects);
    void outcome(client.mutate(Archive, { optimistic: (store) => store.evict(ref("b")) }));
    await settle();
    await last().fail();
    expect(shown).toEqual(["a,c", "a,b,c"]);
  });

  it("is undone when the server answers null with an error", async () => {
    const { client, last, shown } = await inbox("ab");
    const update = (store: Store, data: any) => data.archive && removeArchived(store, data);
    void client.mutate(Archive, { optimistic: { archive: ref("a") }, update });
    await settle();
    await last().respond({ archive: null }, { errors: [{ message: "No", path: ["archive"] }] });
    expect(shown).toEqual(["b", "ab"]);
  });

  it("does not follow later changes to the object that was passed", async () => {
    const { client, store, now } = await inbox("ab", subjects);
    const optimistic = renamed("guess");
    void client.mutate(Rename, { optimistic });
    optimistic.rename.subject = "changed";
    store.writeFragment(Subject, ref("a"), { subject: "local" });
    expect(now()).toBe("guess,b");
  });

  it("can be started by the `update` of another mutation", async () => {
    const { client, requests, shown } = await inbox("ab", subjects);
    void client.mutate(Rename, {
      update: () => void outcome(client.mutate(Rename, { optimistic: renamed("guess", "b") })),
    });
    await settle();
    await requests[0]!.respond(renamed("real"));
    await requests[1]!.fail();
    expect(shown).toEqual(["real,guess", "real,b"]);
  });

  it("does not stand in for a query's answer after its rollback", async () => {
    const { client, requests, last } = setup();
    void outcome(
      client.mutate(Compose, { optimistic: (store) => store.writeQuery(Inbox, { data: emails("t") }) }),
    );
    const { now } = follow(client.watch(Inbox), subjects);
    await settle();
    await requests[0]!.fail();
    await last().respond(emails("a"));
    expect([now(), requests.length]).toEqual(["a", 2]);
  });

  it("does not hold up the refetch of data that it has not touched", async () => {
    const { client, store, requests } = await inbox("a");
    store.writeQuery("query Top { top { id subject } }", { data: { top: email("z") } });
    follow(client.watch("query Top { top { id subject } }"), String);
    void client.mutate(Rename, { optimistic: renamed("guess") });
    store.evict(ref("z"));
    await settle();
    expect(requests.map(({ operationName }) => operationName)).toEqual(["Rename", "Top"]);
  });

  it("ends on its value when a watcher starts it during the delivery of a query", async () => {
    const { client, requests } = setup();
    const watcher = client.watch(gql`
      {
        emails {
          id
          subject
          ... @defer {
            size
          }
        }
      }
    `);
    const { now } = follow(watcher, subjects);
    const stop = watcher.subscribe(({ data }) => {
      if (subjects(data) === "unread") void client.mutate(Rename, { optimistic: renamed("read") });
    });
    await settle();
    await requests[0]!.respond({ emails: [email("a", "unread")] }, { hasNext: true });
    expect(now()).toBe("read");
    await requests[1]!.respond(renamed("read"));
    await requests[0]!.send({ incremental: [{ path: ["emails", 0], data: { size: 1 } }], hasNext: false });
    expect([now(), requests.length]).toEqual(["read", 2]);
    stop();
  });
});

describe("a callback that throws", () => {
  it("in `optimistic` rejects, writes nothing and sends nothing", async () => {
    const { client, requests, shown } = await inbox("ab");
    const done = outcome(
      client.mutate(Archive, { optimistic: (store) => (store.evict(ref("a")), thrower()) }),
    );
    expect([causeOf(await done), requests, shown]).toEqual([broken, [], []]);
  });

  it("in `update` keeps the server's data, drops its own writes and rejects", async () => {
    const { client, last, shown } = await inbox("ab", subjects);
    const done = outcome(client.mutate(Rename, { update: (store) => (store.evict(ref("b")), thrower()) }));
    await settle();
    await last().respond(renamed("real"));
    expect([causeOf(await done), shown]).toEqual([broken, ["real,b"]]);
  });

  it("when it is applied again does not fail the write beneath it, and reaches its caller", async () => {
    const { client, store, last, now } = await inbox("ab", subjects);
    const optimistic = (draft: Store) => {
      draft.writeFragment(Subject, ref("b"), { subject: "guess" });
      if ((draft.readFragment(Subject, ref("a")) as any).subject === "local") thrower();
    };
    const done = outcome(client.mutate(Rename, { optimistic }));
    await settle();
    store.writeFragment(Subject, ref("a"), { subject: "local" });
    expect(now()).toBe("local,b");
    await last().respond(renamed("real", "b"));
    expect([now(), causeOf(await done)]).toEqual(["local,real", broken]);
  });
});
