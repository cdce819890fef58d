import { cp, readFile } from "node:fs/promises";
import { createServer } from "node:net";
import type { AddressInfo } from "node:net";
import { once } from "node:events";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { startApi } from "../../next/app/api.ts";
import { launch, openTab } from "../../next/app/site.ts";
import { install, root, tarball, type App } from "../../package/support.ts";
import { launchOptions } from "../../support/chromium.ts";
import { EMMA, streamingCases, type Site } from "./streaming-cases.ts";

const ADDRESS = /(http:\/\/127\.0\.0\.1:\d+)/;

const world = {} as Site;
let app: App;

beforeAll(async () => {
  const example = join(root, "examples/react-router");
  const { dependencies, devDependencies } = JSON.parse(await readFile(join(example, "package.json"), "utf8"));
  vi.stubEnv("npm_config_legacy_peer_deps", "true");
  app = await install({ ...dependencies, ...devDependencies, "tessera-graphql": `file:${tarball()}` });
  const filter = (path: string) =>
    !/^(node_modules|build|\.react-router|package\.json)$/.test(basename(path));
  await cp(example, app.folder, { recursive: true, filter });
  await cp(join(import.meta.dirname, "plain"), join(app.folder, "plain"), { recursive: true });
  world.api = await startApi();
  world.browser = await chromium.launch(launchOptions());
});

beforeEach(() => world.api.reset());

afterAll(async () => {
  await world.browser?.close();
  world.api?.close();
});

/** `react-router-serve` takes port 0 for none. */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

describe("the React Router example", () => {
  beforeAll(async () => {
    const bin = (tool: string) => `node_modules/@react-router/${tool}/bin.js`;
    await app.run(process.execPath, [bin("dev"), "build"], { VITE_GRAPHQL_URL: world.api.url });
    const env = { HOST: "127.0.0.1", PORT: String(await freePort()) };
    world.site = await launch({ folder: app.folder, env }, [bin("serve"), "build/server/index.js"], ADDRESS);
    return world.site.stop;
  });

  it("has no type error", async () => {
    expect(await app.attempt(process.execPath, ["node_modules/typescript/bin/tsc"])).toMatchObject({
      code: 0,
      stdout: "",
    });
  });

  describe("a route with a loader", () => streamingCases(world, "/shelf/novels", "Shelf"));
  describe("a route with only hooks", () => streamingCases(world, "/", "Catalog"));

  it("streams a loader's parts on a navigation, and keeps a mutation through it", async () => {
    const { visit, page, shows, hydrated, problems } = await openTab(world.browser, world.site.url, "Hedy");
    await visit("/shelf/science");
    await hydrated("li p:not(.waiting)");
    await page.route(world.api.url, () => {});
    await page.getByRole("button", { name: /^Star/ }).click();
    const release = world.api.holdReviews();
    await page.getByRole("link", { name: "Novels" }).click();
    await shows("Novels for Hedy");
    await shows("Loading reviews…");
    release();
    await shows(EMMA);
    await page.goBack();
    await page.getByRole("button", { name: /^Star On the Origin/, pressed: true }).waitFor();
    expect([world.api.requests(), problems]).toEqual([Array(3).fill("Shelf from server"), []]);
  });

  it("shows nothing of the last reader after a sign-in, with no request from the browser", async () => {
    const { visit, page, shows, hydrated, problems } = await openTab(world.browser, world.site.url, "Ada");
    await visit("/shelf/novels");
    await hydrated("li p:not(.waiting)");
    const release = world.api.holdReviews();
    await page.getByLabel("Your name").fill("Grace");
    await page.getByRole("button", { name: "Sign in" }).click();
    await shows("Novels for Grace");
    expect(await page.locator("main").innerText()).not.toContain("Ada");
    release();
    await shows("(Picked for Grace.)");
    expect([world.api.requests(), problems]).toEqual([Array(2).fill("Shelf from server"), []]);
  });
});

describe("renderToPipeableStream, under a strict CSP", () => {
  beforeAll(async () => {
    const common = {
      absWorkingDir: app.folder,
      bundle: true,
      format: "esm",
      jsx: "automatic",
      outdir: "plain/out",
    } as const;
    const define = { "import.meta.env.VITE_GRAPHQL_URL": JSON.stringify(world.api.url) };
    await build({ ...common, define, entryPoints: ["plain/main.jsx"] });
    await build({
      ...common,
      define,
      entryPoints: ["plain/server.jsx"],
      platform: "node",
      packages: "external",
    });
    world.site = await launch({ folder: app.folder, env: {} }, ["plain/out/server.js"], ADDRESS);
    return world.site.stop;
  });

  streamingCases(world, "/", "Catalog");
});
