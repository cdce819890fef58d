import { createClient, webSocket } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { book } from "../support/reading.ts";

const Books = "{ books @stream(initialCount: 1) { id } }";
const first = (id: string) => ({ data: { books: [book(id)] }, hasNext: true });

/** The payloads of a list of these books, in each format. */
const FORMATS: Record<string, (ids: string) => object[]> = {
  id: ([head, ...tail]) => [
    { ...first(head!), pending: [{ id: "0", path: ["books"] }] },
    ...tail.map((id) => ({ incremental: [{ id: "0", items: [book(id)] }], hasNext: true })),
    { completed: [{ id: "0" }], hasNext: false },
  ],
  path: ([head, ...tail]) => [
    first(head!),
    ...tail.map((id, index) => ({
      incremental: [{ path: ["books", index + 1], items: [book(id)] }],
      hasNext: true,
    })),
    { hasNext: false },
  ],
};

describe.each(Object.entries(FORMATS))(
  "a socket that begins a stream again, in the %s format,",
  (_, payloadsOf) => {
    it.each([
      [1, "abcd"],
      [3, "abcd"],
      [3, "xyabcd"],
      [4, "bd"],
    ])("after %i payloads and now with %j, gives that list or fails", async (count, ids) => {
      const socket = {
        subscribe(_: unknown, sink: any) {
          for (const payload of [...payloadsOf("abcd").slice(0, count), ...payloadsOf(ids)])
            sink.next(payload);
          sink.complete();
          return () => {};
        },
      };
      const outcome = await createClient({ transport: webSocket(socket) })
        .query(Books)
        .then(
          ({ data }: any) => data.books.map(({ id }: any) => id).join(""),
          ({ code }) => code,
        );
      expect(outcome).toBeOneOf([ids, "PROTOCOL"]);
    });
  },
);
