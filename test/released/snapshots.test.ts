import { describe, expect, it, onTestFinished } from "vitest";
import { createClient, keyOf } from "tessera-graphql/core";
import * as documents from "./0.1.0/documents.ts";
import { options, startMuseum } from "./museum.ts";
import { ids, samples } from "./samples.ts";

const work = (id: string) => ({ __typename: "Work", id, title: `Study ${id}` });

describe.each(samples)("the snapshot of $name", ({ schema, snapshot }) => {
  const extractedAgain = () => {
    const { store } = createClient({ ...options, schema, transport: () => Promise.reject(new Error("No.")) });
    store.restore(snapshot);
    return JSON.parse(JSON.stringify(store.extract()));
  };

  describe.each([
    ["as it was written", () => snapshot],
    ["restored and extracted again", extractedAgain],
  ])("%s", (_, source) => {
    async function open() {
      const { url, requests, close } = await startMuseum();
      onTestFinished(close);
      const client = createClient({ ...options, schema, url });
      client.store.restore(source());
      const query = async (text: string, variables = {}): Promise<any> =>
        (await client.query(text, { variables })).data;
      /** Mounts a query, and gives a function that reads what it shows now. */
      const show = (text: string) => {
        const watcher = client.watch(text);
        onTestFinished(watcher.subscribe(() => {}));
        return (): any => watcher.getSnapshot().data;
      };
      return { client, requests, query, show };
    }

    it("has objects without an id, nested lists and JSON values", async () => {
      const { query, requests } = await open();
      expect((await query(documents.Museum)).museum).toEqual({
        __typename: "Museum",
        name: "美術館",
        hours: [
          { __typename: "Hours", day: "Sat", opens: 10 },
          { __typename: "Hours", day: "Sun", opens: 12 },
        ],
        plan: [[{ __typename: "Tile", label: "Hall" }, null], [], null],
        settings: { link: 1, hole: true, json: [{ __typename: "Work", id: "w1" }] },
        closed: ["2030-01-01", "2030-12-25"],
      });
      expect(requests).toEqual([]);
    });

    it("has the fragments of a query, the deferred one too", async () => {
      const { client, query, requests } = await open();
      const { work: ref } = await query(documents.Work, { id: "w1" });
      const label: any = client.store.readFragment(documents.Label, ref);
      expect(label.title).toBe("Study w1");
      expect(client.store.readFragment(documents.Credit, label.artist)).toMatchObject({ name: "Ines Varga" });
      expect(client.watchFragment(documents.Provenance, ref).getSnapshot()).toMatchObject({
        status: "ready",
        data: { acquired: "1999-04-01" },
      });
      expect(requests).toEqual([]);
    });

    it("has records under compound and global keys, which a write reaches", async () => {
      const { client, query, requests } = await open();
      const locker = { __typename: "Locker", row: "A", number: 2 };
      expect((await query(documents.Lockers)).lockers[1]).toEqual({ ...locker, free: false });
      client.store.writeFragment("fragment Free on Locker { free }", locker, { free: true });
      client.store.writeFragment(documents.Credit, { __typename: "Artist", code: "A1" }, { name: "I. V." });

      const { lockers } = await query(documents.Lockers);
      const { search } = await query(documents.Search);
      expect(lockers[1]).toEqual({ ...locker, free: true });
      expect(search[1].name).toBe("I. V.");
      expect(keyOf(search[2])).toBe(keyOf(lockers[0]));
      expect(requests).toEqual([]);
    });

    it("knows which type conditions hold, whether the response had markers or not", async () => {
      const { query, requests } = await open();
      expect((await query(documents.Search)).search).toEqual([
        work("w1"),
        { __typename: "Artist", code: "A1", name: "Ines Varga" },
        { __typename: "Locker", row: "A", number: 1 },
      ]);
      expect((await query(documents.Shop)).shop).toEqual([
        { __typename: "Guide", pages: 48 },
        { __typename: "Mug", colour: "blue" },
      ]);
      expect(requests).toEqual([]);
    });

    it("has a field's error beside its null", async () => {
      const { client, requests } = await open();
      const result = await client.query(documents.Value, {
        variables: { id: "w2" },
        fetchPolicy: "cache-only",
      });
      expect(result.data).toEqual({ work: { __typename: "Work", id: "w2", value: null } });
      expect(result.errors).toMatchObject([
        { message: "Not for visitors.", extensions: { code: "FORBIDDEN" } },
      ]);
      expect(requests).toEqual([]);
    });

    it("leaves an evicted record out of its list, and fetches a single link to it", async () => {
      const { query, requests } = await open();
      expect((await query(documents.Highlights)).highlights).toEqual([work("w1"), work("w2")]);
      expect(requests).toEqual([]);
      expect((await query(documents.Title, { id: "lent" })).work).toEqual(work("lent"));
      expect(requests).toEqual([{ id: "lent" }]);
    });

    it("has an invalidated field, which its next use fetches", async () => {
      const { client, query, requests } = await open();
      expect(client.store.readQuery(documents.News)).toMatchObject({ news: ["A new wing"] });
      await query(documents.News);
      await query(documents.News);
      expect(requests).toHaveLength(1);
    });

    it("does not take an unfinished stream for the whole list", async () => {
      const { query, requests } = await open();
      expect(ids((await query(documents.Tour)).tour)).toBe("w1 w2 w3 w4");
      expect(requests).toHaveLength(1);
    });

    it("has three pages of a connection, which pages on to its end", async () => {
      const { client, show, requests } = await open();
      const shown = show(documents.Catalog);
      expect(shown().catalog).toMatchObject({
        totalCount: 9,
        edges: ["w1", "w2", "w3", "w4", "w5", "w6"].map((id) => ({ cursor: id, node: work(id) })),
      });
      for (let page = 0; page < 3; page++) await client.loadNext(shown().catalog);
      expect(ids(shown().catalog.edges)).toBe("w1 w2 w3 w4 w5 w6 w7 w8 w9");
      expect(requests).toEqual([
        { first: 2, after: "w6" },
        { first: 2, after: "w8" },
      ]);
    });

    it("has pages in both directions and a row added locally, and pages on both ways", async () => {
      const { client, show, requests } = await open();
      const shown = show(documents.Timeline);
      expect(ids(shown().timeline.edges)).toBe("sketch w4 w5 w6 w7 w8 w9");
      expect(shown().timeline.pageInfo).toMatchObject({ hasNextPage: true, hasPreviousPage: true });

      await client.loadNext(shown().timeline, 5);
      await client.loadPrevious(shown().timeline, 5);
      const rows = ids(shown().timeline.edges).split(" ");
      expect(rows.filter((id) => id !== "sketch").join(" ")).toBe("w1 w2 w3 w4 w5 w6 w7 w8 w9 w10 w11 w12");
      expect(rows.filter((id) => id === "sketch")).toHaveLength(1);
      expect(shown().timeline.pageInfo).toMatchObject({ hasNextPage: false, hasPreviousPage: false });
      expect(requests).toEqual([
        { first: 5, after: "w9" },
        { last: 5, before: "w4" },
      ]);
    });

    it("has connections of nodes below a list, which page on by their owner's id", async () => {
      const { client, show, requests } = await open();
      const shown = show(documents.Rooms);
      const hung = () => shown().rooms.map((room: any) => ids(room.works.nodes));
      expect(hung()).toEqual(["w1 w2 w3 w4", "w6 w7"]);
      for (const room of shown().rooms) await client.loadNext(room.works);
      expect(hung()).toEqual(["w1 w2 w3 w4 w5", "w6 w7 w8"]);
      expect(requests).toEqual([
        { id: "r1", first: 2, after: "w4" },
        { id: "r2", first: 2, after: "w7" },
      ]);
    });

    it("has an offset list with a hole, which the missing page fills", async () => {
      const { client, requests } = await open();
      const watcher = client.watch(documents.Storage);
      onTestFinished(watcher.subscribe(() => {}));
      const stored = () => ids((watcher.getSnapshot().data as any).storage);
      expect(stored()).toBe("w1 w2 w5 w6");
      await watcher.fetchMore({ variables: { offset: 2 } });
      expect(stored()).toBe("w1 w2 w3 w4 w5 w6");
      expect(requests).toEqual([{ offset: 2 }]);
    });
  });
});
