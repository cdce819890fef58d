import { gql, keyOf } from "tessera-graphql/core";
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
  Rename,
  Subject,
  subjects,
} from "./support.ts";

describe("a row that is created optimistically", () => {
  const compose = (client: any, id: string) =>
    outcome(client.mutate(Compose, { optimistic: { compose: email(id) }, update: appendComposed }));
  const keys = (data: any) => data.emails.map((row: object) => keyOf(row));

  it("keeps its key when the server names it, in every query and after a refetch", async () => {
    const { client, last, shown, result, watcher } = await inbox("a");
    void compose(client, "t");
    await settle();
    const before = keys(result().data);
    await last().respond({ compose: email("n") });
    expect([shown, keys(result().data)]).toEqual([["at", "an"], before]);
    void watcher.refetch();
    await settle();
    await last().respond({ emails: [email("a"), email("n", "edited")] });
    expect(keys(result().data)).toEqual(before);
    expect(
      keys(
        client.store.readQuery(gql`
          {
            emails {
              id
            }
          }
        `),
      ),
    ).toEqual(before);
  });

  it("keeps its own key when two are answered out of order", async () => {
    const { client, requests, result } = await inbox("a");
    void compose(client, "s");
    void compose(client, "t");
    await settle();
    const [, first, second] = keys(result().data);
    await requests[1]!.respond({ compose: email("y") });
    await requests[0]!.respond({ compose: email("x") });
    expect(Object.fromEntries(result().data.emails.map((row: any) => [row.id, keyOf(row)]))).toMatchObject({
      x: first,
      y: second,
    });
  });

  it("has a key of its own when the temporary id is used again", async () => {
    const { client, last, result, now } = await inbox("a");
    for (const id of "xy") {
      void compose(client, "t");
      await settle();
      const before = keys(result().data);
      expect(new Set(before).size).toBe(before.length);
      await last().respond({ compose: email(id) });
      expect(keys(result().data)).toEqual(before);
    }
    expect(now()).toBe("axy");
  });

  it("leaves the key of a record that was stored first, and shows it once", async () => {
    const { client, store, last, result, now } = await inbox("a");
    void compose(client, "t");
    await settle();
    store.writeQuery(Inbox, { data: emails("an") });
    const stored = keys(result().data)[1];
    await last().respond({ compose: email("n") });
    expect([now(), keys(result().data)[1]]).toEqual(["an", stored]);
  });

  it("leads a fragment watcher to the real record", async () => {
    const { client, store, last, result } = await inbox("a");
    const Rows = gql`
      {
        emails {
          id
          ...Subject
        }
      }
      ${Subject}
    `;
    void compose(client, "t");
    await settle();
    const row = follow(
      client.watchFragment(Subject, (store.readQuery(Rows) as any).emails[1]),
      (data) => data?.subject,
    );
    await last().respond({ compose: email("n", "real") });
    store.writeFragment(Subject, ref("n"), { subject: "later" });
    expect([row.shown, ids(result().data)]).toEqual([["real", "later"], "an"]);
    expect(store.readFragment(Subject, ref("t"))).toBeUndefined();
  });

  it("stays archived when it was archived before the server named it", async () => {
    const { client, requests, result, shown } = await inbox("a");
    void compose(client, "t");
    await settle();
    const row = result().data.emails[1];
    void client.mutate(Archive, { optimistic: (store) => store.list(store.root, "emails").remove(row) });
    await settle();
    await requests[0]!.respond({ compose: email("n") });
    expect(shown).toEqual(["at", "a"]);
  });

  it("keeps an optimistic edit that was made under its temporary id", async () => {
    const { client, requests, shown } = await inbox("a", subjects);
    void compose(client, "t");
    void client.mutate(Rename, { optimistic: { rename: email("t", "edited") } });
    await settle();
    await requests[0]!.respond({ compose: email("n", "t") });
    expect(shown).toEqual(["a,t", "a,edited", "a,edited"]);
  });

  it.each([
    ["xy", "yx"],
    ["x", "yx"],
    ["xy", "yz"],
  ])("is not confused when the guess has the real ids %s and the answer has %s", async (guess, real) => {
    const { client, store, last, result } = await inbox("a");
    const done = outcome(
      client.mutate("mutation { emails { id subject } }", {
        optimistic: emails(guess),
        update: (draft, data: any) => data.emails.forEach(draft.list(draft.root, "emails").append),
      }),
    );
    await settle();
    await last().respond(emails(real));
    expect([(await done).data, result().data]).toEqual([emails(real), emails(`a${real}`)]);
    expect(new Set(keys(result().data)).size).toBe(real.length + 1);
    for (const id of real) expect(store.readFragment(Subject, ref(id))).toMatchObject({ subject: id });
  });

  it("does not take the place of a real record that has its temporary id", async () => {
    const { client, store, last, result } = await inbox("a");
    void compose(client, "x");
    await settle();
    await last().respond({ compose: email("n") });
    store.writeQuery(Inbox, { data: emails("anx") });
    expect([result().data, new Set(keys(result().data)).size]).toEqual([emails("anx"), 3]);
  });

  it("leaves nothing behind when it fails", async () => {
    const { client, store, last, shown } = await inbox("a");
    const before = store.extract();
    void compose(client, "t");
    await settle();
    await last().fail();
    expect([shown, store.extract()]).toEqual([["at", "a"], before]);
  });
});
