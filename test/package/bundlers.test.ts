import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import type { BuildOptions } from "esbuild";
import { build as vite } from "vite";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { install } from "./support.ts";
import type { App } from "./support.ts";

let app: App;

beforeAll(async () => {
  app = await install({ react: "19", webpack: "5" });
  await app.write({
    "library.cjs": `exports.main = require("tessera-graphql"); exports.core = require("tessera-graphql/core");`,
    "mixed.js": `import { createClient } from "tessera-graphql";
      import library from "./library.cjs";
      console.log(library.main.createClient === createClient && library.core.createClient === createClient);`,
    "failing.js": `import { createClient } from "tessera-graphql/core";
      createClient({ transport: () => Promise.reject(new Error("no route")) })
        .query("{ books { id } }")
        .catch(({ code, message, cause, stack }) => console.log(JSON.stringify({ code, message, cause: cause.message, stack })));`,
  });
});

const esbuild = (options: BuildOptions) =>
  build({ absWorkingDir: app.folder, bundle: true, logLevel: "silent", ...options });

describe("an app that imports the package, with a library that requires it, has one copy", () => {
  async function expectOneCopy(file: string): Promise<void> {
    expect(await app.run(process.execPath, [file])).toBe("true\n");
    // A second copy that never runs would still be shipped.
    expect(readFileSync(join(app.folder, file), "utf8").match(/The operation was aborted\./g)).toHaveLength(
      1,
    );
  }

  it.each<[string, BuildOptions]>([
    ["browser", {}],
    ["node", { platform: "node" }],
    ["own-conditions", { conditions: ["development"] }],
  ])("in esbuild: %s", async (name, options) => {
    await esbuild({ entryPoints: ["mixed.js"], outfile: `${name}.cjs`, ...options });
    await expectOneCopy(`${name}.cjs`);
  });

  it("in Vite", async () => {
    const rolldownOptions = { input: join(app.folder, "mixed.js"), output: { entryFileNames: "vite.js" } };
    await vite({ root: app.folder, configFile: false, logLevel: "silent", build: { rolldownOptions } });
    await expectOneCopy("dist/vite.js");
  });

  it.each(["development", "production"])("in webpack: %s", async (mode) => {
    const output = { path: app.folder, filename: `webpack-${mode}.cjs` };
    const config = {
      mode,
      entry: "./mixed.js",
      output,
      performance: false,
      optimization: { minimize: false },
    };
    const script = `require("webpack")(${JSON.stringify(config)}, (error, stats) =>
      console.log(error ?? stats.toString("errors-warnings")))`;
    expect(await app.run(process.execPath, ["-e", script])).not.toMatch(/error|tessera/i);
    await expectOneCopy(output.filename);
  });
});

describe("import and require give one copy in Next.js", () => {
  async function expectOneCopy(bundler: string, config: object): Promise<void> {
    const site = await install({ next: "16", react: "19", "react-dom": "19" });
    onTestFinished(() => site.remove());
    const check = `import { createClient } from "tessera-graphql";
      import library from "library";
      export default function Check() {
        return <p>{library.createClient === createClient ? "one copy" : "two copies"}</p>;
      }`;
    await site.write({
      "next.config.js": `export default ${JSON.stringify(config)};`,
      "node_modules/library/package.json": '{ "name": "library" }',
      "node_modules/library/index.js": 'exports.createClient = require("tessera-graphql").createClient;',
      "app/layout.jsx": "export default ({ children }) => <html><body>{children}</body></html>;",
      "app/server/page.jsx": check,
      "app/client/page.jsx": `"use client";\n${check}`,
      "pages/old.jsx": check,
    });
    await site.run(process.execPath, ["node_modules/next/dist/bin/next", "build", bundler], {
      NEXT_TELEMETRY_DISABLED: "1",
    });
    for (const page of ["app/server", "app/client", "pages/old"])
      expect(readFileSync(join(site.folder, ".next/server", `${page}.html`), "utf8")).toContain(
        "<p>one copy</p>",
      );
  }

  it.each(["--turbopack", "--webpack"])("with %s", (bundler) =>
    expectOneCopy(bundler, { bundlePagesRouterDependencies: true }),
  );

  // The Pages Router leaves packages to Node, which refuses to require a module while it is being imported.
  // Sending `import` through `require` too would only move that race to graphql, in apps that work today.
  it.fails("in the Pages Router with no setting", () => expectOneCopy("--turbopack", {}));
});

describe("source maps", () => {
  it("lead from each module to a TypeScript file in the package", () => {
    const dist = join(app.folder, "node_modules/tessera-graphql/dist");
    const modules = readdirSync(dist, { recursive: true, encoding: "utf8" }).filter((path) =>
      path.endsWith(".js"),
    );
    const unmapped = modules.filter((path) => {
      const folder = join(dist, dirname(path));
      const map = /sourceMappingURL=(\S+)\s*$/.exec(readFileSync(join(dist, path), "utf8"))?.[1];
      const source = map && JSON.parse(readFileSync(join(folder, map), "utf8")).sources[0];
      return !(/\.tsx?$/.test(source) && existsSync(join(folder, source)));
    });
    expect(modules).toContain("index.js");
    expect(unmapped).toEqual([]);
  });

  it.each(["failing.js", "minified.cjs"])(
    "give a production error its code, cause and line: %s",
    async (file) => {
      const define = { "process.env.NODE_ENV": '"production"' };
      await esbuild({
        entryPoints: ["failing.js"],
        outfile: "minified.cjs",
        minify: true,
        sourcemap: true,
        define,
      });
      const output = await app.run(process.execPath, ["--enable-source-maps", file], {
        NODE_ENV: "production",
      });
      const { stack, ...error } = JSON.parse(output);
      expect(error).toEqual({ code: "NETWORK", message: "The request failed: no route.", cause: "no route" });
      const [, path, line] = /([^\s(]+\/src\/support\/errors\.ts):(\d+)/.exec(stack)!;
      expect(readFileSync(path!, "utf8").split("\n")[Number(line) - 1]).toContain("new TesseraError(");
    },
  );
});
