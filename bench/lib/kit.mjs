// Clocks, the in-memory transport and the data checks shared by the workloads.
import assert from "node:assert/strict";
import { issue } from "./data.mjs";

export const cpuMs = () => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
};

/** Starts both clocks. The returned function gives the CPU (`reach`) and wall milliseconds since. */
export function stopwatch() {
  const wall = performance.now();
  const cpu = cpuMs();
  return () => ({ reach: cpuMs() - cpu, wall: performance.now() - wall });
}

export const tick = () => new Promise((resolve) => setImmediate(resolve));

/** Lets chained zero-delay timers run, so that work a client postpones is still charged to it. */
export async function settle() {
  for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve));
}

export async function until(condition, what) {
  const deadline = performance.now() + 60_000;
  while (!condition()) {
    assert.ok(performance.now() < deadline, `timed out waiting for ${what}`);
    await new Promise((resolve) => setTimeout(resolve));
  }
}

/** As `until`, but it never sleeps: for steps that are far shorter than a timer. */
export async function soon(condition, what) {
  const deadline = performance.now() + 60_000;
  do {
    assert.ok(performance.now() < deadline, `timed out waiting for ${what}`);
    await tick();
  } while (!condition());
}

export async function heapMb() {
  for (let i = 0; i < 2; i++) {
    await settle();
    gc();
  }
  return process.memoryUsage().heapUsed / 1e6;
}

/** Process CPU milliseconds of `work` and of whatever it left scheduled. */
export async function cpuOf(work) {
  const start = cpuMs();
  await work();
  await settle();
  return cpuMs() - start;
}

export function createTransport() {
  const open = [];
  return {
    requests: 0,
    request(name, sink, variables) {
      this.requests++;
      open.push({ name, sink, variables });
    },
    /** The sink of the one open request, which must be for the named operation. */
    async take(name) {
      return (await this.takeAll(name, 1))[0].sink;
    },
    /** The open requests, oldest first, which must be exactly `count` for the named operation. */
    async takeAll(name, count) {
      await until(() => open.length >= count, `a ${name} request`);
      await settle();
      assert.deepEqual(
        open.map((each) => each.name),
        Array(count).fill(name),
      );
      return open.splice(0);
    },
  };
}

/** Reads all 11 fragments of each row, in the order a component tree would. */
export function readTree(client, feed) {
  const out = [];
  for (const ref of feed.issues) {
    const row = client.readFragment("Row", ref);
    out.push(row, client.readFragment("Avatar", row.author));
    for (const label of row.labels) out.push(client.readFragment("Label", label));
    for (const commentRef of row.comments) {
      const comment = client.readFragment("Comment", commentRef);
      out.push(comment, client.readFragment("Avatar", comment.author));
    }
  }
  return out;
}

/** Compares each scalar that readTree collected with the generator's. `step` checks only every step-th row. */
export function checkTree(out, n, masks, step = 1) {
  assert.equal(out.length, Math.ceil(n / step) * 11);
  let at = 0;
  const same = (got, want) => {
    for (const key in want) {
      if (key !== "__typename" && typeof want[key] !== "object" && got[key] !== want[key]) {
        assert.fail(`${want.id}.${key}: got ${got[key]}, want ${want[key]}`);
      }
    }
  };
  for (let i = 0; i < n; i += step) {
    const want = issue(i);
    const row = out[at++];
    same(row, want);
    same(row.stats, want.stats);
    assert.equal(row.author.login === undefined, masks, "masking differs from what the adapter declares");
    same(out[at++], want.author);
    for (const label of want.labels) same(out[at++], label);
    for (const comment of want.comments) {
      same(out[at++], comment);
      same(out[at++], comment.author);
    }
  }
}
