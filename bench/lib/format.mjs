// Figures as text, for the terminal and for the docs.
const TAKEN_ONCE = ["mb", "drift", "min", "gzip"];

export const NAMES = {
  tessera: "Tessera",
  apollo: "Apollo Client",
  relay: "Relay",
  urql: "urql",
  floor: "Floor",
};

export const short = (value) =>
  value >= 100 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(3)));

export function figure(result, metric) {
  if (!result) return "-";
  if (result.failed) return "FAILED";
  if (result.over) return `over (~${Math.round(result.value / 1000)} s)`;
  return short(result.value) + (result.samples < 3 && !TAKEN_ONCE.includes(metric) ? "*" : "");
}

/** Pads every cell to the width of its column. */
export function aligned(table) {
  const widths = table[0].map((_, column) => Math.max(...table.map((line) => line[column].length)));
  return table.map((line) => line.map((text, column) => text.padEnd(widths[column])));
}

export function terminalTable(rows, names) {
  const cell = (result, metric) =>
    figure(result, metric) + (result?.ratio === undefined || result.over ? "" : ` (${short(result.ratio)}x)`);
  const table = [
    ["workload", "N", "unit", ...names],
    ...rows.map(({ workload, size, unit, metric, results }) => [
      workload,
      String(size ?? "-"),
      unit,
      ...names.map((name) => cell(results[name], metric)),
    ]),
  ];
  return [
    ...aligned(table).map((line) => line.join("  ").trimEnd()),
    "Medians; in brackets, the ratio to the best peer in this run. Lower is better. * Fewer than 3 samples.",
  ].join("\n");
}
