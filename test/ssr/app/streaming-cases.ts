import { expect, it, vi } from "vitest";
import { openTab, readRaw } from "../../next/app/site.ts";
import type { World } from "../../next/app/world.ts";

export const EMMA = "A matchmaker who gets every match wrong.";

export type Site = Pick<World, "api" | "browser" | "site">;

/** What any page promises that lists the example's books with their deferred reviews. */
export function streamingCases(world: Site, path: string, query: string) {
  const raw = (reader: string, signal?: AbortSignal) =>
    readRaw(world.site.url + path, { headers: { cookie: `reader=${reader}` }, signal });

  it("sends its shell before the deferred field has resolved, and that field's HTML after", async () => {
    const release = world.api.holdReviews();
    const until = await raw("Ada");
    const shell = await until("<strong>Middlemarch</strong>");
    expect(shell).toMatch(/^<!DOCTYPE html>/);
    expect(shell).not.toContain(EMMA);
    release();
    const html = await until();
    expect(html).toContain(`<p>${EMMA} (Picked for Ada.)</p>`);
    expect(html).toMatch(/<\/body><\/html>$/);
    expect(world.api.requests()).toEqual([`${query} from server`]);
  });

  it("hydrates while its parts stream, with no mismatch and no request of its own", async () => {
    const release = world.api.holdReviews();
    const { visit, hydrated, shows, page, problems } = await openTab(world.browser, world.site.url, "Ada");
    await visit(path);
    await hydrated("li strong");
    release();
    await shows(`${EMMA} (Picked for Ada.)`);
    await hydrated("li p");
    await page.waitForLoadState("networkidle");
    expect([world.api.requests(), problems]).toEqual([[`${query} from server`], []]);
  });

  it("keeps markup in the data as text", async () => {
    const markup = `</script></head><!--"'&amp;\u2028<img src=x onerror=alert(1)>`;
    const { visit, hydrated, page, problems } = await openTab(
      world.browser,
      world.site.url,
      encodeURIComponent(markup),
    );
    await visit(path);
    await hydrated("li p:not(.waiting)");
    expect(await page.locator("li p").first().textContent()).toBe(`${EMMA} (Picked for ${markup}.)`);
    expect([await page.locator("img").count(), world.api.requests(), problems]).toEqual([
      0,
      [`${query} from server`],
      [],
    ]);
  });

  it("shows each of fifty concurrent visitors only their own data, though all ids are the same", async () => {
    const release = world.api.holdReviews();
    const names = Array.from({ length: 50 }, (_, index) => `visitor-${index}-x`);
    const pages = await Promise.all(names.map((name) => raw(name)));
    await Promise.all(pages.map((until) => until("<strong>Emma")));
    release();
    for (const [index, until] of pages.entries()) {
      const html = await until();
      expect(html).toContain(`(Picked for ${names[index]}.)</p>`);
      expect([...new Set(html.match(/visitor-\d+-x/g))]).toEqual([names[index]]);
    }
    expect(world.api.calls).toHaveLength(50);
  });

  it("aborts its request when the visitor disconnects", async () => {
    const release = world.api.holdReviews();
    const visitor = new AbortController();
    const until = await raw("Ada", visitor.signal);
    await until("<strong>Emma");
    expect(world.api.calls[0]!.aborted).toBe(false);
    visitor.abort();
    await vi.waitFor(() => expect(world.api.calls[0]!.aborted).toBe(true), 20_000);
    release();
    expect(world.api.calls).toHaveLength(1);
  });
}
