import { execFile, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import type { SchemaModule } from "tessera-graphql/codegen";

export const root = join(import.meta.dirname, "../..");

export interface Run {
  code: number;
  stdout: string;
  stderr: string;
}

export interface Finding {
  severity: string;
  rule: string;
  message: string;
  cure: string;
  file?: string;
  line?: number;
  column?: number;
}

type Files = Record<string, string | Uint8Array>;

interface Install {
  /** The folder in the project's node_modules to install as `graphql`, or `false` for none. */
  graphql?: "graphql" | "graphql-16" | false;
  babel?: boolean;
}

export function tsc(...args: string[]): string {
  const result = spawnSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...args], {
    encoding: "utf8",
  });
  return result.stdout + result.stderr;
}

/** Builds the CLI into a folder that has only what a user's install has, and returns a maker of projects to run it in. */
export function useCli({ graphql = "graphql", babel = false }: Install = {}) {
  let home = "";

  beforeAll(() => {
    home = realpathSync(mkdtempSync(join(tmpdir(), "tessera-cli-")));
    const config = {
      extends: join(root, "tsconfig.build.json"),
      compilerOptions: { outDir: "dist", noCheck: true, declaration: false, types: [] },
      include: [join(root, "src/cli")],
    };
    writeFileSync(join(home, "tsconfig.json"), JSON.stringify(config));
    cpSync(join(root, "package.json"), join(home, "package.json"));
    const output = tsc("-p", home);
    if (!existsSync(join(home, "dist/cli/bin.js"))) throw new Error(`The CLI did not build:\n${output}`);

    const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const links = [...Object.keys(dependencies), ...(babel ? ["@babel/parser"] : [])].map((name) => [
      name,
      name,
    ]);
    for (const [name, folder] of graphql ? [...links, ["graphql", graphql]] : links) {
      const link = join(home, "node_modules", name!);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(root, "node_modules", folder!), link, "junction");
    }
  }, 60_000);
  afterAll(() => rmSync(home, { recursive: true, force: true }));

  return function project(files: Files = {}) {
    const folder = mkdtempSync(join(home, "my project "));
    const path = (name: string) => join(folder, name);
    const write = (more: Files) => {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(path(name)), { recursive: true });
        writeFileSync(path(name), content);
      }
    };
    write(files);

    const runWith = (options: { cwd?: string; env?: Record<string, string> }, ...args: string[]) =>
      new Promise<Run>((resolve) => {
        execFile(
          process.execPath,
          [join(home, "dist/cli/bin.js"), ...args],
          { cwd: path(options.cwd ?? "."), env: { ...process.env, ...options.env } },
          (error, stdout, stderr) => resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
        );
      });
    const run = (...args: string[]) => runWith({}, ...args);

    return {
      path,
      write,
      run,
      runWith,
      read: (name: string) => readFileSync(path(name), "utf8"),
      /** The exit code of `check`, and each finding as one line. */
      check: async (...args: string[]) => {
        const { code, stdout, stderr } = await run("check", "--format", "json", ...args);
        if (stderr) throw new Error(stderr);
        const findings = (JSON.parse(stdout).findings as Finding[]).map(
          (each) => `${each.file}:${each.line}:${each.column} ${each.severity}: ${each.message} ${each.cure}`,
        );
        return { code, findings };
      },
      load: async (name: string): Promise<SchemaModule> => {
        return (await import(/* @vite-ignore */ pathToFileURL(path(name)).href)).default;
      },
    };
  };
}

/** Serves on loopback until the test ends. */
export async function serve(listener: RequestListener): Promise<{ url: string; close: () => Promise<void> }> {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () =>
    new Promise<void>((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  onTestFinished(close);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`, close };
}

export const lines = (...each: string[]) => `${each.join("\n")}\n`;
