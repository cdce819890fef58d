import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blocksOf } from "./manual.ts";

/** Makes modules of a page's named code blocks, and gives the function that imports one. */
export function modulesOf(page: string): (file: string) => Promise<any> {
  const folder = join(import.meta.dirname, ".build", page);
  mkdirSync(folder, { recursive: true });
  for (const { file, code } of blocksOf(page)) if (file) writeFileSync(join(folder, file), code);
  return (file) => import(join(folder, file));
}
