import { createClient } from "tessera-graphql/core";
import { expect, it } from "vitest";
import { collect, manualClient, settle } from "../support/manual.ts";
import { book } from "../support/reading.ts";

const Books = "{ books @stream { id } }";
const item = (index: number) => ({
  incremental: [{ path: ["books", index], items: [book(index)] }],
  hasNext: true,
});
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

function watchAll(count: number, end: () => object) {
  async function* transport() {
    yield { data: { books: [] }, hasNext: true };
    yield* upTo(count).map(item);
    yield end();
  }
  const { seen } = collect(createClient({ transport }).watch(Books));
  return expect
    .poll(() => seen.at(-1)?.fetching)
    .toBe(false)
    .then(() => seen);
}

it("writes the payloads of a long response together when they arrive together", async () => {
  const seen = await watchAll(3000, () => ({ hasNext: false }));
  expect(seen.at(-1).data.books.map(({ id }: any) => id)).toEqual(upTo(3000));
  expect(seen.slice(0, 50).map(({ data }) => data.books.length)).toEqual(upTo(50));
  expect(seen.length).toBeLessThan(100);
});

it("keeps every payload that came before the connection broke", async () => {
  const seen = await watchAll(300, () => {
    throw new Error("offline");
  });
  expect([seen.at(-1).data.books.length, seen.at(-1).error.code]).toEqual([300, "NETWORK"]);
});

it("holds back no payload that comes alone", async () => {
  const { client, requests } = manualClient();
  const { current } = collect(client.watch(Books));
  await settle();
  await requests[0]!.send({ data: { books: [] }, hasNext: true });
  for (const index of upTo(100)) {
    await requests[0]!.send(item(index));
    expect(current().data.books).toHaveLength(index + 1);
  }
});
