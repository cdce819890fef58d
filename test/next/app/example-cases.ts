import { expect, it, vi } from "vitest";
import type { World } from "./world.ts";
import { openTab, readRaw } from "./site.ts";

const EMMA = "A matchmaker who gets every match wrong.";

/** What the example's own routes promise. */
export function exampleCases(world: World) {
  const tab = (reader?: string) => openTab(world.browser, world.site.url, reader);
  const requests = () => world.api.requests();

  for (const [path, query, heading] of [
    ["/shelf/novels", "Shelf", "Novels for guest"],
    ["/catalog", "Catalog", "Catalog"],
  ] as const) {
    it(`${path} sends its shell before the deferred field has resolved, and that field's HTML after`, async () => {
      const release = world.api.holdReviews();
      const until = await readRaw(world.site.url + path);
      const shell = await until("<strong>Middlemarch</strong>");
      expect(shell).toContain(`<h1>${heading}</h1>`);
      expect(shell).toContain("Loading reviews…");
      expect(shell).not.toContain(EMMA);
      release();
      expect(await until()).toContain(`<p>${EMMA} (Picked for guest.)</p>`);
      expect(requests()).toEqual([`${query} from server`]);
    });

    it(`${path} hydrates while its parts stream, with no warning and no request of its own`, async () => {
      const release = world.api.holdReviews();
      const { visit, hydrated, shows, page, problems } = await tab();
      await visit(path);
      await hydrated("li strong");
      release();
      await shows(EMMA);
      await hydrated("li p");
      await page.waitForLoadState("load");
      expect(problems).toEqual([]);
      expect(requests()).toEqual([`${query} from server`]);
    });

    it(`${path} aborts its request when the visitor disconnects`, async () => {
      const release = world.api.holdReviews();
      const visitor = new AbortController();
      await (
        await readRaw(world.site.url + path, { signal: visitor.signal })
      )("<strong>Emma");
      expect(world.api.calls[0]!.aborted).toBe(false);
      visitor.abort();
      await vi.waitFor(() => expect(world.api.calls[0]!.aborted).toBe(true), 20_000);
      release();
    });
  }

  it("shows each of fifty concurrent visitors only their own data, though all ids are the same", async () => {
    const release = world.api.holdReviews();
    const names = Array.from({ length: 50 }, (_, index) => `visitor-${index}-x`);
    const pages = await Promise.all(
      names.map((name) =>
        readRaw(`${world.site.url}/shelf/novels`, { headers: { cookie: `reader=${name}` } }),
      ),
    );
    await Promise.all(pages.map((until) => until("<strong>Emma")));
    release();
    for (const [index, until] of pages.entries()) {
      const html = await until();
      expect(html).toContain(`<h1>Novels for ${names[index]}</h1>`);
      expect(html).toContain(`(Picked for ${names[index]}.)</p>`);
      expect([...new Set(html.match(/visitor-\d+-x/g))]).toEqual([names[index]]);
    }
    expect(requests()).toHaveLength(50);
  });

  it("streams a preloaded route on client navigation, with the cookie that a Server Action set", async () => {
    const release = world.api.holdReviews();
    const { visit, page, shows, hydrated, problems } = await tab();
    await visit("/");
    await hydrated("form");
    await page.getByLabel("Your name").fill("Ada Lovelace");
    await page.getByRole("button", { name: "Sign in" }).click();
    await shows("Novels for Ada Lovelace");
    await shows("Loading reviews…");
    release();
    await shows("(Picked for Ada Lovelace.)");
    expect(requests()).toEqual(["Shelf from server"]);
    expect(problems).toEqual([]);
  });

  it("keeps a mutation's result through back and forward, with no fallback and no request", async () => {
    const { visit, page, shows, hydrated, countFallbacks, problems } = await tab(crypto.randomUUID());
    const star = async (title: string) => {
      const saved = page.waitForResponse((response) => response.request().method() === "POST");
      await page.getByRole("button", { name: `Star ${title}` }).click();
      await saved;
    };
    const starred = (title: string) =>
      page.getByRole("button", { name: `Star ${title}`, pressed: true }).waitFor();
    await visit("/shelf/novels");
    await hydrated("li button");
    await star("Emma");
    await page.getByRole("link", { name: "Science" }).click();
    await shows("More pigeons");
    await star("On the Origin of Species");
    const fallbacks = await countFallbacks();
    await page.goBack();
    await starred("Emma");
    await shows(EMMA);
    await page.goForward();
    await starred("On the Origin of Species");
    expect(await fallbacks()).toBe(0);
    expect(requests()).toEqual([
      "Shelf from server",
      "Star from browser",
      "Shelf from server",
      "Star from browser",
    ]);
    expect(problems).toEqual([]);
  });

  it("gives the Server Components of one render one client, and each call in a Route Handler a new one", async () => {
    expect(await (await fetch(`${world.site.url}/summary`)).text()).toContain(
      "<li>Emma</li><li>Middlemarch</li>",
    );
    expect(await (await fetch(`${world.site.url}/lab/handler`)).json()).toEqual({ shared: false, books: 3 });
  });

  it("keeps the Pages Router's client, and so a mutation under way, through navigations", async () => {
    const { visit, page, hydrated, shows, problems } = await tab(crypto.randomUUID());
    await visit("/classic");
    await hydrated("li p");
    await page.route(world.api.url, () => {});
    await page.getByRole("button", { name: "Star Emma" }).click();
    await page.getByRole("link", { name: "Science" }).click();
    await shows("More pigeons");
    await page.getByRole("link", { name: "Novels" }).click();
    await page.getByRole("button", { name: "Star Emma", pressed: true }).waitFor();
    expect([requests(), problems]).toEqual([Array(3).fill("Shelf from server"), []]);
  });

  it("renders and hydrates a Pages Router page through extract and restore", async () => {
    const reader = crypto.randomUUID();
    const { visit, page, hydrated, problems } = await tab(reader);
    const response = await visit("/classic");
    expect(await response!.text()).toContain(`<p>${EMMA} (Picked for ${reader}.)</p>`);
    await hydrated("li p");
    expect(requests()).toEqual(["Shelf from server"]);
    await page.getByRole("button", { name: "Star Emma" }).click();
    await page.getByRole("button", { name: "Star Emma", pressed: true }).waitFor();
    await vi.waitFor(() => expect(requests()).toContain("Star from browser"), 20_000);
    expect(problems).toEqual([]);
  });
}
