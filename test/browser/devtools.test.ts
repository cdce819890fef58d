import type { Page } from "playwright";
import { expect, it } from "vitest";
import { books } from "../../examples/bookshelf/server/catalogue.ts";
import { eventually, openBookshelf, shows, withChromium } from "./bookshelf.ts";

const newPage = withChromium();
const titles = books.map((book) => book.title);

async function openPanel(place: "#shelf" | "?plain#shelf" = "#shelf") {
  const page = await newPage();
  const server = await openBookshelf(page, place);
  server.releaseAll();
  await eventually(() => page.locator(".summary, .copies, .failure").count()).toBe(12);
  await page.getByRole("button", { name: "Open Tessera devtools" }).click();
  const panel = page.getByRole("region", { name: "Tessera devtools" });
  return { page, panel, details: panel.getByRole("region", { name: "Details" }), ...server };
}

const option = (page: Page, name: RegExp) => page.getByRole("option", { name });
const tab = (page: Page, name: string) => page.getByRole("tab", { name });
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

it("Requests marks each part on its bar, and says why a request was sent", async () => {
  const { page, details } = await openPanel();
  const shelf = option(page, /Shelf The store lacks books/);
  await eventually(() => shelf.locator(".mark.defer").count()).toBe(11);
  expect(await shelf.locator(".mark.failed").getAttribute("title")).toMatch(/^BookCopies failed at books\.3/);
  expect(
    await option(page, /Events/)
      .locator(".mark.stream")
      .count(),
  ).toBeGreaterThan(0);

  await shelf.click();
  await shows(details.locator(".error"), ["books.3.copies: The branch did not answer."]);
  expect(await details.getByRole("region", { name: "Text as sent" }).textContent()).toContain("@defer");
  expect(await details.locator("details[open]").textContent()).toContain('"title": "Emma"');

  await page.getByRole("button", { name: "Retry" }).dispatchEvent("click");
  await option(page, /Book:moby-dick\.copies failed, and is tried again done/).waitFor();
});

it("Store finds a record and follows its links, and the page follows each change", async () => {
  const { page, details, operations } = await openPanel();
  const sent = operations.length;
  await tab(page, "Store").click();
  await page.getByRole("searchbox").fill("book matchmaker");
  await shows(page.getByRole("option"), ["Book:emmaEmma"]);
  await option(page, /emma/).click();
  await details.getByText("query Shelf, in use").waitFor();
  await press(page, "Book:emma.copies");
  await press(page, "Edit shelf");
  await details.getByRole("textbox").fill('"Attic"');
  await page.keyboard.press("Enter");
  await page.locator(".copies", { hasText: "Attic" }).waitFor();
  expect(operations).toHaveLength(sent);

  await press(page, "Invalidate shelf");
  await page.locator(".copies", { hasText: "Attic" }).waitFor({ state: "detached" });
  await press(page, "← Book:emma");
  await press(page, "Evict");
  await eventually(() => page.locator(".book h3").allTextContents()).not.toContain("Emma");
  await tab(page, "Requests").click();
  await option(page, /books\.1\.copies\.shelf was invalidated/).waitFor();
});

it("Fragments counts the readers, and shows the field that made one render", async () => {
  const { page, details } = await openPanel();
  await tab(page, "Fragments").click();
  await option(page, /BookCopies @defer 1 failed 5 ready/).waitFor();
  await page.getByRole("button", { name: "Save" }).first().click();
  await option(page, /BookRow changed saved 6 ready/).click();
  await shows(details.getByRole("region", { name: "Last update" }).getByRole("row"), ["savedfalse → true"]);
});

it.each(["#shelf", "?plain#shelf"] as const)("holds and fails a deferred fragment at %s", async (place) => {
  const { page, details } = await openPanel(place);
  await tab(page, "Fragments").click();
  await option(page, /BookSummary/).click();
  await press(page, "Hold");
  await page.reload();
  await eventually(() => page.locator(".copies").count()).toBe(5);
  await option(page, /BookSummary @defer held 6 pending/).click();
  await details.getByText("Waits for the deferred part BookSummary of").first().waitFor();
  expect(await page.getByRole("progressbar", { name: "Loading the summary" }).count()).toBe(6);
  await press(page, "Deliver");
  await eventually(() => page.locator(".summary").count()).toBe(6);

  await press(page, "Fail");
  await press(page, "reset the store");
  await eventually(() => page.getByText("No summary.").count()).toBe(6);
  await option(page, /BookSummary @defer set to fail 6 failed/).waitFor();
  await shows(page.locator(".book h3"), titles);
});

it("works by keyboard, resizes, and is the same after a reload", async () => {
  const { page, panel, details } = await openPanel();
  const height = async () => (await panel.boundingBox())!.height;
  const keys = async (...names: string[]) => {
    for (const name of names) await page.keyboard.press(name);
  };
  expect(await tab(page, "Requests").getAttribute("aria-selected")).toBe("true");
  await keys("ArrowLeft", "Tab", "Tab", "ArrowDown", "ArrowDown");
  await shows(details.getByRole("heading", { level: 2 }), ["BookRow"]);
  await keys("Shift+Tab", "Shift+Tab", "Shift+Tab", "ArrowUp");
  expect(await height()).toBe(400);

  const { y } = (await panel.boundingBox())!;
  await page.mouse.move(300, y);
  await page.mouse.down();
  await page.mouse.move(300, y + 100, { steps: 4 });
  await page.mouse.up();
  await page.reload();
  expect(await tab(page, "Fragments").getAttribute("aria-selected")).toBe("true");
  expect(await height()).toBe(300);

  await tab(page, "Fragments").press("Escape");
  expect(await panel.count()).toBe(0);
  await keys("Enter");
  await panel.waitFor();
});
