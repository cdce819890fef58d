// The child process of one contender for one workload and size. With no adapter it measures the floor.
import { plainProps } from "./app.mjs";
import { growthWorkloads } from "./growth.mjs";
import { cpuMs } from "./kit.mjs";
import { lifetimeWorkloads } from "./lifetime.mjs";
import { reactWorkloads } from "./react.mjs";
import { floors, workloads } from "./workloads.mjs";
import { scalingWorkloads } from "./scaling.mjs";

export async function serve(adapter) {
  const [name, size, warmUps, warmUpSize] = process.argv.slice(2);
  const prepare = {
    ...reactWorkloads,
    ...growthWorkloads,
    ...lifetimeWorkloads,
    ...scalingWorkloads,
    ...(adapter ? workloads : floors),
  }[name];
  adapter ??= plainProps;
  if (Number(warmUps)) {
    const small = await prepare(adapter, Number(warmUpSize));
    for (let i = 0; i < Number(warmUps); i++) await small();
  }
  const sample = await prepare(adapter, Number(size));
  process.on("disconnect", () => process.exit());
  process.on("message", async (sliceMs) => {
    const samples = [];
    const start = cpuMs();
    do samples.push(await sample());
    while (cpuMs() - start < sliceMs && samples.length < 25);
    process.send({ samples, spent: cpuMs() });
  });
  process.send({});
}
