import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { appFile, example, startServer, typeDefs } from "./example.ts";
import { install, oldestNode } from "./support.ts";
import type { App } from "./support.ts";

const current = parseInt(process.versions.node);
const nodes: Record<number, string> = { [current]: process.execPath };

beforeAll(async () => void (nodes[20] = await oldestNode()));

describe.each([
  { react: "18", graphql: "16" },
  { react: "19", graphql: "17" },
])("with React $react and graphql $graphql", ({ react, graphql }) => {
  let app: App;

  beforeAll(async () => {
    // Later releases of jsdom do not run on Node 20.
    app = await install({ react, "react-dom": react, graphql, jsdom: "26" });
    const compile = async (format: "esm" | "cjs") =>
      (await transform(example(), { loader: "tsx", jsx: "automatic", format })).code;
    await app.write({
      "page.cjs": appFile("page.cjs"),
      "import.mjs": await compile("esm"),
      "require.cjs": await compile("cjs"),
      "schema.graphql": `${typeDefs} extend type Book @typePolicy(keyFields: "isbn")`,
    });
  });

  async function show(node: string, file: string, mode = "stream", env = {}) {
    const { url, stop } = await startServer();
    onTestFinished(stop);
    const { stdout, stderr } = await app.attempt(node, ["page.cjs", join(app.folder, file), url, mode], env);
    // React's warnings and the library's go here too.
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  }

  describe.each([20, current])("on Node %i", (major) => {
    it.each(["import.mjs", "require.cjs"])(
      "the README's example shows titles, then reviews: %s",
      async (file) => {
        const page = await show(nodes[major]!, file);
        expect(page.node).toMatch(`v${major}.`);
        expect(page.react.split(".")[0]).toBe(react);
        expect(page.before).toMatch(/Emma.*Persuasion/);
        expect(page.before).not.toMatch(/Witty|Tender/);
        expect(page.after).toMatch(/Emma.*Witty.*Persuasion.*Tender/);
      },
    );

    it("import and require give the same copy of each entry", async () => {
      const manifest = readFileSync(join(app.folder, "node_modules/tessera-graphql/package.json"), "utf8");
      const entries = Object.keys(JSON.parse(manifest).exports)
        // Only Next.js can load /next.
        .filter((path) => path !== "./package.json" && path !== "./next")
        .map((path) => `tessera-graphql${path.slice(1)}`);
      await app.write({
        "entries.cjs": `
          Promise.all(process.argv.slice(2).map(async (entry) => {
            const required = require(entry);
            const imported = Object.entries(await import(entry));
            return imported.length > 0 && imported.every(([name, value]) => required[name] === value) && entry;
          })).then((same) => console.log(JSON.stringify(same)));`,
      });
      expect(JSON.parse(await app.run(nodes[major]!, ["entries.cjs", ...entries]))).toEqual(entries);
    });

    it("the CLI writes a schema module that the client takes, with a document that graphql parsed", async () => {
      const cli = ["node_modules/.bin/tessera-graphql", "generate", "--schema", "schema.graphql"];
      await app.run(nodes[major]!, [...cli, "--out", `schema${major}.js`]);
      await app.write({
        "keyed.js": `
          import { parse, version } from "graphql";
          import { createClient, keyOf } from "tessera-graphql";
          import schema from "./schema${major}.js";
          const books = [{ __typename: "Book", isbn: "978", title: "Emma" }];
          const client = createClient({ schema, transport: async () => ({ data: { books } }) });
          const { data } = await client.query(parse("{ books { title } }"));
          console.log(JSON.stringify({ version: version.split(".")[0], data, key: keyOf(data.books[0]) }));`,
      });
      expect(JSON.parse(await app.run(nodes[major]!, ["keyed.js"]))).toEqual({
        version: graphql,
        data: { books: [{ __typename: "Book", title: "Emma" }] },
        key: expect.stringContaining("978"),
      });
    });
  });

  it("the example runs in production mode", async () => {
    const page = await show(process.execPath, "import.mjs", "stream", { NODE_ENV: "production" });
    expect(page.after).toMatch(/Emma.*Witty.*Persuasion.*Tender/);
  });

  it("a fetch that cannot stream still gets the complete result", async () => {
    const page = await show(process.execPath, "import.mjs", "no-stream");
    expect(page.after).toMatch(/Emma.*Witty.*Persuasion.*Tender/);
  });
});
