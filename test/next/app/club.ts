import type { Page } from "playwright";
import type { Store } from "tessera-graphql";
import { expect } from "vitest";
import { openTab } from "./site.ts";
import type { World } from "./world.ts";

/** What the club's pages put on `window`. */
export interface Club {
  router: Record<"push" | "refresh", (path?: string) => void>;
  store: Store;
  /** Adds a like from the browser. */
  mutate(): Promise<void>;
  /** Adds a like in a Server Action that revalidates. */
  act(): void;
  signIn(name: string): void;
}

/** Ada's tab on one of the club's pages, once React has taken over the element `ready`. */
export async function openClub(
  world: World,
  path: string,
  ready: string,
  before?: (page: Page) => Promise<unknown>,
) {
  const tab = await openTab(world.browser, world.site.url, "Ada");
  const { page } = tab;
  await before?.(page);
  const response = await tab.visit(path);
  await tab.hydrated(ready);
  await page.waitForFunction(() => "club" in window);
  const textOf = (selector: string) => page.locator(selector).filter({ visible: true }).textContent();
  return {
    ...tab,
    html: () => response!.text(),
    textOf,
    reads: (selector: string, text: string) =>
      expect.poll(() => textOf(selector), { timeout: 30_000 }).toBe(text),
    /** Gives a function that lists each text which the visible elements of a selector have had together since. */
    record: async (selector: string) => {
      const seen = await page.evaluateHandle((each) => {
        const texts: string[] = [];
        const note = () => {
          const visible = [...document.querySelectorAll(each)].filter((element) => element.checkVisibility());
          const text = visible.map((element) => element.textContent).join(" / ");
          if (texts.at(-1) !== text) texts.push(text);
        };
        const all = { childList: true, subtree: true, characterData: true, attributes: true };
        new MutationObserver(note).observe(document, all);
        note();
        return texts;
      }, selector);
      return () => seen.jsonValue();
    },
  };
}
