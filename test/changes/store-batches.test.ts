import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { collect, settle } from "../support/manual.ts";
import {
  appendComposed,
  Compose,
  email,
  emails,
  follow,
  Inbox,
  inbox,
  outcome,
  ref,
  Rename,
  setup,
  Subject,
  subjects,
} from "./support.ts";

describe("`batch`", () => {
  it("notifies once, reads its own writes and returns the function's value", async () => {
    const { store, shown } = await inbox("ab", subjects);
    const read = store.batch(() => {
      for (const id of "ab") store.writeFragment(Subject, ref(id), { subject: "new" });
      return subjects(store.readQuery(Inbox));
    });
    await settle();
    expect([read, shown]).toEqual(["new,new", ["new,new"]]);
  });

  it("does not notify when its writes cancel out", async () => {
    const { store, shown } = await inbox("a", subjects);
    store.batch(() => ["b", "a"].forEach((subject) => store.writeFragment(Subject, ref("a"), { subject })));
    await settle();
    expect(shown).toEqual([]);
  });

  it.each<[string, (store: any) => void]>([
    ["writeQuery", (store) => store.writeQuery(Inbox, { data: emails("xy") })],
    ["list", (store) => store.list(store.root, "emails").remove(ref("a"))],
    ["evict", (store) => store.evict(ref("a"))],
    ["invalidate", (store) => store.invalidate("Email")],
    ["gc", (store) => (store.writeQuery(Inbox, { data: emails("") }), store.gc())],
  ])("undoes %s when it throws", async (_, work) => {
    const { store, shown, requests, result } = await inbox("ab");
    const [before, data] = [store.extract(), result().data];
    expect(() =>
      store.batch(() => {
        work(store);
        store.readQuery(Inbox);
        throw new Error("No");
      }),
    ).toThrow("No");
    await settle();
    expect([store.extract(), shown, requests]).toEqual([before, [], []]);
    expect(result().data).toBe(data);
  });

  it("writes nothing when it throws after `reset`", async () => {
    const { store } = await inbox("ab");
    expect(() =>
      store.batch(() => {
        store.reset();
        throw new Error("No");
      }),
    ).toThrow();
    expect(store.readQuery(Inbox)).toEqual(emails("ab"));
  });

  it("undoes only an inner batch whose error is caught", async () => {
    const { store, shown } = await inbox("abc");
    store.batch(() => {
      store.evict(ref("a"));
      expect(() =>
        store.batch(() => {
          store.evict(ref("b"));
          throw new Error("No");
        }),
      ).toThrow("No");
    });
    await settle();
    expect(shown).toEqual(["bc"]);
  });

  it("keeps optimistic data out of what it reads and writes back", async () => {
    const { client, store, last, now } = await inbox("a");
    void outcome(client.mutate(Compose, { optimistic: { compose: email("t") }, update: appendComposed }));
    await settle();
    store.batch(() =>
      store.writeQuery(Inbox, { data: { emails: [...(store.readQuery(Inbox) as any).emails, email("b")] } }),
    );
    await last().fail();
    expect(now()).toBe("ab");
  });
});

describe("`reset`", () => {
  it("takes the data from watchers, which start again", async () => {
    const { store, requests, last, result, shown } = await inbox("a");
    store.reset();
    await settle();
    expect([result().status, store.readFragment(Subject, ref("a")), requests.length]).toEqual([
      "pending",
      undefined,
      1,
    ]);
    await last().respond(emails("z"));
    expect(shown).toEqual([undefined, "z"]);
  });

  it("drops the responses in flight, and the optimistic changes", async () => {
    const { client, store, requests } = setup();
    const empty = store.extract();
    const pending = [client.query(Inbox), client.mutate(Rename, { optimistic: { rename: email("a") } })].map(
      outcome,
    );
    await settle();
    store.reset();
    await requests[0]!.respond(emails("a"));
    await requests[1]!.respond({ rename: email("a") });
    expect(await Promise.all(pending)).toMatchObject([{ code: "ABORTED" }, { code: "ABORTED" }]);
    expect([requests.map(({ signal }) => signal.aborted), store.extract()]).toEqual([[true, true], empty]);
  });

  it("leaves none of the old data with an idle watcher, a fragment watcher or an old ref", async () => {
    const { client, store } = setup();
    const Rows = gql`
      {
        emails {
          id
          ...Subject
        }
      }
      ${Subject}
    `;
    store.writeQuery(Rows, { data: emails("a") });
    const idle = client.watch(Rows);
    collect(idle).stop();
    const row = (idle.getSnapshot().data as any).emails[0];
    const fragment = follow(client.watchFragment(Subject, row), String);
    store.reset();
    await settle();
    expect([idle.getSnapshot().data, fragment.result().data, store.readFragment(Subject, row)]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("works from the `update` of a logout mutation", async () => {
    const { client, store, requests, now } = await inbox("a");
    const done = outcome(client.mutate(Rename, { update: (draft) => draft.reset() }));
    await settle();
    await requests[0]!.respond({ rename: email("a", "secret") });
    await done;
    expect(JSON.stringify(store.extract())).not.toContain("secret");
    await requests[1]!.respond(emails("z"));
    expect([now(), requests.length]).toEqual(["z", 2]);
  });
});
