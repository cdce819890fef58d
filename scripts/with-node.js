// Runs a command with a Node that the tools support first on its PATH.
//   node scripts/with-node.js [--node=VERSION] COMMAND [ARGUMENT...]
// That is this Node if it will do. Otherwise one is installed, once, in node_modules/.cache.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, dirname, join } from "node:path";

const windows = process.platform === "win32";

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** The range of jsdom, which asks for the most. */
function suitsTools(version) {
  const from = (least) => version.localeCompare(least, "en", { numeric: true }) >= 0;
  return (from("22.22.2") && !from("23")) || (from("24.15") && !from("25")) || from("26");
}

const conda = {
  name: "conda",
  title: "from conda-forge",
  bin: windows ? "" : "bin",
  install(folder, version) {
    const channel = ["--override-channels", "--channel", "conda-forge"];
    const args = ["create", "--yes", "--quiet", "--prefix", folder, ...channel, `nodejs=${version}`];
    spawnSync("micromamba", args, { stdio: ["ignore", 2, 2] });
  },
};

const npm = {
  name: "npm",
  title: "from npm's `node` package, a third party's build with an install script, as micromamba is missing",
  bin: "node_modules/node/bin",
  install(folder, version) {
    const manifest = { private: true, dependencies: { node: version }, allowScripts: { node: true } };
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
    spawnSync("npm install --no-audit --no-fund", { cwd: folder, shell: true, stdio: ["ignore", 2, 2] });
  },
};

/** The folder of an installed Node of this version. */
function provide(version) {
  const source = spawnSync("micromamba", ["--version"]).error ? npm : conda;
  const folder = join(import.meta.dirname, "../node_modules/.cache", `node-${version}-${source.name}`);
  const bin = join(folder, source.bin);
  // Written last, so that an install that was cut short is done again.
  const complete = join(folder, ".complete");
  if (existsSync(complete)) return bin;

  console.error(`This is Node ${process.versions.node}. Installing Node ${version} ${source.title}.`);
  rmSync(folder, { recursive: true, force: true });
  source.install(folder, version);
  if (spawnSync(join(bin, "node"), ["--version"]).status !== 0)
    fail(`That install gave no Node that runs. Install Node ${version} yourself, and try again.`);
  writeFileSync(complete, "");
  return bin;
}

const args = process.argv.slice(2);
const wanted = args[0]?.startsWith("--node=") ? args.shift().slice("--node=".length) : undefined;
const command = args.shift();
if (!command || !/^\d+(\.\d+){0,2}$/.test(wanted ?? "24"))
  fail("Usage: node scripts/with-node.js [--node=VERSION] COMMAND [ARGUMENT...]");

const own = process.versions.node;
const ownWillDo = wanted ? `${own}.`.startsWith(`${wanted}.`) : suitsTools(own);
const bin = ownWillDo ? dirname(process.execPath) : provide(wanted ?? "24");
process.env.PATH = `${bin}${delimiter}${process.env.PATH}`;
// The folder of a Node may hold a global install of a tool, which must not win over the project's.
const tool = join(import.meta.dirname, "../node_modules/.bin", command);
const program = command !== "node" && existsSync(tool) ? tool : command;

// On Windows the tools are batch files, which only a shell can start.
const child = windows
  ? spawn([program, ...args].map((each) => `"${each}"`).join(" "), { shell: true, stdio: "inherit" })
  : spawn(program, args, { stdio: "inherit" });
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => fail(`Cannot run ${command}: ${error.message}`));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
