import { type Stats, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { InputError } from "./input-error.ts";

export const SCRIPT_EXTENSION = /\.([cm]?[jt]s|[jt]sx)$/i;

export interface FileKind {
  readonly name: "schema" | "document";
  /** The files that a glob yields. */
  readonly extensions: RegExp;
  /** The files that a folder yields. */
  readonly inFolder: string;
  readonly cure: string;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function expand(pattern: string, base: string, kind: FileKind): string[] {
  const literal = resolve(base, pattern);
  const stats = statOf(literal);
  if (stats && !stats.isDirectory()) return [literal];

  // Folders that exist are taken as written: "app/(shop)/[id]" is a path, not a pattern.
  const parts = [...literal.split(sep), ...(stats ? [kind.inFolder] : [])];
  let fixed = 1;
  while (fixed < parts.length - 1 && statOf(parts.slice(0, fixed + 1).join(sep))?.isDirectory()) fixed++;
  const rest = parts.slice(fixed).join("/");
  return globSync(rest, {
    cwd: parts.slice(0, fixed).join(sep) + sep,
    expandDirectories: false,
    ignore: rest.includes("node_modules") ? [] : ["**/node_modules/**"],
    absolute: true,
  })
    .filter((path) => kind.extensions.test(path))
    .map((path) => resolve(path))
    .sort();
}

export interface Found {
  readonly files: string[];
  /** The globs and folders that yield nothing. */
  readonly unmatched: string[];
}

/** The files that paths, folders and globs name, less those of the patterns that start with "!". */
export function findFiles(patterns: readonly string[], base: string, kind: FileKind): Found {
  const included = patterns.filter((pattern) => !pattern.startsWith("!"));
  const excluded = new Set(
    patterns
      .filter((pattern) => pattern.startsWith("!"))
      .flatMap((pattern) => expand(pattern.slice(1), base, kind)),
  );
  const unmatched: string[] = [];
  const files = included.flatMap((pattern) => {
    const found = expand(pattern, base, kind);
    if (found.length > 0) return found;
    if (!isDynamicPattern(pattern) && !statOf(resolve(base, pattern))) {
      throw new InputError(`The ${kind.name} file "${pattern}" does not exist.`, "Check the path.");
    }
    unmatched.push(pattern);
    return [];
  });
  if (files.length === 0 && unmatched.length > 0) {
    throw new InputError(`No ${kind.name} file matches "${unmatched.join('", "')}".`, kind.cure);
  }
  const kept = [...new Set(files)].filter((file) => !excluded.has(file));
  if (kept.length === 0 && patterns.length > 0) {
    throw new InputError(`Every ${kind.name} file is excluded by "${patterns.join('", "')}".`, kind.cure);
  }
  return { files: kept, unmatched };
}
