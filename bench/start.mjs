// `npm run bench`: installs the peers when the lockfile has changed, builds Tessera, and runs the benchmarks.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const here = import.meta.dirname;

/** Its output goes to stderr, so that stdout holds only the results. */
function npm(command, cwd) {
  const { status } = spawnSync(`npm ${command}`, { cwd, shell: true, stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  console.error(`"npm ${command}" failed in ${cwd}, so nothing was measured.`);
  process.exit(1);
}

const lockfile = readFileSync(join(here, "package-lock.json"), "utf8");
const installed = join(here, "node_modules", ".installed-lockfile");
if (!existsSync(installed) || readFileSync(installed, "utf8") !== lockfile) {
  npm("ci --no-audit --no-fund", here);
  writeFileSync(installed, lockfile);
}
npm("run --silent build", join(here, ".."));
await import("./run.mjs");
