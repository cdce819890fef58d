import type { Page } from "playwright";
import { expect, it } from "vitest";
import { books } from "../../examples/bookshelf/server/catalogue.ts";
import { answered, eventually, openBookshelf, shows, withChromium } from "./bookshelf.ts";

const newPage = withChromium();
const titles = books.map((book) => book.title);
const parts = books.flatMap(({ slug }) => [`summary ${slug}`, `copies ${slug}`]);
const once = books.map(() => "1 render");

const row = (page: Page, name: string) => page.getByRole("listitem", { name, exact: true });
const skeletons = (page: Page) => page.locator(".book").getByRole("progressbar");

async function openShelf() {
  const page = await newPage();
  const server = await openBookshelf(page, "#shelf");
  await shows(page.locator(".book h3"), titles);
  return { page, ...server };
}

it("shows the list at once, and fills in each deferred fragment by itself without rendering a row", async () => {
  const { page, release, operations, problems } = await openShelf();
  expect(await skeletons(page).count()).toBe(12);

  await release("copies frankenstein");
  await shows(row(page, "Frankenstein").locator(".copies strong"), ["All on loan"]);
  expect(await skeletons(page).count()).toBe(11);

  await release("summary emma");
  await shows(row(page, "Emma").locator(".summary"), [expect.stringContaining("matchmaker")]);
  expect(await skeletons(page).count()).toBe(10);

  await shows(page.locator(".render-count"), once);
  expect(operations.toSorted()).toEqual(["Events", "MessageArrived", "Shelf"]);
  expect(problems).toEqual([]);
});

it("keeps a failed part to its own boundary, and asks for only that fragment on retry", async () => {
  const { page, release, operations, problems } = await openShelf();
  await answered(page, () => release(...parts));
  await shows(row(page, "Moby-Dick").getByRole("alert").locator("span"), ["Copies unknown."]);
  await eventually(() => page.locator(".summary, .copies").count()).toBe(11);

  const retried = page.waitForRequest("**/graphql");
  await page.getByRole("button", { name: "Retry" }).click();
  await row(page, "Moby-Dick").getByRole("progressbar").waitFor();
  expect((await retried).postDataJSON().query).not.toMatch(/summary|title/);
  const copies = parts.filter((step) => step.startsWith("copies"));
  await release(copies[0]!);
  expect(await skeletons(page).count()).toBe(1);

  await answered(page, () => release(...copies.slice(1)));
  await shows(row(page, "Moby-Dick").locator(".copies strong"), ["1 of 2 available"]);
  await shows(page.getByRole("alert"), []);
  await shows(page.locator(".render-count"), once);
  expect(operations.filter((name) => name === "Shelf")).toHaveLength(2);
  // React logs what a boundary catches.
  expect(problems).toEqual([expect.stringContaining("The branch did not answer.")]);
});

it("grows the streamed list item by item, each with its own type's details", async () => {
  const { page, release } = await openShelf();
  const details = page.locator(".event .muted");
  const more = page.getByRole("progressbar", { name: "Finding more events" });

  await release("event 1");
  await shows(details, ["Reading Frankenstein · 4 seats left"]);
  await release("event 2");
  await shows(details, ["Reading Frankenstein · 4 seats left", "Exhibition · Map room"]);
  expect(await more.count()).toBe(1);

  await release("event 3", "event 4");
  await more.waitFor({ state: "detached" });
  expect(await details.count()).toBe(4);
  await shows(page.locator(".render-count"), once);
});

it("renders only the saved row, once", async () => {
  const { page, release } = await openShelf();
  await row(page, "Emma").getByRole("button", { name: "Save" }).click();
  await row(page, "Emma").getByRole("button", { pressed: true }).waitFor();
  await answered(page, () => release("save emma"));
  await shows(page.locator(".render-count"), once.with(1, "2 renders"));
});

it("keeps each row's DOM node through a reorder, and renders none", async () => {
  const { page } = await openShelf();
  const before = await page.evaluateHandle(() => [...document.querySelectorAll(".book")]);
  await page.getByRole("button", { name: "Year" }).click();

  const order = [1, 2, 5, 3, 0, 4];
  await shows(
    page.locator(".book h3"),
    order.map((index) => titles[index]),
  );
  const origins = await before.evaluate((old) =>
    [...document.querySelectorAll(".book")].map((each) => old.indexOf(each)),
  );
  expect(origins).toEqual(order);
  await shows(page.locator(".render-count"), once);
});

it("keeps what had arrived, and gets the rest, after leaving in mid-response and coming back", async () => {
  const { page, release, releaseAll } = await openShelf();
  await release("summary emma");
  await page.locator(".summary").waitFor();
  await page.getByRole("link", { name: "Inbox" }).click();
  await page.getByText("20 messages").waitFor();

  await page.goBack();
  await shows(page.locator(".summary"), [expect.stringContaining("matchmaker")]);
  releaseAll();
  await shows(
    page.locator(".summary"),
    books.map((book) => book.summary),
  );
  await eventually(() => skeletons(page).count()).toBe(0);
});

it("offers a retry when the server cannot be reached, and recovers", async () => {
  const page = await newPage();
  await page.route("**/graphql", (route) => route.abort());
  const { release } = await openBookshelf(page, "#shelf");
  await shows(page.getByRole("alert").locator("span"), [
    "Couldn’t load the books.",
    "Couldn’t load the events.",
  ]);

  await page.unroute("**/graphql");
  await page.getByRole("button", { name: "Retry" }).first().click();
  await shows(page.locator(".book h3"), titles);
  await page.getByRole("button", { name: "Retry" }).click();
  await release("event 1");
  await shows(page.locator(".event h3"), ["Gothic evenings"]);
});

it("fits a phone's width on both pages", async () => {
  const { page, release } = await openShelf();
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  await page.setViewportSize({ width: 320, height: 640 });
  await release(...parts);
  await page.getByRole("alert").waitFor();
  expect(await width()).toBe(320);

  await page.getByRole("link", { name: "Inbox" }).click();
  await page.getByText("20 messages").waitFor();
  expect(await width()).toBe(320);
});
