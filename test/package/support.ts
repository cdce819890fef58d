import { execFile } from "node:child_process";
import { cp, mkdir, mkdtemp, readdir, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import manifest from "../../package.json" with { type: "json" };

export const root = fileURLToPath(new URL("../..", import.meta.url));

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** A user's project outside the checkout, with the packed library installed. */
export interface App {
  folder: string;
  /** Writes files by their path in the app. */
  write(files: Record<string, string>): Promise<void>;
  /** Runs a command in the app and gives its output. It throws, with all the output, if the command fails. */
  run(command: string, args: string[], env?: Record<string, string>): Promise<string>;
  /** As `run`, for a command that may fail. */
  attempt(command: string, args: string[], env?: Record<string, string>): Promise<Outcome>;
  remove(): Promise<void>;
}

/** The environment of a user's shell: without what the test runner adds. */
export function userEnvironment(): Record<string, string | undefined> {
  const added = /^(VITEST.*|NODE_ENV|NODE_PATH|NODE_OPTIONS|TEST|MODE|DEV|PROD|SSR|BASE_URL)$/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !added.test(name))),
    NO_COLOR: "1",
  };
}

function attempt(cwd: string, command: string, args: string[], env = {}): Promise<Outcome> {
  const options = { cwd, env: { ...userEnvironment(), ...env }, maxBuffer: 2 ** 26, timeout: 540_000 };
  return new Promise((resolve, reject) =>
    execFile(command, args, options, (error, stdout, stderr) => {
      const code = error ? error.code : 0;
      if (typeof code === "number") resolve({ code, stdout, stderr });
      else reject(error);
    }),
  );
}

async function run(cwd: string, command: string, args: string[], env = {}): Promise<string> {
  const { code, stdout, stderr } = await attempt(cwd, command, args, env);
  if (code) throw new Error(`${command} ${args.join(" ")} ended with ${code}.\n${stdout}${stderr}`);
  return stdout;
}

/** Copies what the package is made from. */
export async function copySources(to: string): Promise<void> {
  for (const name of await readdir(root)) {
    if (/^(src|scripts|package(-lock)?\.json|tsconfig.*\.json|README\.md|LICENSE|\.gitignore)$/.test(name))
      await cp(join(root, name), join(to, name), { recursive: true });
  }
}

/** Builds in a copy, so that nothing left in the checkout's `dist` reaches the tarball. */
async function pack(folder: string): Promise<string> {
  const copy = join(folder, "copy");
  await copySources(copy);
  await symlink(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  // `npm run typecheck` checks the sources; what matters here is the output.
  await run(copy, "npm", ["run", "build", "--", "--noCheck"]);
  await run(copy, "npm", ["pack", "--ignore-scripts", "--pack-destination", folder]);
  await rm(copy, { recursive: true });
  const name = (await readdir(folder)).find((each) => each.endsWith(".tgz"))!;
  return join(folder, name);
}

/** A project's `globalSetup`: packs once for the whole run, and removes the tarball and all apps after it. */
export async function setup(): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), "tessera-package-"));
  const remove = () => rm(folder, { recursive: true, force: true });
  try {
    process.env.TESSERA_TARBALL = await pack(folder);
  } catch (error) {
    await remove();
    throw error;
  }
  return remove;
}

/** The package's entries, as an app imports them. */
export const entries: string[] = Object.keys(manifest.exports)
  .filter((path) => path !== "./package.json")
  .map((path) => `tessera-graphql${path.slice(1)}`);

/** The path of the oldest line of Node that `engines` allows. */
export async function oldestNode(): Promise<string> {
  const version = `--node=${manifest.engines.node.replace(">=", "")}`;
  const launch = ["scripts/with-node.js", version, "node", "-p", "process.execPath"];
  return (await run(root, process.execPath, launch)).trim();
}

/** The path of this run's tarball. */
export function tarball(): string {
  const path = process.env.TESSERA_TARBALL;
  if (path) return path;
  throw new Error('Nothing is packed. Give this Vitest project `globalSetup: "test/package/support.ts"`.');
}

/**
 * Installs the tarball and these dependencies into a new temporary folder.
 * @example const app = await install({ react: "18", "react-dom": "18" });
 */
export async function install(dependencies: Record<string, string> = {}, fields = {}): Promise<App> {
  const folder = await mkdtemp(join(dirname(tarball()), "app-"));
  const app: App = {
    folder,
    async write(files) {
      for (const [path, text] of Object.entries(files)) {
        await mkdir(dirname(join(folder, path)), { recursive: true });
        await writeFile(join(folder, path), text);
      }
    },
    run: (command, args, env) => run(folder, command, args, env),
    attempt: (command, args, env) => attempt(folder, command, args, env),
    remove: () => rm(folder, { recursive: true, force: true }),
  };
  await app.write({
    "package.json": JSON.stringify({
      name: "app",
      private: true,
      type: "module",
      dependencies: { "tessera-graphql": `file:${tarball()}`, ...dependencies },
      ...fields,
    }),
  });
  await app.run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"]);
  return app;
}
