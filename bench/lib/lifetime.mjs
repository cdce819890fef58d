// Workloads about what a long-lived client frees, and at what cost.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { startTransition } from "react";
import { createApp, rowText } from "./app.mjs";
import { collect, open } from "./clients.mjs";
import { issues, received, responseText } from "./data.mjs";
import { checkTree, cpuMs, heapMb, readTree, soon, stopwatch } from "./kit.mjs";
import { installDom } from "./react.mjs";
import { respond } from "./respond.mjs";
import { median } from "./statistics.mjs";

/** An issue, its stats and its three comments. */
const RECORDS_PER_ROW = 5;
const SOAK_ROWS = 3;
/** Long enough for a collection that waits on a timer to start and finish. */
const IDLE_MS = 2500;

/**
 * Runs `act`, then a 1 ms timer over and over until `done` holds, and gives the time between each two beats.
 * Timers take turns, so no gap holds two slices of a client's work, and a chain of microtasks counts as one.
 */
async function heartbeat(act, done) {
  const gaps = [];
  const deadline = performance.now() + 60_000;
  let elapsed = stopwatch();
  act();
  do {
    await sleep(1);
    gaps.push(elapsed());
    assert.ok(performance.now() < deadline, "timed out waiting for an automatic collection");
    elapsed = stopwatch();
  } while (gaps.length % 50 || !done());
  return gaps;
}

export const lifetimeWorkloads = {
  async collect(adapter, records) {
    const rows = records / RECORDS_PER_ROW / 2;
    const texts = [responseText(rows), responseText(rows, rows)];
    return async () => {
      const { client, transport } = open(adapter, { keepReleased: false });
      const stored = (row) => [
        client.has("Row", { __typename: "Issue", id: `I${row}` }),
        client.has("Comment", { __typename: "Comment", id: `C${row * 3 + 2}` }),
      ];
      const [kept, released] = ["KEPT", "RELEASED"].map((state) => {
        const { promise, resolve } = Promise.withResolvers();
        return { data: promise, ...client.watchQuery("Search", resolve, { state }) };
      });
      const requests = await transport.takeAll("Search", 2);
      // Only microtasks run from here to the release, so no pass can start early.
      for (const [i, { sink }] of requests.entries()) respond(sink, JSON.parse(texts[i]));
      const [feed] = await Promise.all([kept.data, released.data]);
      released.data = undefined;
      const last = 2 * rows - 1;
      assert.deepEqual(stored(last), [true, true]);
      collect(client);

      const gaps = await heartbeat(released.stop, () => !stored(last).includes(true));
      const idle = median(
        (
          await heartbeat(
            () => {},
            () => true,
          )
        ).map((gap) => gap.reach),
      );

      for (let row = rows; row <= last; row++) assert.deepEqual(stored(row), [false, false]);
      for (let row = 0; row < rows; row++) assert.deepEqual(stored(row), [true, true]);
      checkTree(readTree(client, feed), rows, adapter.masks);
      assert.equal(transport.requests, 2);
      kept.stop();
      // Releasing the rest may start another pass, which must not fall into the next sample.
      await sleep(IDLE_MS);
      return {
        // An idle beat may cost more or less than the median, so only the clearly busy ones count.
        cpu: gaps.reduce((sum, { reach }) => (reach > 3 * idle ? sum + reach - idle : sum), 0),
        // Wall time also holds other processes' turns, and CPU time the compiler's threads.
        pause: Math.max(...gaps.map(({ reach, wall }) => Math.min(reach, wall))),
      };
    };
  },

  async soak(adapter, cycles) {
    const { createRoot } = await installDom();
    const { search } = createApp(adapter.react);
    const rowsOf = (state) => issues(Number(state) * SOAK_ROWS, SOAK_ROWS);
    return async () => {
      let requests = 0;
      const client = adapter.createClient({
        request(name, sink, variables) {
          requests++;
          const data =
            name === "Search"
              ? { issues: rowsOf(variables.state) }
              : { setTitle: { __typename: "Issue", ...variables } };
          setImmediate(() => respond(sink, received({ data })));
        },
      });
      async function cycle(state) {
        const rows = rowsOf(state);
        const container = document.createElement("div");
        const root = createRoot(container);
        const shown = (what) => {
          const text = rows.map(rowText).join("");
          return soon(() => container.textContent === text, `cycle ${state} to ${what}`);
        };
        // A transition suspends with no fallback, which React would hold on screen for 300 ms.
        startTransition(() => root.render(search(client, state)));
        await shown("mount");
        rows[0].title = `edit ${state}`;
        client.mutate("SetTitle", { id: rows[0].id, title: rows[0].title });
        await shown("update");
        root.unmount();
      }
      let done = 0;
      async function runTo(count) {
        const start = cpuMs();
        while (done < count) await cycle(String(done++));
        await sleep(IDLE_MS);
        return { cpu: cpuMs() - start, mb: await heapMb() };
      }
      // The first fifth fills bounded caches and compiles the code.
      const warm = await runTo(cycles / 5);
      const end = await runTo(cycles);
      // The measured client must still be a live one.
      await cycle(String(cycles));
      assert.equal(requests, 2 * (cycles + 1));
      return { cpu: warm.cpu + end.cpu, drift: end.mb - warm.mb };
    };
  },
};
