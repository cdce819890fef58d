// Workloads that ask whether a step costs more for the steps that came before it.
import assert from "node:assert/strict";
import { collect, open, watched } from "./clients.mjs";
import { issues, received, responseText, title } from "./data.mjs";
import { PAGE_ROWS } from "./documents.mjs";
import { checkTree, cpuMs, readTree, settle, soon } from "./kit.mjs";
import { respond } from "./respond.mjs";
import { median } from "./statistics.mjs";

const STREAM_STEPS = 100;
const STREAM_BATCH = 500;
const PENDING_ROWS = 1000;

/** CPU milliseconds from `act` until `done` holds. */
async function step(act, done, what) {
  const start = cpuMs();
  act();
  await soon(done, what);
  return cpuMs() - start;
}

/** The median of the first `count` steps against that of the last. */
function ends(steps, count) {
  const early = median(steps.slice(0, count));
  const late = median(steps.slice(-count));
  return { early, late, growth: late / early };
}

/** Watches a list that grows, and each row once it is there, as a screen would. */
function growingList(client, query, rowsOf) {
  const list = { data: undefined, calls: 0, rows: [] };
  client.watchQuery(query, (data) => (list.data = data));
  const length = () => (list.data ? rowsOf(list.data).length : 0);
  /** Times `act` until the list has `count` rows. Watching the new rows is not timed. */
  list.grow = async (count, act) => {
    const cpu = await step(act, () => length() === count, `${count} rows`);
    for (const item of rowsOf(list.data).slice(list.rows.length)) {
      const index = list.rows.push(undefined) - 1;
      client.watchFragment("Row", item.node ?? item, (row) => {
        if (list.rows[index]) list.calls++;
        list.rows[index] = row;
      });
      assert.equal(list.rows[index].title, title(index));
    }
    return cpu;
  };
  return list;
}

/** The 2022 incremental format, as for `defer`. */
const pathItems = (items, from, hasNext) => ({ incremental: [{ items, path: ["issues", from] }], hasNext });

export const growthWorkloads = {
  async stream(adapter, n) {
    const timed = Math.min(STREAM_STEPS, Math.floor((n - 1) / 2));
    return async () => {
      const { client, transport } = open(adapter);
      const list = growingList(client, "StreamedFeed", (data) => data.issues);
      const sink = await transport.take("StreamedFeed");
      await list.grow(1, () => sink.next({ ...JSON.parse(responseText(1)), hasNext: true }));
      const send = (count) => {
        const from = list.rows.length;
        const payload = (adapter.streamPayload ?? pathItems)(
          received(issues(from, count)),
          from,
          from + count < n,
        );
        return list.grow(from + count, () => sink.next(payload));
      };
      const steps = [];
      collect(client);
      while (steps.length < timed) steps.push(await send(1));
      // The middle comes in batches: one by one, a client that is quadratic here would take minutes.
      while (list.rows.length < n - timed) await send(Math.min(STREAM_BATCH, n - timed - list.rows.length));
      gc();
      while (list.rows.length < n) steps.push(await send(1));
      sink.complete();
      await settle();
      checkTree(readTree(client, list.data), n, adapter.masks);
      assert.equal(transport.requests, 1);
      return { ...ends(steps, timed), calls: list.calls };
    };
  },

  async page(adapter, pages) {
    const cursor = (row) => `cursor-${row}`;
    const page = (index) => {
      const from = index * PAGE_ROWS;
      const edges = issues(from, PAGE_ROWS).map((node, i) => ({
        __typename: "IssueEdge",
        cursor: cursor(from + i),
        node,
      }));
      const pageInfo = {
        __typename: "PageInfo",
        hasNextPage: index < pages - 1,
        endCursor: edges.at(-1).cursor,
      };
      return received({ data: { pages: { __typename: "IssueConnection", edges, pageInfo } } });
    };
    return async () => {
      const { client, transport } = open(adapter);
      const list = growingList(client, "PagedFeed", (data) => data.pages?.edges ?? []);
      const first = await transport.take("PagedFeed");
      await list.grow(PAGE_ROWS, () => respond(first, page(0)));
      const steps = [];
      collect(client);
      for (let index = 1; index < pages; index++) {
        const ask = () => client.loadNext("PagedFeed", list.data.pages);
        const asking = await step(ask, () => transport.requests > index, "a page request");
        const [{ sink, variables }] = await transport.takeAll("PagedFeed", 1);
        assert.ok(
          Object.values(variables).includes(cursor(index * PAGE_ROWS - 1)),
          "the cursor was not sent",
        );
        const payload = page(index);
        steps.push(asking + (await list.grow((index + 1) * PAGE_ROWS, () => respond(sink, payload))));
      }
      const { edges, pageInfo } = list.data.pages;
      checkTree(
        readTree(client, { issues: edges.map((edge) => edge.node) }),
        pages * PAGE_ROWS,
        adapter.masks,
      );
      assert.equal(pageInfo.hasNextPage, false);
      return { ...ends(steps, Math.ceil(pages / 10)), calls: list.calls };
    };
  },

  async pending(adapter, n) {
    const text = responseText(PENDING_ROWS);
    const edit = (i, title) => ({ tryTitle: { __typename: "Issue", id: `I${i}`, title } });
    // Every other mutation fails, so both ways of settling happen with the rest still pending.
    const outcome = (i) => (i % 2 ? title(i) : `saved ${i}`);
    const refusal = new Error("refused");
    return async () => {
      const state = await watched(adapter, PENDING_ROWS, JSON.parse(text));
      const checkRows = (settled) => {
        for (const [i, row] of state.rows.entries()) {
          assert.equal(row.title, i < settled ? outcome(i) : i < n ? `guess ${i}` : title(i));
        }
      };
      const [sends, settles] = [[], []];
      collect(state.client);
      state.calls = 0;
      for (let i = 0; i < n; i++) {
        const guess = `guess ${i}`;
        const send = () => state.client.mutate("TryTitle", { id: `I${i}`, title: guess }, edit(i, guess));
        sends.push(await step(send, () => state.rows[i].title === guess, guess));
      }
      for (const [i, { sink }] of (await state.transport.takeAll("TryTitle", n)).entries()) {
        checkRows(i);
        const answer = () => (i % 2 ? sink.error(refusal) : respond(sink, { data: edit(i, outcome(i)) }));
        settles.push(await step(answer, () => state.rows[i].title === outcome(i), `mutation ${i} to settle`));
      }
      checkRows(n);
      const tenth = Math.ceil(n / 10);
      const cpu = [...sends, ...settles].reduce((sum, each) => sum + each);
      return { cpu, ...ends(sends, tenth), settle: median(settles.slice(0, tenth)), calls: state.calls };
    };
  },
};
