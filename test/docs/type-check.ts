import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { root } from "./manual.ts";
import type { Block } from "./manual.ts";

const app = join(import.meta.dirname, "app");

/** Each page is a folder, so that its blocks can import those that have a name. */
function fileOf({ page, line, language, file }: Block): string {
  return join(page, file ?? `line-${line}.${language.endsWith("x") ? "tsx" : "ts"}`);
}

/** Runs the compiler once, and gives its complaints with their lines in the Markdown. */
export function typeCheck(blocks: readonly Block[]): string[] {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tessera-docs-")));
  try {
    const files = new Map<string, Block>();
    for (const block of blocks) {
      // A page may show a file twice. The first is the one that others import.
      const named = fileOf(block);
      const file = files.has(named) ? named.replace(/\.tsx?$/, `-${block.line}$&`) : named;
      files.set(file, block);
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), block.code);
    }
    symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
    const config = {
      extends: join(import.meta.dirname, "tsconfig.json"),
      // A relative import that no block of the page answers is looked for in `app`.
      compilerOptions: { rootDirs: [app, ...new Set([...files.keys()].map(dirname))] },
      files: [...files.keys(), join(app, "globals.d.ts")],
      include: [],
    };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));

    const tsc = join(root, "node_modules/typescript/bin/tsc");
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
      cwd: folder,
      encoding: "utf8",
    });
    if (status === 0) return [];
    return `${stdout}${stderr}`
      .trim()
      .split(/\n(?! )/)
      .map((message) =>
        message.replace(/^(.+?)\((\d+),\d+\)/, (place, file: string, line: string) => {
          const block = files.get(join(file));
          return block ? `${block.page}:${block.line + Number(line)}` : place;
        }),
      );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
