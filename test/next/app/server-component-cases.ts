import { expect, it } from "vitest";
import { openClub, type Club } from "./club.ts";
import { openTab, readRaw } from "./site.ts";
import type { World } from "./world.ts";

declare const club: Club;

/** Reading and sharing data in Server Components. */
export function serverComponentCases(world: World, cacheComponents: boolean) {
  const raw = (path: string) => readRaw(world.site.url + path, { headers: { cookie: "reader=Ada" } });

  it("builds a route whose only request data is the cookie in the client's factory", async () => {
    expect(await (await raw("/club/cookies"))()).toContain("<h1>Ada</h1>");
  });

  it.each(["preload", "query", "client"])("follows a redirect() in the headers of %s", async (way) => {
    const { visit, page, shows } = await openTab(world.browser, world.site.url);
    const path = `/club?view=redirect-${way}`;
    await visit(path);
    await shows("Members only");
    await visit("/club?view=hall");
    await shows("The hall");
    await page.waitForFunction(() => "club" in window);
    await page.evaluate((each) => club.router.push(each), path);
    await shows("Members only");
    expect(world.api.requests()).toEqual([]);
    expect(world.site.log()).not.toContain("taken for a failure");
  });

  it("lets each Server Component wait for its own part", async () => {
    const [greeting, blurb] = [world.api.club.hold("greeting"), world.api.club.hold("blurb")];
    const until = await raw("/club?view=parts");
    await until("Loading the blurb…");
    blurb();
    expect(await until("<p>Read on the server: The blurb of 1</p>")).not.toContain("Welcome");
    greeting();
    expect(await until()).toContain("<p>Welcome, Ada</p>");
    expect(world.api.requests()).toEqual(["ClubMixed from server"]);
  });

  it("shares a row with a masked id, arguments and a deferred part, a connection and the root, and nothing else", async () => {
    const release = world.api.club.hold("blurb");
    const { html, textOf, hydrated, problems } = await openClub(world, "/club?view=mixed", "#likes");
    release();
    await hydrated("#blurb");
    const texts = ["0 likes", "cover-1-200", "The blurb of 1", "a,b", "Read on"];
    expect(await Promise.all(["#likes", "#cover", "#blurb", "#posts", "#motto"].map(textOf))).toEqual(texts);
    for (const text of texts) expect(await html()).toContain(`>${text}</`);
    expect(await html()).not.toMatch(/email|viewer-key|greeting|Welcome|other-book/i);
    expect([world.api.requests().sort(), problems]).toEqual([
      ["ClubMixed from server", "ClubRoot from server"],
      [],
    ]);
  });

  it("keeps what is shared live through a mutation, a page, an invalidation and a reset", async () => {
    const { page, reads, hydrated, problems } = await openClub(world, "/club?view=mixed", "#blurb");
    const { state } = world.api.club;
    await page.evaluate(() => club.mutate());
    await reads("#likes", "1 likes");
    await hydrated("#posts");
    await page.click("#posts");
    await reads("#posts", "a,b,c,d");
    state.likes = 5;
    await page.evaluate(() => club.store.invalidate("Book"));
    await reads("#likes", "5 likes");
    Object.assign(state, { likes: 9, motto: "Anew", posts: ["x", "y"] });
    await page.evaluate(() => club.store.reset());
    await reads("#likes", "9 likes");
    await reads("#posts", "x,y");
    await reads("#motto", "Anew");
    expect(problems).toEqual([]);
  });

  it('says that a fragment comes from a "use client" file', async () => {
    expect(await (await raw("/club?view=misplaced"))()).toContain(
      "file, which a Server Component cannot read",
    );
  });

  it("streams deferred HTML from a server that has no incremental delivery", async () => {
    const release = world.api.club.hold("blurb");
    const { html, textOf, hydrated, problems } = await openClub(world, "/club?view=emulated", "#likes");
    expect(await textOf(".waiting")).toBe("Loading the blurb…");
    release();
    await hydrated("#blurb");
    expect(await html()).toContain('<p id="blurb">The blurb of 1</p>');
    expect([world.api.requests(), problems]).toEqual([["ClubBook from server", "ClubBook from server"], []]);
  });

  if (cacheComponents) {
    it('reads a share that came through "use cache", and says what is wrong with a bare copy', async () => {
      await (
        await raw("/club/cached")
      )();
      world.api.reset();
      const { page, textOf, reads, problems } = await openClub(world, "/club/cached", "#blurb");
      expect([await textOf("h1"), await textOf("#blurb")]).toEqual(["The blurb of 1", "The blurb of 1"]);
      expect(await textOf("h2")).toContain("Return `share(object)` from the cached function");
      await page.evaluate(() => club.mutate());
      await reads("#likes", "1 likes");
      expect([world.api.requests(), problems]).toEqual([["ClubLike from browser"], []]);
    });
  }
}
