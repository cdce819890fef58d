import { readFileSync } from "node:fs";
import schema from "./0.1.0/schema.generated.js";

const read = (name: string) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));

/** What each release wrote, with and without a schema module. */
export const samples = [
  {
    name: "0.1.0",
    schema: undefined,
    snapshot: read("0.1.0/snapshot.json"),
    manifest: read("0.1.0/manifest.json"),
  },
  {
    name: "0.1.0 with its schema module",
    schema,
    snapshot: read("0.1.0/snapshot-with-module.json"),
    manifest: read("0.1.0/manifest-with-module.json"),
  },
];

export const ids = (rows: any[]): string => rows.map((row) => (row.node ?? row).id).join(" ");
