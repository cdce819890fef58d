// Turns a saved `--json` run into the figures and the chart of docs/performance.md.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chart, HEADLINES } from "./lib/chart.mjs";
import { aligned, figure, NAMES, short } from "./lib/format.mjs";

const START = "<!-- figures:start -->";
const END = "<!-- figures:end -->";

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function read(file) {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    return refuse(`Cannot read ${file}: ${error.message}`);
  }
}

function parseRun(file) {
  const cure = `Save one with: npm run --silent bench -- --json > ${file}`;
  const text = read(file);
  let run;
  try {
    // Without --silent, npm prints the script's name first.
    run = JSON.parse(text.slice(Math.max(0, text.search(/^\{/m))));
  } catch (error) {
    refuse(`${file} is not JSON (${error.message}). ${cure}`);
  }
  if (!Array.isArray(run?.rows) || !run.machine || !run.versions)
    refuse(`${file} is not a benchmark run. ${cure}`);
  if (run.quick) refuse(`${file} is a --quick run, whose figures mean nothing. ${cure}`);
  return run;
}

const escape = (text) =>
  String(text)
    .replace(/[\\`*_|<>[\]&]/g, "\\$&")
    .replace(/\s+/g, " ");

function ratio(result) {
  if (result?.ratio === undefined || result.over) return "-";
  return result.ratio > 1 ? `**${short(result.ratio)}**` : short(result.ratio);
}

/** The page has these rows, and the benchmark prints all. */
const SHOWN = [
  ...HEADLINES.slice(0, -2),
  ["page", 100, "late"],
  ["collect", 100000, "cpu"],
  ["collect", 100000, "pause"],
  ["persist-restore", 50000, "wall"],
  ["persist-save", 50000, "pause"],
  ...HEADLINES.slice(-2),
];

function shownRows(rows) {
  return SHOWN.flatMap(([workload, size, metric]) =>
    rows.filter((row) => row.workload === workload && row.size === size && row.metric === metric),
  );
}

function table(rows) {
  const present = new Set(rows.flatMap(({ results }) => Object.keys(results)));
  const names = [...new Set([...Object.keys(NAMES), ...present])].filter((name) => present.has(name));
  const [head, ...body] = aligned(
    [
      ["Workload", "N", "Unit", ...names.map((name) => escape(NAMES[name] ?? name)), "Tessera ÷ best peer"],
      ...rows.map(({ workload, size, unit, metric, results }) => [
        escape(workload),
        size?.toLocaleString("en") ?? "-",
        escape(unit),
        ...names.map((name) => escape(figure(results[name], metric))),
        ratio(results.tessera),
      ]),
    ].map((line) => line.map((cell) => cell.padEnd(3))),
  );
  return [head, head.map((cell) => "-".repeat(cell.length)), ...body]
    .map((line) => `| ${line.join(" | ")} |`)
    .join("\n");
}

function conditions({ date, machine: { cpu, cores, memoryGb, system }, versions }) {
  const software = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return escape(
    `Measured on ${date}: ${cpu}, ${cores} cores, ${memoryGb} GB, ${system}. Versions: ${software.join(", ")}.`,
  );
}

const [file, docs = join(import.meta.dirname, "../docs")] = process.argv.slice(2);
if (!file) refuse("Usage: node bench/report.mjs RUN.json [DOCS_FOLDER]");
const run = parseRun(file);
const svg = chart(run.rows);
if (!svg)
  refuse(`${file} has none of the figures that the chart shows. Save a run without --only and --sizes.`);

const pageFile = join(docs, "performance.md");
const page = read(pageFile);
const [start, end] = [page.indexOf(START), page.indexOf(END)];
if (start < 0 || end < start) refuse(`${pageFile} needs the lines ${START} and ${END}, in that order.`);

const image =
  "![Bar charts of the main workloads. The table below has the same figures.](images/performance.svg)";
const figures = [START, image, conditions(run), table(shownRows(run.rows)), ""].join("\n\n");
mkdirSync(join(docs, "images"), { recursive: true });
writeFileSync(join(docs, "images/performance.svg"), svg);
writeFileSync(pageFile, page.slice(0, start) + figures + page.slice(end));
console.log(`Wrote ${shownRows(run.rows).length} rows to ${pageFile}, and its chart.`);
