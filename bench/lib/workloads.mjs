// Each workload is `async (adapter, n) => sample`, and `await sample()` gives `{ metric: number }`.
import assert from "node:assert/strict";
import { collect, latency, open, recent, watched } from "./clients.mjs";
import { details, responseText, title } from "./data.mjs";
import { checkTree, cpuMs, cpuOf, heapMb, readTree, settle, tick, until } from "./kit.mjs";
import { respond } from "./respond.mjs";

const DEFER_CAP_MS = 20_000;

export const workloads = {
  async write(adapter, n) {
    const text = responseText(n);
    const step = n / 50;
    return async () => {
      const { client, transport } = open(adapter);
      const { data } = JSON.parse(text);
      collect(client);
      const cpu = await cpuOf(() => client.write(data));
      const { issues } = client.readQuery();
      assert.equal(issues.length, n);
      checkTree(
        readTree(client, { issues: issues.filter((_, i) => i % step === 0) }),
        n,
        adapter.masks,
        step,
      );
      assert.equal(transport.requests, 0);
      return { cpu };
    };
  },

  async read(adapter, n) {
    const text = responseText(n);
    return async () => {
      const { client, transport } = open(adapter);
      await client.write(JSON.parse(text).data);
      await settle();
      collect(client);
      let out;
      const cpu = await cpuOf(() => (out = readTree(client, client.readQuery())));
      checkTree(out, n, adapter.masks);
      assert.equal(transport.requests, 0);
      return { cpu };
    };
  },

  async ingest(adapter, n) {
    const text = responseText(n);
    return async () => {
      const { client, transport } = open(adapter);
      let feed, out;
      const query = client.watchQuery("Feed", (data) => (feed = data));
      const sink = await transport.take("Feed");
      const payload = JSON.parse(text);
      assert.equal(feed, undefined);
      collect(client);
      const cpu = await cpuOf(async () => {
        respond(sink, payload);
        await until(() => feed, "the feed");
        out = readTree(client, feed);
      });
      checkTree(out, n, adapter.masks);
      assert.equal(transport.requests, 1);
      query.stop();
      return { cpu };
    };
  },

  async rewrite(adapter, n) {
    const text = responseText(n);
    const first = JSON.parse(text);
    first.data.issues[n - 1].title = "stale";
    const state = await watched(adapter, n, first);
    const sample = async () => {
      state.query.refetch();
      const sink = await state.transport.take("Feed");
      const payload = JSON.parse(text);
      gc();
      state.calls = 0;
      const cpu = await cpuOf(() => respond(sink, payload));
      return { cpu, calls: state.calls };
    };
    // Control: a refetch that differs in its last row has to reach that row's watcher.
    await sample();
    assert.equal(state.rows[n - 1]?.title, title(n - 1));
    return sample;
  },

  async update(adapter, n) {
    const state = await watched(adapter, n, JSON.parse(responseText(n)));
    let turn = 0;
    return async () => {
      const index = (++turn * 7919) % n;
      const variables = { id: `I${index}`, title: `edit ${turn}` };
      state.client.mutate("SetTitle", variables);
      const sink = await state.transport.take("SetTitle");
      const payload = { data: { setTitle: { __typename: "Issue", ...variables } } };
      state.calls = 0;
      let time;
      const cpu = await cpuOf(
        async () => (time = await latency(state, index, variables.title, () => respond(sink, payload))),
      );
      assert.equal(state.rows[index].number, index + 1);
      return { ...time, cpu, calls: state.calls };
    };
  },

  async optimistic(adapter, n) {
    const state = await watched(adapter, n, JSON.parse(responseText(n)));
    let turn = 0;
    return async () => {
      const index = (++turn * 7919) % n;
      const variables = { id: `I${index}`, title: `guess ${turn}` };
      const guess = { tryTitle: { __typename: "Issue", ...variables } };
      const refusal = new Error("refused");
      state.calls = 0;
      let apply, undo;
      let cpu = await cpuOf(async () => {
        apply = await latency(state, index, variables.title, () =>
          state.client.mutate("TryTitle", variables, guess),
        );
      });
      const sink = await state.transport.take("TryTitle");
      cpu += await cpuOf(
        async () => (undo = await latency(state, index, title(index), () => sink.error(refusal))),
      );
      assert.equal(state.rows[index].title, title(index));
      return { reach: apply.reach + undo.reach, wall: apply.wall + undo.wall, cpu, calls: state.calls };
    };
  },

  async defer(adapter, n) {
    const text = responseText(n);
    return async () => {
      const patches = Array.from({ length: n }, (_, i) => ({ path: ["issues", i], data: details(i) }));
      const [initial, ...rest] = (adapter.deferPayloads ?? pathPayloads)(JSON.parse(text).data, patches);
      const state = await watched(adapter, n, initial, { query: "DeferredFeed", fragment: "Details" });
      const arrived = (i) =>
        state.rows[i]?.body === details(i).body && state.rows[i].timelineCount === details(i).timelineCount;
      assert.ok(!arrived(0));
      collect(state.client);
      const start = cpuMs();
      for (let i = 0; i < n; i++) {
        state.sink.next(rest[i]);
        await tick();
        if (!state.rows[i]?.body) await until(() => arrived(i), `deferred row ${i}`);
        const spent = cpuMs() - start;
        const projected = (spent / (i + 1)) * n;
        if (spent > DEFER_CAP_MS || (spent > 2000 && projected > 1.5 * DEFER_CAP_MS)) {
          assert.ok(arrived(i));
          return { cpu: projected, over: true };
        }
      }
      state.sink.complete();
      await settle();
      const cpu = cpuMs() - start;
      for (let i = 0; i < n; i++) assert.ok(arrived(i));
      assert.equal(state.transport.requests, 1);
      return { cpu };
    };
  },

  async heap(adapter, n) {
    const text = responseText(n);
    await watched(adapter, 50, JSON.parse(responseText(50)), { readAll: true });
    return async () => {
      const before = await heapMb();
      const state = await watched(adapter, n, JSON.parse(text), { readAll: true });
      state.sink = null;
      const mb = (await heapMb()) - before;
      // The measured client must still be a live one.
      const variables = { id: `I${n - 1}`, title: "alive" };
      state.client.mutate("SetTitle", variables);
      const sink = await state.transport.take("SetTitle");
      await latency(state, n - 1, "alive", () =>
        respond(sink, { data: { setTitle: { __typename: "Issue", ...variables } } }),
      );
      return { mb };
    };
  },
};

/** The 2022 incremental format, in which each patch carries its own path. */
function pathPayloads(data, patches) {
  return [
    { data, hasNext: true },
    ...patches.map((patch, i) => ({ incremental: [patch], hasNext: i < patches.length - 1 })),
  ];
}

/** Floors that need no client: JSON.parse of the same text, and the size of its result. */
export const floors = {
  ingest: async (_, n) => {
    const text = responseText(n);
    return async () => {
      let parsed;
      gc();
      const cpu = await cpuOf(() => (parsed = JSON.parse(text)));
      assert.equal(parsed.data.issues.length, n);
      recent[0] = parsed;
      return { cpu };
    };
  },
  async heap(_, n) {
    const text = responseText(n);
    JSON.parse(text);
    return async () => {
      const before = await heapMb();
      recent[0] = JSON.parse(text);
      return { mb: (await heapMb()) - before };
    };
  },
};
floors.write = floors.rewrite = floors.ingest;
