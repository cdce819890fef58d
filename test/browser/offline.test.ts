import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { build } from "esbuild";
import { chromium, type Browser, type Page } from "playwright";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { notebook } from "../offline/notebook.ts";
import { launchOptions } from "../support/chromium.ts";
import { eventually, shows } from "./bookshelf.ts";
import type { App } from "./offline-page.ts";

/** In the page. */
declare const app: App;

let browser: Browser;
let script: string;

beforeAll(async () => {
  const { outputFiles } = await build({
    absWorkingDir: join(import.meta.dirname, "../.."),
    entryPoints: ["test/browser/offline-page.ts"],
    alias: { "tessera-graphql/core": "./src/core.ts", "tessera-graphql/offline": "./src/offline/index.ts" },
    define: { "process.env.NODE_ENV": '"development"' },
    bundle: true,
    format: "esm",
    write: false,
  });
  script = outputFiles[0]!.text;
  browser = await chromium.launch(launchOptions());
});
afterAll(() => browser?.close());

/** A browser profile and an API of their own. The page loads even offline, as from a service worker. */
async function visit() {
  const server = notebook();
  const api = createServer(async (request, response) => {
    try {
      const body: any = await json(request);
      const kind = body.query.startsWith("mutation") ? "mutation" : "query";
      const answer = await server.transport({ ...body, kind, headers: request.headers });
      response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answer));
    } catch {
      response.destroy();
    }
  });
  await once(api.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(api.address() as AddressInfo).port}`;
  const context = await browser.newContext();
  const uncaught: string[] = [];
  onTestFinished(async () => {
    await context.close();
    api.close().closeAllConnections();
    expect(uncaught).toEqual([]);
  });
  context.on("weberror", (error) => uncaught.push(error.error().message));
  const html =
    '<!doctype html><link rel="icon" href="data:,"><body><script type="module" src="/app.js"></script>';
  await context.route(`${origin}/`, (route) => route.fulfill({ contentType: "text/html", body: html }));
  await context.route(`${origin}/app.js`, (route) =>
    route.fulfill({ contentType: "text/javascript", body: script }),
  );

  async function load(page: Page) {
    await page.goto(`${origin}/`);
    await page.waitForFunction(() => "app" in globalThis);
    return page;
  }
  async function open(texts = ["one"]) {
    const page = await load(await context.newPage());
    await lists(page, texts);
    await save(page);
    return page;
  }
  return { server, context, origin, load, open };
}

const lists = (page: Page, texts: string[]) => shows(page.locator("li"), texts);
const save = (page: Page) => page.evaluate(() => Promise.all([app.saving.flush(), app.queue.flush()]));
const errorsOf = (page: Page) => page.evaluate(() => app.errors);
const add = (page: Page, text: string) =>
  page.evaluate((text) => void app.queue.mutate("add", { text }), text);
const editLast = (page: Page, text: string) =>
  page.evaluate(
    (text) => void app.queue.mutate("edit", { id: document.body.lastElementChild!.id, text }),
    text,
  );
const drained = (page: Page) => eventually(() => page.evaluate(() => app.queue.getSnapshot().length)).toBe(0);

it("shows the last data after a reload with no network, and refreshes it when that is back", async () => {
  const { server, context, open, load } = await visit();
  const page = await open();
  await context.setOffline(true);
  server.notes[0]!.text = "uno";
  await load(page);
  await eventually(() => page.evaluate(() => app.notes.getSnapshot().error?.code)).toBe("NETWORK");
  await lists(page, ["one"]);
  await context.setOffline(false);
  await lists(page, ["uno"]);
});

it("saves a change that is made just before the page leaves", async () => {
  const { context, open } = await visit();
  const page = await open();
  await context.setOffline(true);
  await page.evaluate(() => {
    app.client.store.writeFragment(
      "fragment Text on Note { text }",
      { __typename: "Note", id: "1" },
      { text: "last" },
    );
    location.reload();
  });
  await eventually(() =>
    page.evaluate(() => performance.getEntriesByType("navigation")[0]!.toJSON().type).catch(() => ""),
  ).toBe("reload");
  await lists(page, ["last"]);
});

it("keeps offline edits through a reload, and sends them once, in order, with real ids", async () => {
  const { server, context, open, load } = await visit();
  const page = await open();
  await context.setOffline(true);
  await add(page, "two");
  await editLast(page, "dos");
  await add(page, "bad");
  await save(page);
  await load(page);
  await lists(page, ["one", "dos", "bad"]);
  await add(page, "three");

  await context.setOffline(false);
  await drained(page);
  await lists(page, ["one", "dos", "three"]);
  expect(server.received.map(({ variables }) => variables)).toEqual([
    { text: "two" },
    { id: "2", text: "dos" },
    { text: "bad" },
    { text: "three" },
  ]);
  expect(await errorsOf(page)).toEqual([]);
});

it("sends a mutation again with the same key when the connection drops before its answer", async () => {
  const { server, open } = await visit();
  const page = await open();
  server.network = "lossy";
  await add(page, "two");
  await eventually(() => page.evaluate(() => app.queue.getSnapshot()[0]!.error?.code)).toBe("NETWORK");
  server.network = "up";
  await drained(page);
  expect(server.received.length).toBeGreaterThan(1);
  expect(server.ran).toEqual(["two"]);
  await lists(page, ["one", "two"]);
});

describe("two tabs", () => {
  it("show each other's edits, send each once, and leave a storage that has them all", async () => {
    const { server, context, open } = await visit();
    const tabs = [await open(), await open()];
    await context.setOffline(true);
    const texts = ["one"];
    for (let count = 0; count < 8; count++) {
      await add(tabs[count % 2]!, `note ${count}`);
      texts.push(`note ${count}`);
      for (const tab of tabs) await lists(tab, texts);
    }
    await context.setOffline(false);
    for (const tab of tabs) await drained(tab);
    expect(server.received.map(({ variables }) => variables.text)).toEqual(texts.slice(1));
    for (const tab of tabs) await lists(tab, texts);

    await Promise.all(tabs.map(save));
    await context.setOffline(true);
    expect(await errorsOf(await open(texts))).toEqual([]);
  });

  it("hand a mutation over when the one that is sending it is closed", async () => {
    const { server, open } = await visit();
    const first = await open();
    server.network = "silent";
    await add(first, "two");
    await eventually(() => server.ran).toEqual(["two"]);
    server.network = "down";
    const second = await open(["one", "two"]);
    server.network = "up";
    expect(server.received).toHaveLength(1);
    await first.close();
    await drained(second);
    expect([server.received.length, server.ran]).toEqual([2, ["two"]]);
  });

  it("are both cleared by a sign-out in one, and send nothing of the last user's", async () => {
    const { server, context, open } = await visit();
    const tabs = [await open(), await open()];
    await context.setOffline(true);
    await add(tabs[1]!, "private");
    await lists(tabs[0]!, ["one", "private"]);
    await tabs[0]!.evaluate(() => app.client.store.reset());
    for (const tab of tabs) await lists(tab, []);
    await Promise.all(tabs.map(save));
    expect(await tabs[1]!.evaluate(() => app.storage.read())).toEqual([]);

    await context.setOffline(false);
    for (const tab of tabs) await lists(tab, ["one"]);
    expect(server.received).toEqual([]);
  });
});

it("opens the storage as it was before a write that a closing tab cut off", async () => {
  const { server, context, open } = await visit();
  const page = await open();
  server.notes.splice(
    0,
    1,
    ...Array.from({ length: 300 }, (_, id) => ({ id: `${id}`, text: "new".padEnd(10_000) })),
  );
  await page.evaluate(async () => {
    // Keeps the transaction open for good, after all its puts.
    const midWrite = new Promise<void>((resolve) => {
      IDBTransaction.prototype.commit = function () {
        const spin = () => (this.objectStore("entries").count().onsuccess = () => (resolve(), spin()));
        spin();
      };
    });
    await app.notes.refetch();
    await midWrite;
  });
  await page.close();
  await context.setOffline(true);
  expect(await errorsOf(await open(["one"]))).toEqual([]);
});

describe("only the cache is lost when the storage", () => {
  it("is damaged", async () => {
    const { server, context, open, load } = await visit();
    const page = await open();
    await context.setOffline(true);
    await add(page, "two");
    await save(page);
    await page.evaluate(async () => {
      const entries = [...(await app.storage.read("cache/segment/"))];
      await app.storage.write(new Map(entries.map(([key, text]) => [key, text.slice(0, 50)])));
    });
    await load(page);
    expect(await errorsOf(page)).toEqual([expect.stringContaining("damaged")]);
    await context.setOffline(false);
    await drained(page);
    await lists(page, ["one", "two"]);
    await save(page);
    await context.setOffline(true);
    expect([await errorsOf(await open(["one", "two"])), server.ran]).toEqual([[], ["two"]]);
  });

  it("is full", async () => {
    const { server, context, origin, load } = await visit();
    const page = await context.newPage();
    const session = await context.newCDPSession(page);
    await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 100_000 });
    // It must not compress.
    server.notes[0]!.text = Array.from({ length: 30_000 }, () => crypto.randomUUID()).join(" ");
    await load(page);
    await eventually(() => errorsOf(page)).toContainEqual(
      expect.stringContaining("The cache could not be saved"),
    );
    await editLast(page, "short");
    await drained(page);
    await lists(page, ["short"]);
    expect(server.ran).toEqual(["short"]);
  });

  it("is unavailable", async () => {
    const { server, context, open } = await visit();
    await context.addInitScript(() => {
      IDBFactory.prototype.open = () => {
        throw new DOMException("Access is denied.", "SecurityError");
      };
    });
    const page = await open();
    expect(await errorsOf(page)).toContainEqual(
      expect.stringContaining("could not be read: Access is denied."),
    );
    await context.setOffline(true);
    await add(page, "two");
    await context.setOffline(false);
    await drained(page);
    await lists(page, ["one", "two"]);
    expect(server.ran).toEqual(["two"]);
  });
});
