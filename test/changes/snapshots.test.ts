import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import { avatarError, Broken, options, Sample, sample } from "./sample.ts";
import {
  advance,
  appendComposed,
  Compose,
  email,
  emails,
  fakeTimers,
  follow,
  ids,
  Inbox,
  inbox,
  nodes,
  page,
  ref,
  Rename,
  setup,
  Subject,
  subjects,
} from "./support.ts";

// This file stands for the snapshots that users have saved, so it is never regenerated or edited.
// If a test here fails, fix the reader. A new format version gets a new file beside this one.
const saved = () => JSON.parse(readFileSync(new URL("snapshot-v1.json", import.meta.url), "utf8"));
const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

function opened(snapshot: any) {
  const parts = setup(options);
  parts.store.restore(snapshot);
  return parts;
}

describe.each([
  ["the version 1 sample", saved],
  ["a snapshot of the restored sample", () => viaJson(opened(saved()).store.extract())],
])("%s", (_, snapshot) => {
  it("answers its query with no request", async () => {
    const { client, requests } = opened(snapshot());
    expect([(await client.query(Sample, { fetchPolicy: "cache-only" })).data, requests]).toEqual([
      sample,
      [],
    ]);
  });

  it("keeps every kind of identity, so later writes reach the same records", () => {
    const { store } = opened(snapshot());
    const changes = {
      viewer: { __typename: "User", id: 0, name: "Grace" },
      book: { ...sample.book, title: "Persuasion" },
      planet: { ...sample.planet, name: "Terra" },
      thing: { ...sample.thing, name: "Fork" },
      seat: { ...sample.seat, free: true },
    };
    store.writeQuery(
      gql`
        {
          viewer: a {
            id
            name
          }
          book: b {
            isbn
            title
          }
          planet: c {
            code
            name
          }
          thing: d {
            __id
            name
          }
          seat: e {
            row
            number
            free
          }
        }
      `,
      { data: changes },
    );
    expect(store.readQuery(Sample)).toMatchObject(changes);
  });

  it("keeps a field's error", async () => {
    const { client } = opened(snapshot());
    expect(await client.query(Broken, { fetchPolicy: "cache-only" })).toMatchObject({
      data: { viewer: { avatar: null } },
      errors: [avatarError],
    });
  });

  it("keeps an invalidated field stale", async () => {
    const { client, store, requests } = opened(snapshot());
    void client.query(gql`
      {
        stale
      }
    `);
    await settle();
    expect([
      store.readQuery(gql`
        {
          stale
        }
      `),
      requests.length,
    ]).toEqual([{ stale: 1 }, 1]);
  });

  it("goes on paging its connection", async () => {
    const { client, store, last } = opened(snapshot());
    void client.loadNext((store.readQuery(Sample) as any).feed);
    await settle();
    expect(Object.values(last().variables)).toContain("b");
    await last().respond({ feed: page("cd") });
    expect(nodes((store.readQuery(Sample) as any).feed)).toBe("abcd");
  });
});

describe("`extract`", () => {
  it("gives plain JSON with a version, without optimistic data", async () => {
    const { client, store, now } = await inbox("a", subjects);
    const before = store.extract();
    void client.mutate(Rename, { optimistic: { rename: email("a", "guess") } });
    void client.mutate(Compose, { optimistic: { compose: email("t") }, update: appendComposed });
    expect(store.extract()).toStrictEqual(viaJson(before));
    expect([before.version, now()]).toEqual([1, "guess,t"]);
  });

  it("keeps an evicted row out", async () => {
    const { store } = await inbox("ab");
    store.evict(ref("a"));
    expect(opened(viaJson(store.extract())).store.readQuery(Inbox)).toEqual(emails("b"));
  });

  it("keeps the age of the data", async () => {
    fakeTimers();
    const [first, second] = [setup({ maxAge: 1000 }), setup({ maxAge: 1000 })];
    void first.client.query(Inbox);
    await settle();
    await first.last().respond(emails("a"));
    await advance(2000);
    second.store.restore(viaJson(first.store.extract()));
    void second.client.query(Inbox);
    await settle();
    expect(second.requests).toHaveLength(1);
  });

  it("takes a chain of 20,000 records", () => {
    const { store } = setup();
    const Next = gql`
      fragment Next on Email {
        next {
          id
        }
      }
    `;
    store.batch(() => {
      for (let index = 0; index < 20_000; index++)
        store.writeFragment(Next, ref(`${index}`), { next: ref(`${index + 1}`) });
    });
    expect(opened(viaJson(store.extract())).store.readFragment(Next, ref("19999"))).toMatchObject({
      next: ref("20000"),
    });
  });
});

describe("`restore`", () => {
  it("writes over what is there in one notification, beneath optimistic changes", async () => {
    const source = await inbox("xy");
    const { client, store, shown } = await inbox("a");
    void client.mutate(Compose, { optimistic: { compose: email("t") }, update: appendComposed });
    store.restore(source.store.extract());
    await settle();
    expect([shown, store.readFragment(Subject, ref("a"))]).toMatchObject([["at", "xyt"], { subject: "a" }]);
  });

  it("shares nothing with the snapshot", () => {
    const snapshot = saved();
    const { store } = opened(snapshot);
    const wipe = (value: any) => {
      if (value && typeof value === "object")
        for (const key of Object.keys(value)) {
          wipe(value[key]);
          delete value[key];
        }
    };
    wipe(snapshot);
    wipe(store.extract());
    expect(store.readQuery(Sample)).toEqual(sample);
  });

  it.each([
    ["null", () => null],
    ["unparsed text", () => JSON.stringify(saved())],
    ["an empty object", () => ({})],
    ["a later version", () => ({ ...saved(), version: 99 })],
    ["one cut short", () => ({ ...saved(), records: saved().records.slice(0, 3) })],
    ["one with a bad last record", () => ({ ...saved(), records: [...saved().records, 7] })],
    ["one with bad conditions", () => ({ ...saved(), conditions: [null] })],
    ["one with bad identities", () => ({ ...saved(), identities: [null] })],
  ])("refuses %s, and changes nothing", async (_, snapshot) => {
    const { store, shown } = await inbox("ab");
    const before = store.extract();
    expect(() => store.restore(snapshot())).toThrow(
      expect.objectContaining({ name: "TesseraError", message: expect.stringMatching(/snapshot/i) }),
    );
    expect([store.extract(), shown]).toEqual([before, []]);
  });

  it("either refuses a snapshot with one damaged value, or leaves a store that works", async () => {
    const places = (value: any): [any, string][] =>
      value && typeof value === "object"
        ? Object.keys(value).flatMap((key): [any, string][] => [[value, key], ...places(value[key])])
        : [];
    const junk = fc.constantFrom<unknown>(
      null,
      -1,
      0,
      1,
      1e9,
      "",
      "x",
      true,
      [],
      [[]],
      {},
      { link: 0 },
      { link: 1e9 },
      { json: 1 },
    );
    const property = fc.property(fc.nat(places(saved()).length - 1), junk, (index, value) => {
      const snapshot = saved();
      const [holder, key] = places(snapshot)[index]!;
      holder[key] = value;
      const { client, store } = setup({ ...options, gc: false });
      store.writeQuery(Inbox, { data: emails("z") });
      const before = store.extract();
      try {
        store.restore(snapshot);
      } catch (error) {
        expect(error).toMatchObject({ name: "TesseraError" });
        expect(store.extract()).toEqual(before);
        return;
      }
      for (const query of [Sample, Broken])
        follow(client.watch(query, { fetchPolicy: "cache-only" }), String).stop();
      store.gc();
      store.extract();
      expect(ids(store.readQuery(Inbox))).toBe("z");
    });
    await fc.assert(property, { seed: 7, numRuns: 400 });
  });
});
