import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { exampleCases } from "./example-cases.ts";
import { labCases } from "./lab-cases.ts";
import { serverComponentCases } from "./server-component-cases.ts";
import { sessionCases } from "./session-cases.ts";
import { openTab, serve } from "./site.ts";
import { setUpWorld } from "./world.ts";

const world = setUpWorld();

describe.each([false, true])("the production build with cacheComponents: %s", (cacheComponents) => {
  beforeAll(async () => {
    world.site = await serve(await world.example.build(cacheComponents));
    return world.site.stop;
  });
  exampleCases(world);
  labCases(world, cacheComponents);
  sessionCases(world, cacheComponents);
  serverComponentCases(world, cacheComponents);
});

describe("next dev with cacheComponents", () => {
  beforeAll(async () => {
    world.site = await serve(world.example.settings(true), "dev");
    return world.site.stop;
  });

  it.each([
    ["/club/static", "ClubMotto", "#motto"],
    ["/club?view=hooks", "ClubBook", "#blurb"],
    ["/club?view=preload", "ClubBook", "#blurb"],
    ["/club?view=share", "ClubBook", "#blurb"],
  ])("sends the query of %s once", { timeout: 240_000 }, async (path, name, ready) => {
    const { page, hydrated, problems } = await openTab(world.browser, world.site.url);
    await page.goto(path, { timeout: 180_000 });
    await hydrated(ready);
    // Next checks the route after it has sent the page.
    await page.waitForLoadState("networkidle");
    expect([world.api.requests(), problems]).toEqual([[`${name} from server`], []]);
  });
});

it("gives each story its own data, and lets Preload leave the query to the story's client", async () => {
  const contents = readFileSync(new URL("stories.jsx", import.meta.url), "utf8");
  const { outputFiles } = await build({
    stdin: { contents, loader: "jsx", resolveDir: world.example.settings(false).folder },
    bundle: true,
    format: "esm",
    jsx: "automatic",
    banner: { js: "var process = { env: {} };" },
    write: false,
  });
  const { page, shows, problems } = await openTab(world.browser, "http://127.0.0.1");
  await page.setContent("<main></main>");
  await page.addScriptTag({ type: "module", content: outputFiles[0]!.text });
  await page.waitForFunction("window.showStory");
  await page.evaluate('showStory("preload")');
  await shows("the story's mock");
  for (const kind of ["decorated", "bare"]) {
    for (const name of ["Ada", "Grace"]) {
      await page.evaluate(`showStory("${kind}", "${kind} ${name}")`);
      await shows(`${kind} ${name}`);
    }
  }
  expect(problems).toEqual([]);
});
