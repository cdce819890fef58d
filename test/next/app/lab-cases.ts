import type { Page } from "playwright";
import { describe, expect, it, vi } from "vitest";
import type { World } from "./world.ts";
import { openTab, readRaw } from "./site.ts";

const book = (fields: object) => ({ __typename: "Book", id: "1", ...fields });
const part = (label: string, data: object | null, rest?: object) => ({
  incremental: [{ label, path: ["book"], data, ...rest }],
  hasNext: true,
});
const first = (title = "Emma") => ({ data: { book: book({ title, tags: ["one"] }) }, hasNext: true });
const tag = { incremental: [{ path: ["book", "tags", 1], items: ["two"] }], hasNext: true };
const pages = part("pages", { pages: 474 });
const blurb = (title = "Emma") => part("blurb", { blurb: "A comedy", sequel: book({ title }) });
const price = (amount = "£5") => part("price", { price: amount });
const end = { hasNext: false };
const whole = (title?: string, amount?: string) => [
  first(title),
  tag,
  pages,
  blurb(title),
  price(amount),
  end,
];

interface Lab {
  edit(): Promise<void>;
  reset(): void;
  router: Record<"push" | "refresh", (path?: string) => void>;
}
declare const lab: Lab;

/** The hard cases, on routes whose responses the test writes payload by payload. */
export function labCases(world: World, cacheComponents: boolean) {
  const tab = () => openTab(world.browser, world.site.url);
  const calls = (name: string) => world.api.calls.filter((call) => call.name === name);
  const call = (name: string, index = 0) => vi.waitUntil(() => calls(name)[index], 30_000);
  const senders = () => calls("Lab").map(({ fromBrowser }) => (fromBrowser ? "browser" : "server"));
  const controls = (page: Page) => page.waitForFunction(() => "lab" in window);
  const textOf = (page: Page, selector: string) =>
    page.locator(selector).filter({ visible: true }).textContent();

  async function edit(page: Page) {
    await controls(page);
    const edited = page.evaluate(() => lab.edit());
    (await call("LabEdit")).send({ data: { edit: book({ title: "Edited", price: "£9" }) } });
    await edited;
  }

  describe.each(["preload", "hooks"])("through %s", (mode) => {
    async function open(flags = "", before?: (opened: Awaited<ReturnType<typeof tab>>) => Promise<unknown>) {
      const opened = await tab();
      await before?.(opened);
      const visited = opened.visit(`/lab?run=1&mode=${mode}&${flags}`);
      visited.catch(() => {});
      return { ...opened, visited, upstream: await call("Lab") };
    }

    it("renders each component once when nothing has changed", async () => {
      const { upstream, hydrated, page, problems } = await open("policy=network-only");
      const opening = { data: { book: book({ title: "Emma", tags: ["one"], pages: 474 }) }, hasNext: true };
      upstream.send(opening, blurb(), price(), end);
      await hydrated("#price");
      await hydrated("#blurb");
      await page.waitForLoadState("networkidle");
      const counts = await page.evaluate(() =>
        Object.fromEntries(Object.entries(document.documentElement.dataset)),
      );
      expect(counts).toMatchObject({ book: "1", blurb: "1", price: "1" });
      expect([senders(), problems]).toEqual([["server"], []]);
    });

    it("hydrates cleanly after later parts have changed a field, a list and the status", async () => {
      let release!: () => void;
      const { upstream, shows, page, problems } = await open("details=1", async ({ holdScripts }) => {
        release = await holdScripts();
      });
      upstream.send(first());
      await shows("partial,no pages,one");
      upstream.send(tag, pages, blurb("Renamed"), price(), end);
      await shows("£5");
      expect(await textOf(page, "h1")).toBe("Emma");
      release();
      await shows("complete,474,one,two");
      const texts = await Promise.all(["h1", "#state", "#cached"].map((each) => textOf(page, each)));
      expect(texts).toEqual(["Renamed", "ready", "Renamed"]);
      expect([senders(), calls("LabTitle"), problems]).toEqual([["server"], [], []]);
    });

    it.each(["before the first payload", "between parts"])(
      "never undoes a mutation made %s",
      async (when) => {
        const { upstream, shows, hydrated, page, problems } = await open();
        if (when === "between parts") {
          upstream.send(first());
          await hydrated("h1");
        }
        await edit(page);
        upstream.send(...whole().slice(when === "between parts" ? 1 : 0));
        await hydrated("#blurb");
        await hydrated("#price");
        await page.waitForLoadState("networkidle");
        await shows("£9");
        expect(await textOf(page, "h1")).toBe("Edited");
        expect([senders(), problems]).toEqual([["server"], []]);
      },
    );

    it("recovers from an unrelated mismatch with no fallback and no request", async () => {
      let release!: () => void;
      const { upstream, shows, page, countFallbacks, problems } = await open(
        "mismatch=1",
        async ({ holdScripts }) => {
          release = await holdScripts();
        },
      );
      upstream.send(...whole());
      await shows("£5");
      await shows("A comedy");
      const fallbacks = await countFallbacks();
      release();
      await page.locator("i", { hasText: "object" }).waitFor();
      await shows("£5");
      expect([senders(), await fallbacks()]).toEqual([["server"], 0]);
      expect(problems).toEqual([expect.stringMatching(/#418|Hydration failed/)]);
    });

    it("sends a failed part to its own boundary, without the error's internals, and retries on request", async () => {
      const { upstream, shows, page, visited } = await open();
      const extensions = { code: "DOWN", stacktrace: ["at stack-secret"] };
      const failed = part("price", null, {
        errors: [{ message: "No price today", path: ["book", "price"], extensions }],
      });
      upstream.send(first(), failed, tag, pages, blurb(), end);
      await shows("No price today");
      await shows("A comedy");
      expect(await textOf(page, "h1")).toBe("Emma");
      const html = await (await visited)!.text();
      expect(html).toContain("DOWN");
      expect(html).not.toMatch(/(stack|server)-secret/);
      expect(senders()).toEqual(["server"]);
      await page.getByRole("button", { name: "Try again" }).click();
      (await call("Lab", 1)).send(...whole());
      await shows("£5");
    });

    it("finishes from the browser a response that was cut short", async () => {
      const { upstream, shows, hydrated, page } = await open();
      upstream.send(first(), blurb());
      await hydrated("#blurb");
      upstream.cut();
      (await call("Lab", 1)).send(...whole());
      await shows("£5");
      expect([senders(), await page.locator("article [role=alert]").count()]).toEqual([
        ["server", "browser"],
        0,
      ]);
    });

    it("tells the browser nothing of a failed request, which it then makes itself", async () => {
      const { upstream, shows, visited } = await open();
      upstream.refuse(502, "text/plain", "body-secret");
      (await call("Lab", 1)).send(...whole());
      await shows("£5");
      expect(await (await visited)!.text()).not.toMatch(/(body|header|server)-secret/);
    });

    it("shows the server's rejection without asking again", async () => {
      const { upstream, shows } = await open();
      upstream.refuse(400, "application/graphql-response+json", '{"errors":[{"message":"No such field"}]}');
      await shows("No such field");
      expect(senders()).toEqual(["server"]);
    });

    it("delivers the parts that no component waits for", async () => {
      const { upstream, shows, problems } = await open("details=1&bare=1");
      upstream.send(first());
      await shows("partial,no pages,one");
      // A provider in a prerendered shell cannot hold the response open, so the browser asks.
      const closes = cacheComponents && mode === "hooks";
      if (closes) (await call("Lab", 1)).send(...whole());
      else upstream.send(...whole().slice(1));
      await shows("complete,474,one,two");
      expect([senders(), problems]).toEqual([closes ? ["server", "browser"] : ["server"], []]);
    });

    it("keeps markup in the data as text, under a strict CSP", async () => {
      const markup = `</script><!--"'&amp;\u2028<img src=x onerror=alert(1)>`;
      // A prerendered shell cannot carry a nonce.
      const { upstream, hydrated, page, problems } = await open(cacheComponents ? "" : "csp=1");
      upstream.send(...whole(markup, markup));
      await hydrated("#price");
      expect([await textOf(page, "h1"), await textOf(page, "#price")]).toEqual([markup, markup]);
      expect([await page.locator("img").count(), senders(), problems]).toEqual([0, ["server"], []]);
    });
  });

  it("keeps a mutation made during a navigation, and takes the data of a refresh made after it", async () => {
    const { visit, page, shows, problems } = await tab();
    const visited = visit("/lab?run=1&mode=preload");
    (await call("Lab")).send(...whole());
    await visited;
    await controls(page);
    // The navigation's response is held back whole, as a slow network or a prefetch would.
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    await page.route(/run=2/, async (route) => {
      const response = await route.fetch();
      await released;
      await route.fulfill({ response });
    });
    await page.evaluate(() => lab.router.push("/lab?run=2&mode=preload&details=1"));
    (await call("Lab", 1)).send(...whole());
    await edit(page);
    release();
    await shows("complete,474,one,two");
    expect([await textOf(page, "h1"), await textOf(page, "#price")]).toEqual(["Edited", "£9"]);
    await page.evaluate(() => lab.router.refresh());
    (await call("Lab", 2)).send(...whole("Refreshed"));
    await shows("Refreshed");
    expect([senders(), problems]).toEqual([["server", "server", "server"], []]);
  });

  it("shows a query on a route with no request data: from the build, or else from the browser", async () => {
    const { visit, shows, hydrated } = await tab();
    await visit("/lab/static");
    await shows("More pigeons");
    await hydrated("li p");
    expect(world.api.calls.map(({ fromBrowser }) => fromBrowser)).toEqual(cacheComponents ? [true] : []);
  });

  it("drops a response that was under way when the store was reset", async () => {
    const { visit, page, shows } = await tab();
    const visited = visit("/lab?run=1&mode=preload");
    const upstream = await call("Lab");
    await visited;
    await controls(page);
    await page.evaluate(() => lab.reset());
    upstream.send(...whole("Before the logout"));
    (await call("Lab", 1)).send(...whole("After the logout"));
    await shows("After the logout");
    await page.waitForLoadState("load");
    expect([await textOf(page, "h1"), senders()]).toEqual(["After the logout", ["server", "browser"]]);
  });

  it("takes a Server Component's result as a ref below Preload, from one request", async () => {
    const { visit, hydrated, page, problems } = await tab();
    const visited = visit("/lab?run=1&mode=awaited");
    (await call("Lab")).send(...whole());
    await visited;
    await hydrated("#price");
    expect([await textOf(page, "#price"), senders(), problems]).toEqual(["£5", ["server"], []]);
  });

  it("says that such a result lacks a Preload", async () => {
    const { visit, problems } = await tab();
    const visited = visit("/lab?run=1&mode=prop");
    (await call("Lab")).send(...whole());
    await visited;
    const message = "Fragment Price was given a plain Book, whose data no Preload has brought.";
    await vi.waitFor(() => expect(problems.join()).toContain(message), 30_000);
    expect(world.site.log()).toContain(message);
  });

  it("aborts a Server Component's own query when the visitor disconnects", async () => {
    const visitor = new AbortController();
    readRaw(`${world.site.url}/lab?run=1&mode=prop`, { signal: visitor.signal }).catch(() => {});
    const upstream = await call("Lab");
    visitor.abort();
    await vi.waitFor(() => expect(upstream.aborted).toBe(true), 10_000);
  });
}
