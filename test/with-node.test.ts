import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";

/** Shell that makes a stand-in for Node, which prints where it came from. */
const makeNode = (folder: string, from: string) =>
  `mkdir -p "${folder}" && printf '#!/bin/sh\\necho ${from}\\n' > "${folder}/node" && chmod +x "${folder}/node"`;

const INSTALLERS = {
  micromamba: `[ "$1" = --version ] && exit
    echo micromamba "$@" >> "$LOG"
    while [ "$1" != --prefix ]; do shift; done
    ${makeNode("$2/bin", "conda-forge")}`,
  npm: `echo npm "$@" "$(cat package.json)" >> "$LOG"
    ${makeNode("node_modules/node/bin", "npm")}`,
};

/** A clone on a machine whose Node claims this version, and that has only these installers. */
function machine(version: string, installers: Partial<typeof INSTALLERS> = INSTALLERS) {
  const folder = mkdtempSync(join(tmpdir(), "tessera clone-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const launcher = join(folder, "scripts/with-node.mjs");
  cpSync(join(import.meta.dirname, "../scripts/with-node.js"), launcher);
  const env = { PATH: join(folder, "bin"), LOG: join(folder, "log") };
  function script(path: string, text: string): void {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  }
  mkdirSync(env.PATH);
  writeFileSync(env.LOG, "");
  for (const name of ["mkdir", "chmod", "cat"]) symlinkSync(`/bin/${name}`, join(env.PATH, name));
  for (const [name, text] of Object.entries(installers)) script(`bin/${name}`, text);
  const claim = `Object.defineProperty(process.versions, "node", { value: "${version}" })`;
  const launch = ["--import", `data:text/javascript,${claim}`, launcher];
  return {
    script,
    run: (...args: string[]) => spawnSync(process.execPath, [...launch, ...args], { env, encoding: "utf8" }),
    start: (...args: string[]) => spawn(process.execPath, [...launch, ...args], { env }),
    installs: () => readFileSync(env.LOG, "utf8").split("\n").filter(Boolean),
  };
}

it.each(["22.22.2", "22.100.0", "24.15.0", "26.0.0", "27.1.0"])(
  "uses the machine's own Node %s",
  (version) => {
    const { run, installs } = machine(version);
    expect(run("node", "-p", "process.execPath")).toMatchObject({
      stdout: `${process.execPath}\n`,
      stderr: "",
    });
    expect(installs()).toEqual([]);
  },
);

it.each(["20.19.0", "22.22.1", "23.11.0", "24.9.0", "25.2.0"])(
  "installs conda-forge's once, on %s",
  (version) => {
    const { run, installs } = machine(version);
    expect(run("node")).toMatchObject({
      stdout: "conda-forge\n",
      stderr: expect.stringContaining("conda-forge"),
    });
    expect(run("node")).toMatchObject({ stdout: "conda-forge\n", stderr: "" });
    expect(installs()).toEqual([
      expect.stringMatching(/--override-channels --channel conda-forge nodejs=24$/),
    ]);
  },
);

it("installs npm's package where micromamba is missing, and says so", () => {
  const { run, installs } = machine("20.19.0", { npm: INSTALLERS.npm });
  expect(run("node")).toMatchObject({ stdout: "npm\n", stderr: expect.stringContaining("third party") });
  expect(run("node").stdout).toBe("npm\n");
  expect(installs()).toEqual([expect.stringMatching(/^npm install .*"node":"24"/)]);
});

it("stops when micromamba fails, without turning to npm, and tries again the next time", () => {
  const { run, script, installs } = machine("20.19.0", { ...INSTALLERS, micromamba: "exit 1" });
  expect(run("node")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("Install Node 24"),
  });
  expect(installs()).toEqual([]);
  script("bin/micromamba", INSTALLERS.micromamba);
  expect(run("node").stdout).toBe("conda-forge\n");
});

it("installs the version that is asked for, unless the machine has it", () => {
  const { run, installs } = machine("24.15.0");
  expect(run("--node=24.15", "node", "-p", "1").stdout).toBe("1\n");
  expect(run("--node=24.1", "node").stdout).toBe("conda-forge\n");
  expect(installs()).toEqual([expect.stringMatching(/nodejs=24\.1$/)]);
});

it("runs a tool of the project with that Node and its arguments, and ends as it does", () => {
  const { run, script } = machine("20.19.0");
  script("bin/tool", "echo global");
  script("node_modules/.bin/tool", 'node; printf "[%s]" "$@"; exit 7');
  expect(run("tool", "a b", "types-*")).toMatchObject({ status: 7, stdout: "conda-forge\n[a b][types-*]" });
});

it("passes a signal on, so that no server is left running", async () => {
  const server =
    'process.on("SIGTERM", () => process.exit(5)); console.log("up"); setTimeout(() => {}, 20_000)';
  const launcher = machine("24.15.0").start("node", "-e", server);
  await once(launcher.stdout, "data");
  launcher.kill("SIGTERM");
  expect(await once(launcher, "exit")).toEqual([5, null]);
});

it.each([
  [[], "Usage"],
  [["--node=../..", "node"], "Usage"],
  [["no-such-tool"], "Cannot run no-such-tool"],
])("refuses %j", (args, message) => {
  expect(machine("24.15.0").run(...args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
