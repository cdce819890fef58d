import { expect, it } from "vitest";
import { harbour, rest } from "../support/harbour.ts";

it("refetches once a list without ids that one alias streams and another does not", async () => {
  const { client, requests } = harbour("abcd");
  const watcher = client.watch("{ names: all @stream(initialCount: 1) { name } flags: all { flag } }");
  watcher.subscribe(() => {});
  await rest();
  const { data } = watcher.getSnapshot();
  await watcher.refetch();
  await rest();
  expect(data.flags).toHaveLength(4);
  expect([watcher.getSnapshot().data, requests.length]).toEqual([data, 2]);
});
