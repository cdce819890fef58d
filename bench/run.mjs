// Measures the chosen workloads and prints them. README.md has the options.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { compileRelay, root } from "./lib/build.mjs";
import { terminalTable } from "./lib/format.mjs";
import { measure, measureBundles } from "./lib/measure.mjs";
import { PLAN } from "./lib/plan.mjs";

function usage(message) {
  console.error(`${message}\nOptions: [--only a,b] [--contenders a,b] [--sizes n,m | --quick] [--json]`);
  process.exit(2);
}

function parseOptions() {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }];
  try {
    return parseArgs({ options: { only: text, contenders: text, sizes: text, quick: flag, json: flag } })
      .values;
  } catch (error) {
    return usage(error.message);
  }
}

const args = parseOptions();
if (args.quick && args.sizes) usage("--quick chooses its own sizes, so leave out --sizes.");

const chosen = args.only?.split(",") ?? Object.keys(PLAN);
for (const name of chosen) {
  if (!Object.hasOwn(PLAN, name)) usage(`Unknown workload "${name}". Known: ${Object.keys(PLAN).join(", ")}`);
}

const planned = new Set(chosen.flatMap((name) => Object.keys(PLAN[name].sizes ?? {})));
for (const size of args.sizes?.split(",") ?? []) {
  if (!planned.has(size))
    usage(`No chosen workload has the size "${size}". Known: ${[...planned].join(", ")}`);
}

const present = readdirSync(join(root, "adapters"))
  .filter((file) => file.endsWith(".mjs"))
  .map((file) => basename(file, ".mjs"))
  .toSorted((a, b) => Number(b === "tessera") - Number(a === "tessera"));
const contenders = (args.contenders?.split(",") ?? present).map((each) => {
  const file = each.endsWith(".mjs") ? resolve(each) : join(root, "adapters", `${each}.mjs`);
  if (!existsSync(file)) usage(`Unknown contender "${each}". Known: ${present.join(", ")}`);
  return { name: basename(file, ".mjs"), file };
});

function jobsOf(workload) {
  const { sizes = {}, quick = 100, ...shared } = PLAN[workload];
  const jobs = Object.entries(sizes).map(([size, own]) => ({
    workload,
    size: Number(size),
    ...shared,
    ...own,
  }));
  const small = { size: quick, rounds: 1, slice: 0, discard: false, warmUps: 0 };
  if (args.quick) return jobs.slice(0, 1).map((job) => ({ ...job, ...small }));
  return jobs.filter(({ size }) => args.sizes?.split(",").includes(String(size)) ?? true);
}

const versionIn = (folder) => JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8")).version;
const libraries = ["@apollo/client", "relay-runtime", "urql", "@urql/exchange-graphcache", "react"];
const run = {
  date: new Date().toISOString().slice(0, 10),
  quick: args.quick,
  machine: {
    cpu: cpus()[0]?.model,
    cores: availableParallelism(),
    memoryGb: Math.round(totalmem() / 2 ** 30),
    system: `${process.platform} ${process.arch}`,
  },
  versions: {
    "tessera-graphql": versionIn(".."),
    ...Object.fromEntries(libraries.map((name) => [name, versionIn(`node_modules/${name}`)])),
    Node: process.versions.node,
  },
  rows: [],
};

if (contenders.some(({ name }) => name === "relay")) compileRelay();
for (const workload of chosen) {
  const began = performance.now();
  if (workload === "bundle") run.rows.push(...(await measureBundles(contenders)));
  for (const job of jobsOf(workload)) {
    const { rows, chromium } = await measure(contenders, job);
    run.rows.push(...rows);
    if (chromium) run.versions.Chromium = chromium;
  }
  console.error(`${workload}: ${Math.round((performance.now() - began) / 1000)} s`);
}

if (run.rows.some(({ results }) => Object.values(results).some(({ failed }) => failed))) process.exitCode = 1;
const names = [...contenders.map(({ name }) => name), "floor"];
console.log(args.json ? JSON.stringify(run, null, 1) : terminalTable(run.rows, names));
