import { gql } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { settle } from "../support/manual.ts";
import {
  Compose,
  email,
  emails,
  Feed,
  follow,
  ids,
  Inbox,
  inbox,
  nodes,
  page,
  ref,
  setup,
  Subject,
  subjects,
} from "./support.ts";

const Folder = gql`
  query Folder($name: String) {
    emails(folder: $name) {
      id
      subject
    }
  }
`;
const Top = gql`
  query Top {
    top {
      id
      subject
    }
  }
`;

describe("reading and writing", () => {
  it("reads `undefined` until the data is whole, and never fetches", () => {
    const { store, requests } = setup();
    store.writeQuery(
      gql`
        {
          emails {
            id
          }
        }
      `,
      { data: { emails: [ref("a")] } },
    );
    expect([
      store.readQuery(Inbox),
      store.readFragment(Subject, ref("a")),
      store.readFragment(Subject, ref("z")),
    ]).toEqual([undefined, undefined, undefined]);
    store.writeFragment(Subject, ref("a"), { subject: "a" });
    expect([store.readQuery(Inbox), requests]).toEqual([emails("a"), []]);
  });

  it("writes back what it read", async () => {
    const { store, shown } = await inbox("ab");
    const { emails: rows } = store.readQuery(Inbox) as any;
    store.writeQuery(Inbox, { data: { emails: [email("c"), ...rows] } });
    await settle();
    expect(shown).toEqual(["cab"]);
  });

  it("refuses data that lacks a field, whole", async () => {
    const { store, now } = await inbox("ab", subjects);
    expect(() => store.writeQuery(Inbox, { data: { emails: [email("a", "new"), ref("b")] } })).toThrow(
      expect.objectContaining({ code: "MISSING_DATA" }),
    );
    expect(now()).toBe("a,b");
  });

  it("writes a fragment on the root", () => {
    const { store } = setup();
    store.writeFragment(
      gql`
        fragment Root on Query {
          unread
        }
      `,
      store.root,
      { unread: 3 },
    );
    expect(
      store.readQuery(gql`
        {
          unread
        }
      `),
    ).toEqual({ unread: 3 });
  });

  it.each([[{}], [{ id: "a" }], [{ __typename: "Email" }], [null], ["a"]])(
    "explains that %o is no ref",
    async (bad: any) => {
      const { store, now } = await inbox();
      for (const use of [
        () => store.evict(bad),
        // A list ignores a null item.
        () => store.list(bad ? store.root : bad, "emails").append(bad ?? ref("a")),
        () => store.writeFragment(Subject, bad, { subject: "x" }),
      ])
        expect(use).toThrow(expect.objectContaining({ name: "TesseraError" }));
      expect(now()).toBe("ab");
    },
  );
});

describe("`list`", () => {
  function folders() {
    const parts = setup();
    const watched = ["in", "out"].map((name) => {
      parts.store.writeQuery(Folder, { variables: { name }, data: emails("ab") });
      return follow(parts.client.watch(Folder, { variables: { name } }), ids);
    });
    parts.store.writeFragment(Subject, ref("n"), { subject: "n" });
    return { ...parts, lists: () => watched.map(({ now }) => now()) };
  }

  it("edits a field under every set of arguments, unless `where` narrows it", () => {
    const { store, lists } = folders();
    store.list(store.root, "emails").prepend(ref("n"));
    expect(lists()).toEqual(["nab", "nab"]);
    store.list(store.root, "emails", ({ folder }) => folder === "in").remove(ref("a"));
    expect(lists()).toEqual(["nb", "nab"]);
  });

  it("does not notify for an item that is there, or for removing one that is not", async () => {
    const { store, shown } = await inbox("ab");
    const list = store.list(store.root, "emails");
    list.append(ref("a"));
    list.prepend(ref("b"));
    list.remove(ref("z"));
    await settle();
    expect(shown).toEqual([]);
  });

  it("moves an item by removing and adding it", async () => {
    const { store, shown } = await inbox("abc");
    const list = store.list(store.root, "emails");
    store.batch(() => (list.remove(ref("c")), list.prepend(ref("c"))));
    await settle();
    expect(shown).toEqual(["cab"]);
  });

  it("does not invent a list that was never fetched, nor touch a field with a longer name", () => {
    const { store } = setup();
    const Sent = gql`
      {
        emailsSent {
          id
        }
      }
    `;
    store.writeQuery(Sent, { data: { emailsSent: [] } });
    store.list(store.root, "emails").append(ref("a"));
    expect([
      store.readQuery(gql`
        {
          emails {
            id
          }
        }
      `),
      store.readQuery(Sent),
    ]).toEqual([undefined, { emailsSent: [] }]);
  });

  it("takes an owner and an item that have no id", () => {
    const { store } = setup();
    const Tags = gql`
      {
        settings {
          tags {
            name
          }
        }
      }
    `;
    const tags = ["x", "y"].map((name) => ({ __typename: "Tag", name }));
    store.writeQuery(Tags, { data: { settings: { __typename: "Settings", tags } } });
    const { settings } = store.readQuery(Tags) as any;
    store.list(settings, "tags").remove(settings.tags[0]);
    expect((store.readQuery(Tags) as any).settings.tags).toEqual([tags[1]]);
  });

  it.each(["ab", ""])(
    "edits the connection [%s] without a refetch, and leaves its cursors",
    async (letters) => {
      const { client, store, requests } = setup();
      store.writeQuery(Feed, { data: { feed: page(letters) } });
      const { now, result } = follow(client.watch(Feed), (data) => nodes(data.feed));
      for (const id of "xy") store.writeFragment(Subject, ref(id), { subject: id });
      const list = store.list(store.root, "feed");
      list.append(ref("y"));
      list.prepend(ref("x"));
      list.append(ref("x"));
      list.remove(ref("a"));
      await settle();
      expect([now(), requests]).toEqual([`x${letters.slice(1)}y`, []]);
      expect(result().data.feed.pageInfo).toEqual(page(letters).pageInfo);
    },
  );

  it("edits a connection without `@connection`, also through `nodes`", () => {
    const { store } = setup();
    const Both = gql`
      {
        feed(first: 2) {
          edges {
            node {
              id
            }
          }
          nodes {
            id
          }
        }
      }
    `;
    store.writeQuery(Both, { data: { feed: { ...page("ab"), nodes: emails("ab").emails } } });
    store.list(store.root, "feed").remove(ref("a"));
    store.list(store.root, "feed").append(ref("c"));
    const { feed } = store.readQuery(Both) as any;
    expect([nodes(feed), ids({ emails: feed.nodes })]).toEqual(["bc", "bc"]);
  });

  it("takes a field's name only", () => {
    const { store } = setup();
    expect(() => store.list(store.root, "emails(first: 2)")).toThrow(
      expect.objectContaining({ code: "DOCUMENT" }),
    );
  });
});

describe("`evict`", () => {
  it("takes a record out of every list and connection, without a request", async () => {
    const { client, store, requests } = setup();
    const All = gql`
      {
        emails {
          id
        }
        grid {
          id
        }
        feed @connection {
          edges {
            node {
              id
            }
          }
        }
      }
    `;
    store.writeQuery(All, {
      data: { ...emails("aba"), grid: [[ref("a"), null], [ref("b")]], feed: page("ab") },
    });
    const { shown } = follow(client.watch(All), (data) => [ids(data), data.grid, nodes(data.feed)]);
    store.evict(ref("a"));
    await settle();
    expect([shown, requests]).toEqual([[["b", [[null], [ref("b")]], "b"]], []]);
  });

  it("makes a single link missing: its watcher keeps its data and refetches once", async () => {
    const { client, store, requests, last } = setup();
    store.writeQuery(Top, { data: { top: email("a") } });
    const { now } = follow(client.watch(Top), (data) => data.top.id);
    store.evict(ref("a"));
    await settle();
    expect([store.readQuery(Top), now(), requests.length]).toEqual([undefined, "a", 1]);
    await last().respond({ top: email("b") });
    expect([now(), requests.length]).toEqual(["b", 1]);
  });

  it("does not put a record back into its old lists when it is written again", async () => {
    const { store, now } = await inbox("ab");
    store.evict(ref("a"));
    store.writeQuery(Top, { data: { top: email("a") } });
    expect([now(), store.readQuery(Top)]).toEqual(["b", { top: email("a") }]);
  });

  it("allows the record to be added again, as an undo does", async () => {
    const { store, now } = await inbox("ab");
    store.evict(ref("a"));
    store.writeFragment(Subject, ref("a"), { subject: "a" });
    store.list(store.root, "emails").append(ref("a"));
    expect(now()).toBe("ba");
  });

  it("ignores a record that is unknown or gone", async () => {
    const { store, shown } = await inbox("ab");
    for (const id of "zaa") store.evict(ref(id));
    await settle();
    expect(shown).toEqual(["b"]);
  });
});

describe("`invalidate`", () => {
  it.each([
    ["a type", ["Email"], 1],
    ["a type's field", ["Email", "subject"], 1],
    ["a record", [ref("a")], 1],
    ["a record's field", [ref("a"), "subject"], 1],
    ["the root", ["root"], 1],
    ["a root field", ["root", "emails"], 1],
    ["another type", ["Folder"], 0],
    ["another field", ["Email", "size"], 0],
    ["another record", [ref("z")], 0],
    ["another root field", ["root", "top"], 0],
  ] as [string, [any, string?], number][])(
    "of %s (%o) makes %i requests, and the data stays",
    async (_, [target, field], count) => {
      const { store, requests, now, result } = await inbox("ab");
      store.invalidate(target === "root" ? store.root : target, field);
      await settle();
      expect([requests.length, now(), result().fetching]).toEqual([count, "ab", count > 0]);
      await requests[0]?.respond(emails("ab"));
      expect([requests.length, result().fetching]).toEqual([count, false]);
    },
  );

  it("refetches an unwatched query on its next use, once", async () => {
    const { client, store, requests, last } = setup();
    store.writeQuery(Inbox, { data: emails("a") });
    store.invalidate("Email");
    await settle();
    expect(requests).toHaveLength(0);
    void client.query(Inbox);
    await settle();
    await last().respond(emails("a"));
    expect([(await client.query(Inbox)).source, requests.length]).toEqual(["cache", 1]);
  });

  it("reaches a query through a masked field", async () => {
    const { client, store, requests } = setup();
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
    follow(client.watch(Rows), ids);
    store.invalidate("Email", "subject");
    await settle();
    expect(requests).toHaveLength(1);
  });

  it.each([true, false])("is not satisfied by a request sent before it (data cached: %s)", async (cached) => {
    const { client, store, requests } = setup();
    if (cached) store.writeQuery(Inbox, { data: emails("a") });
    const { now, result } = follow(client.watch(Inbox, { fetchPolicy: "cache-and-network" }), ids);
    await settle();
    store.invalidate(store.root, "emails");
    await requests[0]!.respond(emails("ab"));
    expect(requests).toHaveLength(2);
    await requests[1]!.respond(emails("abc"));
    expect([now(), result().fetching, requests.length]).toEqual(["abc", false, 2]);
  });

  it("refetches each time, also after a refetch has failed", async () => {
    const { store, requests, last, now } = await inbox("a");
    store.invalidate("Email");
    await settle();
    await last().fail();
    expect(requests).toHaveLength(1);
    for (const letters of ["ab", "abc"]) {
      store.invalidate("Email");
      await settle();
      await last().respond(emails(letters));
    }
    expect([now(), requests.length]).toEqual(["abc", 3]);
  });

  it("in `update` refetches only once the mutation has answered", async () => {
    const { client, requests } = await inbox("a");
    void client.mutate(Compose, {
      optimistic: { compose: email("t") },
      update: (store) => store.invalidate(store.root, "emails"),
    });
    await settle();
    expect(requests).toHaveLength(1);
    await requests[0]!.respond({ compose: email("n") });
    expect(requests.map(({ operationName }) => operationName)).toEqual(["Compose", "Inbox"]);
  });

  it("never makes a `cache-only` watcher fetch", async () => {
    const { client, store, requests } = setup();
    store.writeQuery(Inbox, { data: emails("a") });
    const { now } = follow(client.watch(Inbox, { fetchPolicy: "cache-only" }), ids);
    store.invalidate("Email");
    await settle();
    expect([now(), requests]).toEqual(["a", []]);
  });
});
