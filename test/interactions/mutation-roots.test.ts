import { expect, it } from "vitest";
import { manualClient, settle } from "../support/manual.ts";

it("keeps apart the id-less payloads of one mutation field under two aliases, call after call", async () => {
  const { client, requests } = manualClient();
  const Twice = `mutation ($a: Int, $b: Int) { a: add(n: $a) { ...Sum } b: add(n: $b) { ...Sum } }
    fragment Sum on Added { sum }`;
  const results: any[] = [];
  for (const [a, b] of [
    [1, 2],
    [3, 3],
  ]) {
    const sent = client.mutate(Twice, { variables: { a, b } });
    await settle();
    await requests
      .at(-1)!
      .respond({ a: { __typename: "Added", sum: a }, b: { __typename: "Added", sum: a! + b! } });
    results.push((await sent).data);
  }
  const sum = (ref: object) => client.store.readFragment("fragment Sum on Added { sum }", ref)?.sum;
  expect(results.flatMap(({ a, b }) => [sum(a), sum(b)])).toEqual([1, 3, 3, 6]);
});
