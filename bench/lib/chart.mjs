// The chart of docs/performance.md: for each headline workload, one bar per client, on a scale of its own.
import { figure, NAMES } from "./format.mjs";

/** Workload, size, metric, and what the chart calls it. */
export const HEADLINES = [
  ["ingest", 10000, "cpu", "Ingest 10,000 rows"],
  ["rewrite", 10000, "cpu", "Refetch 10,000 unchanged rows"],
  ["update", 10000, "reach", "Update one row of 10,000"],
  ["optimistic", 10000, "reach", "Optimistic change and rollback"],
  ["defer", 1000, "cpu", "1,000 deferred parts"],
  ["react-mount", 1000, "cpu", "Mount 1,000 rows"],
  ["react-update", 1000, "cpu", "Render one changed row"],
  ["heap", 10000, "mb", "Heap with 10,000 rows"],
  ["cold", 50, "cpu", "Load and first query"],
  ["bundle", null, "gzip", "Bundle"],
];

const PANEL = { width: 420, height: 122, label: 84, bar: 230, line: 20 };
const MARGIN = 20;
const HEADER = 44;

const escape = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x, y, content, attributes = "") =>
  `<text x="${x}" y="${y}"${attributes}>${escape(content)}</text>`;

function panel({ title, unit, metric, results }, index) {
  const entries = Object.entries(results).filter(([name]) => name !== "floor");
  const longest = Math.max(...entries.map(([, { value, over }]) => (over ? 0 : (value ?? 0))));
  const bars = entries.flatMap(([name, result], line) => {
    const y = 10 + line * PANEL.line;
    // A run that was cut short has no length to draw.
    const width =
      result.failed || result.over ? 0 : Math.max(1, Math.round((result.value / longest) * PANEL.bar));
    const fill = name === "tessera" ? "#0969da" : "#afb8c1";
    return [
      text(0, y + 11, NAMES[name] ?? name),
      `<rect x="${PANEL.label}" y="${y}" width="${width}" height="14" fill="${fill}"/>`,
      text(PANEL.label + width + 6, y + 11, figure(result, metric)),
    ];
  });
  const x = MARGIN + (index % 2) * PANEL.width;
  const y = MARGIN + HEADER + Math.floor(index / 2) * PANEL.height;
  const heading = text(0, 0, `${title} (${unit})`, ' font-weight="600"');
  return [`<g transform="translate(${x} ${y})">`, heading, ...bars, "</g>"].join("\n");
}

/** The SVG text, or `undefined` when the run has none of the headline figures. */
export function chart(rows) {
  const shown = HEADLINES.flatMap(([workload, size, metric, title]) => {
    const row = rows.find(
      (each) => each.workload === workload && each.size === size && each.metric === metric,
    );
    return row ? [{ ...row, title }] : [];
  });
  if (!shown.length) return undefined;
  const width = 2 * (MARGIN + PANEL.width);
  const height = MARGIN + HEADER + Math.ceil(shown.length / 2) * PANEL.height;
  const caption = "Shorter is better. Each workload has its own linear scale.";
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#1f2328">
<title>Tessera beside its peers</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(MARGIN, MARGIN + 10, caption, ' font-size="14"')}
${shown.map(panel).join("\n")}
</svg>
`;
}
