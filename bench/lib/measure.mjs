// Runs one workload at one size, and sums up its samples as one row per metric.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { bundleSize, root } from "./build.mjs";
import { hosts } from "./hosts.mjs";
import { PEERS, UNCOMPARED, UNITS } from "./plan.mjs";
import { quantile } from "./statistics.mjs";

const CHILD_BUDGET_MS = 8000;

/** Contenders take turns, one running at a time, and the order rotates each round. */
export async function measure(contenders, job) {
  const { workload, size, host = "node", peers = PEERS, only, floor, rounds, discard, slice = 120 } = job;
  const entered = contenders.filter(({ name }) =>
    only ? name === only : !PEERS.includes(name) || peers.includes(name),
  );
  if (!entered.length) return { rows: [] };
  const runs = [...entered, ...(floor ? [{ name: "floor" }] : [])].map((each) => ({ ...each, samples: [] }));
  async function attempt(run, work) {
    try {
      return await work();
    } catch (error) {
      run.failed = true;
      console.error(`${run.name} failed ${workload} at ${size}: ${error.message}`);
    }
  }

  await Promise.all(runs.map(async (run) => (run.host = await attempt(run, () => hosts[host](run, job)))));
  for (let round = discard ? -1 : 0; round < rounds; round++) {
    for (let i = 0; i < runs.length; i++) {
      const run = runs[(i + round + 1) % runs.length];
      const enough = run.samples.length >= (size > 1000 ? 1 : 3) && run.spent > CHILD_BUDGET_MS;
      if (run.failed || enough || run.samples[0]?.over) continue;
      const reply = await attempt(run, () => run.host.turn(slice));
      if (reply && round >= 0) run.samples.push(...reply.samples);
      run.spent = reply?.spent;
    }
  }
  for (const run of runs) await run.host?.stop();
  return { rows: toRows(workload, size, runs), chromium: runs[0].host?.version };
}

export async function measureBundles(contenders) {
  const runs = [];
  for (const { name } of contenders) {
    const entry = join(root, "bundle", `${name}.mjs`);
    if (existsSync(entry)) runs.push({ name, samples: [await bundleSize(entry)] });
  }
  return toRows("bundle", null, runs);
}

function toRows(workload, size, runs) {
  const metrics = Object.keys(UNITS).filter((metric) =>
    runs.some((run) => run.samples[0]?.[metric] !== undefined),
  );
  return (metrics.length ? metrics : ["cpu"]).map((metric) => {
    const results = {};
    for (const { name, failed, samples } of runs) {
      const values = samples.map((sample) => sample[metric]);
      if (failed) results[name] = { failed };
      else if (values[0] !== undefined) {
        const [low, value, high] = [0.25, 0.5, 0.75].map((q) => quantile(values, q));
        results[name] = { value, low, high, samples: values.length, over: samples[0].over };
      }
    }
    const best = Math.min(
      ...PEERS.map((name) => (results[name]?.over ? Infinity : (results[name]?.value ?? Infinity))),
    );
    if (best > 0 && best < Infinity && !UNCOMPARED.includes(metric)) {
      for (const result of Object.values(results)) if (!result.failed) result.ratio = result.value / best;
    }
    return { workload, size, metric, unit: UNITS[metric], results };
  });
}
