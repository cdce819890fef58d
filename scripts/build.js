// Writes dist. Arguments go to the compiler. It needs only Node 20, since an install from git runs it.
//
// The package is one set of ES modules, and `require` leads to the same ones, so an app has one client.
// Jest alone cannot require them: it gets a CommonJS copy in dist/jest, by a call that no bundler follows.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { keepOnlyLines } from "./line-maps.js";

process.chdir(`${import.meta.dirname}/..`);
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.values(manifest.exports).flatMap((entry) => entry.default ?? []);

async function compile(...options) {
  const tsc = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", ...options];
  const [code] = await once(spawn(process.execPath, tsc, { stdio: "inherit" }), "exit");
  return code === 0;
}

const inJestCopy = (path) => path.replace("./dist/", "./dist/jest/");

/** What `require` finds for an entry, and its types. */
function writeRequireEntry(entry) {
  const modules = `./${posix.basename(entry)}`;
  const path = posix.relative(posix.dirname(entry), inJestCopy(entry));
  const copy = path.startsWith(".") ? path : `./${path}`;
  writeFileSync(
    entry.replace(/\.js$/, ".cjs"),
    `// Jest cannot require an ES module, so it gets a copy. Everything else shares the one that \`import\` gives.
module.exports =
  typeof jest === "object" && jest.requireActual ? jest.requireActual("${copy}") : require("${modules}");
`,
  );
  writeFileSync(
    entry.replace(/\.js$/, ".d.cts"),
    `// @ts-ignore Some module settings forbid this, but the file beside this one does load.
export * from "${modules}";
`,
  );
}

const commonJs = ["--module", "commonjs", "--moduleResolution", "bundler", "--verbatimModuleSyntax", "false"];
const codeOnly = ["--noCheck", "--declaration", "false", "--removeComments"];
const compiled = await Promise.all([
  compile(...process.argv.slice(2)),
  compile(...commonJs, ...codeOnly, "--outDir", "dist/jest"),
]);
if (compiled.includes(false)) process.exit(1);

keepOnlyLines("dist/jest");
writeFileSync("dist/jest/package.json", '{ "type": "commonjs" }\n');
// Jest ignores the `browser` field, and what that leaves out needs a server's globals and a request.
for (const [server, browser] of Object.entries(manifest.browser))
  copyFileSync(inJestCopy(browser), inJestCopy(server));
entries.forEach(writeRequireEntry);
