import { describe, expect, it, vi } from "vitest";
import { openClub, type Club } from "./club.ts";
import type { World } from "./world.ts";

declare const club: Club;

/** Who the data belongs to, and what refreshes, actions and clocks do to it. */
export function sessionCases(world: World, cacheComponents: boolean) {
  const sent = (count: number) => vi.waitUntil(() => world.api.calls.length >= count, 30_000);

  it("keeps the preloaded user, though a nested hook is answered on the server as for a stranger", async () => {
    const { html, reads, textOf, problems } = await openClub(world, "/club?view=nested", "#motto");
    expect(await html()).toContain("Read on, guest");
    await reads("#motto", "Read on, Ada");
    expect([await textOf("h1"), problems]).toEqual(["Ada", []]);
    expect(world.api.requests()).toEqual(["ClubViewer from server", "ClubMotto from server"]);
  });

  it("leaves a query with ssr: false to the browser, which has the cookies", async () => {
    const { html, textOf, problems } = await openClub(world, "/club?view=browser", "#motto");
    expect(await html()).toContain("Loading the motto…");
    expect([await textOf("#motto"), problems]).toEqual(["Read on, Ada", []]);
    expect(world.api.requests()).toEqual(["ClubViewer from server", "ClubMotto from browser"]);
    expect(world.site.log()).not.toContain("ssr: false");
  });

  it("shows nothing of the last user after a sign-in changes the scope, and asks for the preload once", async () => {
    const { page, record, reads, problems } = await openClub(world, "/account?view=viewer", "#greeting");
    const [name, greeting] = [world.api.club.hold("name"), world.api.club.hold("greeting")];
    const seen = await record("h1, #greeting, .waiting");
    await page.evaluate(() => club.signIn("Grace"));
    await sent(2);
    name();
    await reads("h1", "Grace");
    greeting();
    await reads("#greeting", "Welcome, Grace");
    expect(await seen()).toEqual([
      "Ada / Welcome, Ada",
      "Grace / Loading the greeting…",
      "Grace / Welcome, Grace",
    ]);
    expect([world.api.requests(), problems]).toEqual([
      ["ClubViewer from server", "ClubViewer from server"],
      [],
    ]);
  });

  it.each([
    ["with", "/account"],
    ["without", "/club"],
  ])(
    "shows the failure, and not the last user, if the API fails after a sign-in %s a scope",
    async (_, path) => {
      const { page, reads, shows } = await openClub(world, `${path}?view=viewer`, "#greeting");
      world.api.club.state.down = true;
      await page.evaluate(() => club.signIn("Grace"));
      await shows("Try again");
      expect(await page.locator("main").innerText()).not.toContain("Ada");
      world.api.club.state.down = false;
      await page.getByRole("button", { name: "Try again" }).click();
      await reads("h1", "Grace");
    },
  );

  it.each(["preload", "share"])("ends an optimistic action on fresh data, through %s", async (view) => {
    const { page, record, hydrated, problems } = await openClub(world, `/club?view=${view}`, "#blurb");
    await hydrated("#likes");
    const release = world.api.club.hold("likes");
    const seen = await record("#likes, .waiting");
    await page.click("#likes");
    await sent(3);
    release();
    // The state that the action set commits when the action ends.
    await expect.poll(() => page.getAttribute("#likes", "data-settled"), { timeout: 30_000 }).toBe("1");
    expect([await seen(), problems]).toEqual([["0 likes", "1 likes"], []]);
    expect(world.api.requests()).toEqual([
      "ClubBook from server",
      "ClubLike from server",
      "ClubBook from server",
    ]);
  });

  it("refreshes a query that has no Preload, for router.refresh() and for a revalidating action", async () => {
    const { page, reads, countFallbacks, problems } = await openClub(world, "/club?view=hooks", "#blurb");
    const fallbacks = await countFallbacks();
    world.api.club.state.likes = 7;
    await page.evaluate(() => club.router.refresh());
    await reads("#likes", "7 likes");
    await page.evaluate(() => club.act());
    await reads("#likes", "8 likes");
    expect(world.api.requests().slice(1)).toEqual([
      "ClubBook from browser",
      "ClubLike from server",
      "ClubBook from browser",
    ]);
    expect([await fallbacks(), problems]).toEqual([0, []]);
  });

  it("refreshes nothing for a navigation, and after a refresh also what was not on screen", async () => {
    const { page, reads } = await openClub(world, "/club?view=hooks", "#blurb");
    const go = (view: string) => page.evaluate((each) => club.router.push(`/club?view=${each}`), view);
    world.api.club.state.likes = 7;
    await go("hooks-posts");
    await reads("#posts", "a,b");
    await go("hooks");
    await reads("#likes", "0 likes");
    expect(world.api.requests()).toEqual(["ClubBook from server", "ClubPosts from browser"]);
    world.api.club.state.posts[0] = "A";
    await page.evaluate(() => club.router.refresh());
    await reads("#likes", "7 likes");
    await go("hooks-posts");
    await reads("#posts", "A,b");
  });

  it.each(["preload", "hooks"])("keeps loaded pages through a revalidating action, with %s", async (mode) => {
    const { page, reads, record } = await openClub(world, `/club?view=${mode}-posts`, "#posts");
    await page.click("#posts");
    await reads("#posts", "a,b,c,d");
    const seen = await record("#posts");
    world.api.club.state.posts[0] = "A";
    await page.evaluate(() => club.act());
    await reads("#posts", "A,b,c,d");
    expect(await seen()).toEqual(["a,b,c,d", "A,b,c,d"]);
    if (mode === "preload")
      expect(world.api.requests().slice(2)).toEqual(["ClubLike from server", "ClubPosts from server"]);
  });

  it("takes a static page's data for stale under network-only", async () => {
    world.api.club.state.motto = "Newer";
    const { html, reads, problems } = await openClub(world, "/club/static", "#motto");
    expect(await html()).toContain(cacheComponents ? "Loading…" : "Read on, guest");
    await reads("#motto", "Newer, Ada");
    expect([world.api.requests(), problems]).toEqual([["ClubMotto from browser"], []]);
  });

  describe.each([60_000, -60_000])("with the browser's clock off by %i ms", (lead) => {
    const open = () =>
      openClub(world, "/club?view=preload", "#blurb", (page) =>
        page.addInitScript((by) => {
          const now = Date.now;
          Date.now = () => now() + by;
          Object.defineProperty(performance, "timeOrigin", { value: performance.timeOrigin + by });
        }, lead),
      );

    it("takes a refresh that follows a mutation, and keeps a mutation that overtakes a refresh", async () => {
      const { page, reads, textOf } = await open();
      await page.evaluate(() => club.mutate());
      world.api.club.state.likes = 5;
      await page.evaluate(() => club.router.refresh());
      await reads("#likes", "5 likes");

      let release!: () => void;
      const released = new Promise<void>((resolve) => (release = resolve));
      let fetched = false;
      await page.route(/_rsc=/, async (route) => {
        const response = await route.fetch();
        fetched = true;
        await released;
        await route.fulfill({ response });
      });
      world.api.club.state.covers = "new";
      await page.evaluate(() => club.router.refresh());
      await vi.waitUntil(() => fetched, 30_000);
      await page.evaluate(() => club.mutate());
      release();
      await reads("#cover", "new-1-64");
      expect(await textOf("#likes")).toBe("6 likes");
      expect(world.api.requests()).not.toContain("ClubBook from browser");
    });
  });
}
