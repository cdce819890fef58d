import type { PersistedOperation } from "./manifest.ts";

/** `map` is what `persistedQueries` takes, and `apollo` what Apollo Router loads. */
export type ManifestFormat = "map" | "apollo";

export function printManifest(operations: readonly PersistedOperation[], format: ManifestFormat): string {
  const manifest =
    format === "apollo"
      ? { format: "apollo-persisted-query-manifest", version: 1, operations }
      : Object.fromEntries(operations.map(({ id, body }) => [id, body]));
  return `${JSON.stringify(manifest, null, 2)}\n`;
}
