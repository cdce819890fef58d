// The client of `first-content`: one query over HTTP, in each of the three ways to treat its @defer.
import assert from "node:assert/strict";
import { createClient, emulateDefer, gql, http } from "tessera-graphql";

const [origin, size] = process.argv.slice(2);
const Summary = gql("fragment Summary on Issue { summary }");
const Issues = gql("query Issues { issues { id title ...Summary @defer } }", Summary);
const ids = Array.from({ length: Number(size) }, (_, id) => id);

const WAYS = {
  native: { url: `${origin}/incremental` },
  emulated: { transport: emulateDefer(http({ url: `${origin}/plain` })) },
  undeferred: { url: `${origin}/plain`, incremental: false },
};

async function timeToTitles(way) {
  const client = createClient(WAYS[way]);
  const began = performance.now();
  const watcher = client.watch(Issues);
  let first;
  let stop;
  const { data } = await new Promise((resolve, reject) => {
    stop = watcher.subscribe((result) => {
      if (result.data) first ??= { ms: performance.now() - began, ...result };
      if (result.status === "failed") reject(result.error);
      if (result.status === "complete") resolve(result);
    });
  });
  assert.equal(first.status, way === "undeferred" ? "complete" : "partial");
  assert.deepEqual(
    first.data.issues.map(({ title }) => title),
    ids.map((id) => `Issue ${id}`),
  );
  assert.deepEqual(
    data.issues.map((issue) => client.store.readFragment(Summary, issue).summary),
    ids.map((id) => `Summary ${id}`),
  );
  stop();
  return first.ms;
}

const order = Object.keys(WAYS);
process.on("disconnect", () => process.exit());
process.on("message", async () => {
  const sample = {};
  for (const way of order) sample[way] = await timeToTitles(way);
  order.push(order.shift());
  process.send({ samples: [sample] });
});
process.send({});
