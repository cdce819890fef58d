// Contenders are bundled before they run, as an app would be. Unbundled, each `process.env.NODE_ENV`
// check would be a slow native lookup that no browser pays for.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { definitions } from "./documents.mjs";

export const root = join(import.meta.dirname, "..");
const out = join(root, ".build");
const require = createRequire(import.meta.url);

const production = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "browser",
  target: "es2022",
  conditions: ["production", "module"],
  define: { "process.env.NODE_ENV": '"production"', "globalThis.__DEV__": "false" },
  alias: {
    "tessera-graphql/offline": join(root, "../dist/offline/index.js"),
    "tessera-graphql": join(root, "../dist/index.js"),
  },
  nodePaths: [join(root, "node_modules")],
  logLevel: "error",
};

/** Relay wants each definition named after its file, so each gets a file; fragments also get a suffix. */
export function compileRelay() {
  const dir = join(out, "relay");
  mkdirSync(join(dir, "__generated__"), { recursive: true });
  let index = "";
  for (const [name, text] of Object.entries(definitions)) {
    const kind = text.split(" ")[0];
    const full = name + { fragment: "_data", query: "Query", mutation: "Mutation" }[kind];
    const renamed = text.replace(`${kind} ${name}`, `${kind} ${full}`).replace(/\.\.\.(\w+)/g, "...$1_data");
    writeFileSync(join(dir, `${name}.js`), `graphql\`${renamed}\`;\n`);
    index += `import ${name} from './__generated__/${full}.graphql.js';\n`;
  }
  index += `export const documents = { ${Object.keys(definitions).join(", ")} };\n`;
  writeFileSync(join(dir, "index.mjs"), index);
  execFileSync(require("relay-compiler"), ["relay.config.json", "--output", "quiet-with-errors"], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
}

// An adapter may import a library from outside this folder; it must still get this folder's React.
const oneReact = {
  name: "one-react",
  setup: (esbuild) =>
    esbuild.onResolve({ filter: /^react(-dom)?(\/|$)/ }, ({ path }) => ({ path: require.resolve(path) })),
};

// Adapters read their switches from the environment, which a page lacks.
const switches = ["APOLLO_DEFAULT_LIMITS", "APOLLO_USE_FRAGMENT", "RELAY_FLAGS"].map((name) => [
  `process.env.${name}`,
  JSON.stringify(process.env[name]) ?? "undefined",
]);

async function bundle(name, contents, options) {
  const outfile = join(out, `${name}.mjs`);
  await build({
    ...production,
    stdin: { contents, resolveDir: root },
    plugins: [oneReact],
    outfile,
    ...options,
  });
  return outfile;
}

/** Source that hands a contender's adapter to the `serve` of a module. The floor has no adapter. */
function serving(module, file) {
  const load = file ? `import * as adapter from ${JSON.stringify(file)};` : "const adapter = undefined;";
  return `${load} import { serve } from './lib/${module}.mjs'; await serve(adapter && { ...adapter });`;
}

export const buildWorker = ({ name, file }) =>
  bundle(`${name}.worker`, serving("worker", file), { external: ["node:*", "happy-dom"] });

export const buildFirstContent = () =>
  bundle("first-content", "import './lib/first-content.mjs';", { external: ["node:*"] });

export const buildOfflinePage = () =>
  bundle("offline-page", "import './lib/offline-page.mjs';", { minify: true });

export const buildPage = ({ name, file }) =>
  bundle(`${name}.page`, serving("page", file), {
    minify: true,
    define: { ...production.define, ...Object.fromEntries(switches), global: "globalThis" },
  });

/** The adapter alone, so that loading it can be timed. */
export const buildAdapter = ({ name, file }) =>
  bundle(`${name}.adapter`, `export * from ${JSON.stringify(file)};`, { minify: true });

export async function bundleSize(entry) {
  const { outputFiles } = await build({
    ...production,
    entryPoints: [entry],
    external: ["react", "react-dom"],
    minify: true,
    write: false,
  });
  const bytes = outputFiles[0].contents;
  return { min: bytes.length / 1000, gzip: gzipSync(bytes, { level: 9 }).length / 1000 };
}
