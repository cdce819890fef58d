import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";

/** For the client, the provider and three hooks, minified and gzipped. */
const GZIP_BUDGET_BYTES = 77_000;

const root = join(import.meta.dirname, "..");
const app = readFileSync(join(root, "bench/bundle/tessera.mjs"), "utf8");

interface Bundle {
  readonly code: string;
  /** The files that left any code in it. */
  readonly files: readonly string[];
}

/** Bundles the sources with the settings of `bench/lib/build.mjs`. Names are kept unless asked, to be markers. */
async function bundle(contents: string, { mode = "production", shortNames = false } = {}): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    alias: {
      "tessera-graphql": "./src/index.ts",
      "tessera-graphql/testing": "./src/testing/index.ts",
      "tessera-graphql/devtools": "./src/devtools/index.ts",
      "tessera-graphql/offline": "./src/offline/index.ts",
    },
    bundle: true,
    format: "esm",
    platform: "browser",
    target: "es2022",
    conditions: [mode, "module"],
    define: { "process.env.NODE_ENV": JSON.stringify(mode) },
    external: ["react", "react-dom"],
    minifySyntax: true,
    minifyWhitespace: true,
    minifyIdentifiers: shortNames,
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return {
    code: outputFiles[0]!.text,
    files: inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file),
  };
}

let production: Bundle;
beforeAll(async () => {
  production = await bundle(app);
});

it("keeps the client, the provider and three hooks within the gzip budget", async () => {
  const { code, files } = await bundle(app, { shortNames: true });
  expect(files).toEqual(expect.arrayContaining(["src/client/client.ts", "src/react/use-query.ts"]));
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(GZIP_BUDGET_BYTES);
});

describe("an app ships only the features that it imports", () => {
  /** The entry point, the export, and texts from the code behind it. */
  const features: [entry: string, name: string, ...texts: string[]][] = [
    ["tessera-graphql", "auth", "UNAUTHENTICATED"],
    ["tessera-graphql", "retry", "retry-after"],
    ["tessera-graphql", "persistedQueries", "sha256Hash"],
    ["tessera-graphql", "split"],
    ["tessera-graphql", "refetchOn", "onLine"],
    ["tessera-graphql", "emulateDefer", "has no identity to be found by"],
    ["tessera-graphql", "useRefetchableFragment"],
    ["tessera-graphql", "toInput"],
    ["tessera-graphql", "observe", "[hidden]"],
    ["tessera-graphql", "webSocket", "The WebSocket closed"],
    ["tessera-graphql", "fragmentEquals", "Expected a fragment, but"],
    ["tessera-graphql", "fingerprint", "Expected a fragment, but"],
    ["tessera-graphql", "sameRefs"],
    ["tessera-graphql", "withKeys", "withKeys takes a list"],
    ["tessera-graphql", "asFragment"],
    ["tessera-graphql", "useFragmentState"],
    ["tessera-graphql", "usePagination", "loadingPrevious"],
    ["tessera-graphql", "useSubscription"],
    ["tessera-graphql/offline", "persist", "cache/segment/"],
    ["tessera-graphql/offline", "indexedDb", "IDBKeyRange"],
    ["tessera-graphql/offline", "queueOffline", "idempotency-key"],
    ["tessera-graphql/testing", "fixture", "The fixture does not match"],
    ["tessera-graphql/testing", "mockTransport", "Unexpected request"],
    ["tessera-graphql/testing", "schemaTransport", "needs a GraphQLSchema"],
    ["tessera-graphql/testing", "withTessera"],
  ];

  it.each(features)("%s: %s", async (entry, name, ...texts) => {
    const using = await bundle(`${app}\nexport { ${name} } from "${entry}";`);
    const markers = [`function ${name}(`, ...texts];
    expect(markers.filter((marker) => using.code.includes(marker))).toEqual(markers);
    expect(markers.filter((marker) => production.code.includes(marker))).toEqual([]);
  });

  it("ships no offline code with the main entry, and of the offline entry only what is imported", async () => {
    const parts = async (contents: string): Promise<string[]> => {
      const { files } = await bundle(contents);
      return ["offline/", "offline/cache/", "offline/queue/", "node_modules/idb/"].filter((part) =>
        files.some((file) => file.includes(part)),
      );
    };
    expect(await parts('export * from "tessera-graphql";')).toEqual([]);
    expect(await parts('export { persist } from "tessera-graphql/offline";')).toEqual([
      "offline/",
      "offline/cache/",
    ]);
    expect(await parts('export { queueOffline } from "tessera-graphql/offline";')).toEqual([
      "offline/",
      "offline/queue/",
    ]);
  });

  it("ships graphql only with the testing entry", async () => {
    const isGraphql = (file: string): boolean => file.includes("node_modules/graphql/");
    const everything = await bundle('export * from "tessera-graphql";');
    const testing = await bundle('export * from "tessera-graphql/testing";');
    expect(testing.files.some(isGraphql)).toBe(true);
    expect(everything.files.filter(isGraphql)).toEqual([]);
  });
});

it("has the devtools in development, and less than 300 bytes of them in production", async () => {
  const rendering = `${app}
    import { createElement as element } from "react";
    import { TesseraDevtools } from "tessera-graphql/devtools";
    export const tools = element(TesseraDevtools, { open: true });`;
  const [without, using] = [
    await bundle(app, { shortNames: true }),
    await bundle(rendering, { shortNames: true }),
  ];
  expect(using.code.length - without.code.length).toBeLessThan(300);
  expect(using.files.filter((file) => /devtools|observe/.test(file))).toEqual(["src/devtools/devtools.ts"]);
  expect((await bundle(rendering, { mode: "development" })).code).toContain("Open Tessera devtools");
});

describe("a production build", () => {
  let development: Bundle;
  beforeAll(async () => {
    development = await bundle(app, { mode: "development" });
  });

  it.each([
    "Render this component inside <TesseraProvider",
    "Unknown fetch policy",
    "keep displacing each other",
    "lacks its key",
    "cannot show, because it lacks",
    "make up a temporary one",
    "changes nothing:",
    "a connection key",
    "which has no value here",
    "returns a response, which is not used",
    "was not sent",
    "this server wants for uploads",
    "was saved, but",
  ])("leaves out the development message: %s", (message) => {
    expect(development.code.includes(message)).toBe(true);
    expect(production.code.includes(message)).toBe(false);
  });

  it("leaves out every cure that follows a development check", () => {
    const cures = development.files
      .filter((file) => file.startsWith("src/"))
      .flatMap((file) => [
        ...readFileSync(join(root, file), "utf8").matchAll(/!== "production" &&\s+"([^"\\]{20,})"/g),
      ])
      .map((match) => match[1]!)
      .filter((cure) => development.code.includes(cure));
    expect(cures.length).toBeGreaterThan(10);
    expect(cures.filter((cure) => production.code.includes(cure))).toEqual([]);
  });

  it("still says what went wrong", () => {
    expect(production.code.includes("The request failed")).toBe(true);
  });
});
