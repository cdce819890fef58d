import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const root = join(import.meta.dirname, "../..");

/** The manual's pages, as paths from the root. */
export const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(root, "docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export interface Block {
  readonly page: string;
  /** The line of the opening fence. */
  readonly line: number;
  readonly language: string;
  /** From `file=` on the fence, or from a comment on the first line. */
  readonly file?: string;
  readonly code: string;
}

const FENCED = /^ *```(\w*)(?: file=(\S+))?[^\n]*\n(.*?)^ *```$/gms;

export function read(path: string): string {
  return readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n");
}

export function blocksOf(page: string): Block[] {
  const text = read(page);
  return [...text.matchAll(FENCED)].map(({ 1: language, 2: file, 3: code, index }) => ({
    page,
    line: text.slice(0, index).split("\n").length,
    language: language!,
    file: file ?? /^\/\/ (\w[\w/[\].-]*\.tsx?)\b/.exec(code!)?.[1],
    code: code!,
  }));
}

const proseOf = (page: string): string => read(page).replace(FENCED, "");

/** The targets of a page's links and images, other than those to another site. */
export function linksOf(page: string): string[] {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)/g)].map((match) => match[1]!).filter((to) => !/^\w+:/.test(to));
}

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}
