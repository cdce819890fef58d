import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { startServer } from "./example.ts";
import { install } from "./support.ts";
import type { App } from "./support.ts";

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );

describe("an install", () => {
  let modules: string;
  beforeAll(async () => void (modules = join((await install()).folder, "node_modules")));

  it("pulls in only these packages, and runs no script", () => {
    const { packages } = JSON.parse(readFileSync(join(modules, "../package-lock.json"), "utf8"));
    const paths = Object.keys(packages).filter(Boolean);
    expect(paths.map((path) => path.replace("node_modules/", ""))).toEqual([
      "@sveltejs/acorn-typescript",
      "acorn",
      "fdir",
      "idb",
      "picomatch",
      "tessera-graphql",
      "tinyglobby",
      "yaml",
    ]);
    expect(paths.filter((path) => packages[path].hasInstallScript)).toEqual([]);
  });

  it("takes under 4 MB, and under 10 MB with the sources, their maps and Jest's copy", () => {
    const bytes = (paths: string[]) =>
      paths.reduce((sum, path) => sum + statSync(join(modules, path)).size, 0);
    const isExtra = (path: string) => /^tessera-graphql\/(src\/|dist\/jest\/|.*\.map$)/.test(path);
    expect(bytes(filesIn(modules).filter((path) => !isExtra(path)))).toBeLessThan(4_000_000);
    expect(bytes(filesIn(modules))).toBeLessThan(10_000_000);
  });

  it("holds the build, its sources, the licence and the README, and nothing else", () => {
    const files = filesIn(join(modules, "tessera-graphql"));
    expect(files).toEqual(expect.arrayContaining(["LICENSE", "dist/index.js", "dist/index.d.ts"]));
    const shipped =
      /^(dist\/.*\.(c?js|js\.map|d\.c?ts)|src\/.*\.tsx?|LICENSE|README\.md|(dist\/jest\/)?package\.json)$/;
    expect(files.filter((path) => !shipped.test(path))).toEqual([]);
  });

  it("has no `any` in its declarations", () => {
    const folder = join(modules, "tessera-graphql");
    const code = (path: string) =>
      readFileSync(join(folder, path), "utf8").replace(/\/\*.*?\*\/|"[^"\n]*"/gs, "");
    const declarations = filesIn(folder).filter((path) => path.endsWith(".d.ts"));
    expect(declarations.filter((path) => /\bany\b/.test(code(path)))).toEqual([]);
  });

  it("brings none of the CLI's packages into a browser bundle", async () => {
    const { folder } = await install({ react: "19" });
    const { metafile } = await build({
      stdin: { contents: 'export * from "tessera-graphql";', resolveDir: folder },
      bundle: true,
      format: "esm",
      metafile: true,
      write: false,
    });
    const names = Object.keys(metafile.inputs).flatMap(
      (path) => /(?<=node_modules\/)(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
    );
    expect([...new Set(names)].sort()).toEqual(["react", "tessera-graphql"]);
  });
});

describe("with no React and no graphql", () => {
  let app: App;
  beforeAll(async () => {
    app = await install();
    for (const name of ["react", "graphql"]) {
      expect((await app.attempt("node", ["-e", `require("${name}")`])).stderr).toContain("MODULE_NOT_FOUND");
    }
  });

  it.each([
    ["/core through import", ["--input-type=module"], 'import { createClient } from "tessera-graphql/core";'],
    ["/core through require", [], 'const { createClient } = require("tessera-graphql/core");'],
    [
      "the main entry in a server component",
      ["--conditions=react-server"],
      'const { createClient } = require("tessera-graphql");',
    ],
  ])("%s runs a deferred query", async (_, flags, load) => {
    const { url, stop } = await startServer();
    onTestFinished(stop);
    await fetch(new URL("/release", url));
    const script = `${load}
      createClient({ url: "${url}" }).query("{ books { id ... @defer { reviews { text } } } }")
        .then(({ data }) => console.log(data.books.map((book) => book.reviews[0].text).join()));`;
    expect(await app.run("node", [...flags, "-e", script])).toBe("Witty,Tender\n");
  });

  it("the CLI says what to install", async () => {
    await app.write({ "schema.graphql": "type Query { name: String }" });
    const { code, stderr } = await app.attempt("node_modules/.bin/tessera-graphql", [
      "check",
      "--schema",
      "schema.graphql",
    ]);
    expect(code).not.toBe(0);
    expect(stderr).toMatch(/npm i.* graphql/);
  });
});
