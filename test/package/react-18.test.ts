import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { install, root, type App } from "./support.ts";

/** Links in each package that `to` lacks. */
function linkMissing(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) {
    if (name.startsWith("@")) linkMissing(join(from, name), join(to, name));
    else if (!name.startsWith(".") && !existsSync(join(to, name)))
      symlinkSync(join(from, name), join(to, name), "junction");
  }
}

let app: App;

beforeAll(async () => {
  // Whatever imports React is installed here; the other packages are the checkout's.
  app = await install({
    react: "18",
    "react-dom": "18",
    "@storybook/react-vite": "11",
    storybook: "11",
    vite: "8",
    "@testing-library/dom": "10",
    "@testing-library/react": "16",
  });
  linkMissing(join(root, "node_modules"), join(app.folder, "node_modules"));
  for (const name of ["src", "test", "docs", ".storybook", "tsconfig.json", "vitest.config.ts"]) {
    if (existsSync(join(root, name))) cpSync(join(root, name), join(app.folder, name), { recursive: true });
  }
  await app.write({
    "test/react/version.test.ts": `
      import { version } from "react";
      it("runs on React 18", () => expect(version).toMatch(/^18\\./));`,
  });
});

function run(...folders: string[]): Promise<string> {
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project=unit", "--maxWorkers=1"];
  return app.run("node", [...vitest, "--reporter=verbose", "test/react/version", ...folders]);
}

it("passes the tests of the testing kit on React 18", async () => {
  const output = await run("test/testing/");
  expect(output).toMatch(/✓.* runs on React 18/);
  expect(output).toMatch(/✓.* test\/testing\/story-fixtures/);
});

it("passes the tests of the hooks and of changes on React 18", async () => {
  const output = await run("test/react/", "test/changes/");
  expect(output).toMatch(/✓.* runs on React 18/);
  expect(output).toMatch(/✓.* test\/react\/use-query/);
  expect(output).toMatch(/✓.* test\/changes\//);
});
