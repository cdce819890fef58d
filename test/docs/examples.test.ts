import { existsSync } from "node:fs";
import { posix, join } from "node:path";
import { parse as parseScript } from "@babel/parser";
import { parse } from "graphql";
import { createClient } from "tessera-graphql";
import { beforeAll, describe, expect, it } from "vitest";
import { anchorsOf, blocksOf, linksOf, pages, read, root } from "./manual.ts";
import type { Block } from "./manual.ts";
import { typeCheck } from "./type-check.ts";

const blocks = pages.flatMap(blocksOf);

describe("the manual's TypeScript", () => {
  const wrong: Block = {
    page: "wrong.md",
    line: 10,
    language: "ts",
    code: `import { useQuery } from "tessera-graphql";\nuseQuery(Shelf, { variables: { shelf: 1 } });\n`,
  };
  let problems: string[];

  beforeAll(() => {
    const examples = blocks.filter(({ language }) => /^(tsx?|typescript)$/.test(language));
    expect(examples.map(({ page }) => page)).toContain("README.md");
    problems = typeCheck([...examples, wrong]);
  }, 300_000);

  it("compiles against the sources", () => {
    expect(problems.filter((problem) => !problem.startsWith(wrong.page))).toEqual([]);
  });

  it("is checked in earnest: a wrong example is reported at its line", () => {
    expect(problems).toContainEqual(expect.stringMatching(/^wrong\.md:12: error TS/));
  });
});

it.each(blocks.filter(({ language }) => language === "graphql"))(
  "the GraphQL at $page:$line parses",
  ({ code }) => {
    expect(() => parse(code)).not.toThrow();
  },
);

describe("links", () => {
  it.each(pages)("in %s lead to files and headings that exist", (page) => {
    const broken = linksOf(page).filter((link) => {
      const [path, anchor] = link.split("#");
      const target = path ? posix.join(posix.dirname(page), path) : page;
      if (!existsSync(join(root, target))) return true;
      return !!anchor && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
    });
    expect(broken).toEqual([]);
  });

  it("in the README reach every page", () => {
    expect(linksOf("README.md")).toEqual(expect.arrayContaining(pages.slice(1)));
  });
});

describe("the API reference", () => {
  /** The names that a module exports, types included. */
  function exportsOf(file: string): string[] {
    const { program } = parseScript(read(file), { sourceType: "module", plugins: ["typescript"] });
    return program.body.flatMap((node): string[] => {
      if (node.type === "ExportAllDeclaration") return exportsOf(posix.join(file, "..", node.source.value));
      if (node.type !== "ExportNamedDeclaration") return [];
      const { declaration, specifiers } = node;
      const names: unknown[] = !declaration
        ? specifiers.map(({ exported }) => exported)
        : declaration.type === "VariableDeclaration"
          ? declaration.declarations.map(({ id }) => id)
          : ["id" in declaration && declaration.id];
      return names.map((name) => (name as { name: string }).name);
    });
  }

  /** Those of the names that an entry's section does not have. */
  function lacking(entry: string, names: readonly string[]): string[] {
    const sections = read("docs/api.md").split(/^## /m);
    const section =
      sections.find((each) => each.startsWith(`${posix.join("tessera-graphql", entry)}\n`)) ?? "";
    return names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(section));
  }

  const { exports } = JSON.parse(read("package.json")) as { exports: Record<string, { default?: string }> };
  const entries = Object.keys(exports).filter((entry) => entry !== "./package.json");

  it.each(entries)("names every export of %s", (entry) => {
    const names = exportsOf(exports[entry]!.default!.replace(/^\.\/dist(.*)\.js$/, "src$1.ts"));
    expect(names).not.toEqual([]);
    const own = entry === "." ? lacking("./core", names) : names;
    expect(lacking(entry, own)).toEqual([]);
  });

  it("names every member of the client and the store", () => {
    const client = createClient({ url: "/graphql" });
    expect(lacking("./core", [...Object.keys(client), ...Object.keys(client.store)])).toEqual([]);
  });
});

it("errors.md has a section for every error code", () => {
  const union = /type TesseraErrorCode =([^;]+);/.exec(read("src/support/errors.ts"))![1]!;
  const sections = [...read("docs/errors.md").matchAll(/^## ([A-Z_]+)$/gm)].map(([, code]) => code);
  expect(new Set(sections)).toEqual(new Set(union.match(/\w+/g)));
});

it("the snapshot in cache.md is what the store writes", () => {
  const { store } = createClient({ url: "/graphql" });
  store.writeQuery(`{ book(id: "1") { id title stats { likes } } }`, {
    data: { book: { __typename: "Book", id: "1", title: "Emma", stats: { __typename: "Stats", likes: 3 } } },
  });
  const shown = blocksOf("docs/cache.md").find(({ language }) => language === "json")!;
  expect(JSON.parse(shown.code)).toEqual(store.extract());
});
