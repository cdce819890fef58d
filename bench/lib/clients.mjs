// Clients in the states that workloads start from.
import assert from "node:assert/strict";
import { checkTree, createTransport, readTree, settle, stopwatch, until } from "./kit.mjs";

export function open(adapter, options) {
  const transport = createTransport();
  return { transport, client: adapter.createClient(transport, options) };
}

// The last client outlives the forced collection: were it freed, V8 would drop its shapes and the code optimised for them.
export const recent = [];
export function collect(client) {
  gc();
  recent[0] = client;
}

/** A client with the query and every row watched. Watcher calls are counted and the latest row values kept. */
export async function watched(
  adapter,
  n,
  payload,
  { query = "Feed", fragment = "Row", readAll = false } = {},
) {
  const state = { ...open(adapter), calls: 0, rows: Array.from({ length: n }), onRow: null };
  let feed;
  state.query = state.client.watchQuery(query, (data) => {
    state.calls++;
    feed = data;
  });
  state.sink = await state.transport.take(query);
  state.sink.next(payload);
  if (query === "Feed") state.sink.complete();
  // The watchers' closures share this scope, and would keep the response in the measured heap.
  payload = null;
  await until(() => feed, "the feed");
  assert.equal(feed.issues.length, n);
  if (readAll) checkTree(readTree(state.client, feed), n, adapter.masks);
  state.stops = feed.issues.map((ref, i) =>
    state.client.watchFragment(fragment, ref, (row) => {
      state.calls++;
      state.rows[i] = row;
      state.onRow?.(i, row);
    }),
  );
  await settle();
  return state;
}

/** The time from `act` to the call that gives row `index` the title `want`. */
export async function latency(state, index, want, act) {
  assert.notEqual(state.rows[index]?.title, want);
  let end;
  state.onRow = (i, row) => {
    if (i === index && row.title === want) end ??= elapsed();
  };
  const elapsed = stopwatch();
  act();
  await until(() => end, `row ${index} to read "${want}"`);
  return end;
}
