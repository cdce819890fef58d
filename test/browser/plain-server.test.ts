import { expect, it } from "vitest";
import { books } from "../../examples/bookshelf/server/catalogue.ts";
import { eventually, openBookshelf, shows, withChromium } from "./bookshelf.ts";

const newPage = withChromium();
const titles = books.map((book) => book.title);
const stepsOf = (field: string) => books.map(({ slug }) => `${field} ${slug}`);

it("fills in each part by itself, fails it in one row and retries it, on a server without @defer", async () => {
  const page = await newPage();
  const { release, operations, problems } = await openBookshelf(page, "?plain#shelf");
  const skeletons = page.locator(".book").getByRole("progressbar");
  const mobyDick = page.getByRole("listitem", { name: "Moby-Dick" });
  await shows(page.locator(".book h3"), titles);
  expect(await skeletons.count()).toBe(12);

  await release(...stepsOf("copies"));
  await shows(mobyDick.getByRole("alert").locator("span"), ["Copies unknown."]);
  await eventually(() => page.locator(".copies").count()).toBe(5);
  expect(await skeletons.count()).toBe(6);

  await release(...stepsOf("summary"));
  await shows(
    page.locator(".summary"),
    books.map((book) => book.summary),
  );
  expect(operations.filter((name) => name === "Shelf")).toHaveLength(3);

  const retried: string[] = [];
  page.on("request", (request) => {
    if (request.method() === "POST") retried.push(request.postDataJSON().query);
  });
  await page.getByRole("button", { name: "Retry" }).click();
  await mobyDick.getByRole("progressbar").waitFor();
  expect(await skeletons.count()).toBe(1);

  await release(...stepsOf("copies"));
  await shows(mobyDick.locator(".copies strong"), ["1 of 2 available"]);
  await shows(page.getByRole("alert"), []);
  await shows(
    page.locator(".render-count"),
    books.map(() => "1 render"),
  );
  // The retry keeps its @defer, and so goes as one request for the way there and one for the part.
  expect(retried.map((text) => text.match(/title|summary|copies/g)?.join() ?? "").toSorted()).toEqual([
    "",
    "copies",
  ]);
  // React logs what a boundary catches.
  expect(problems).toEqual([expect.stringContaining("The branch did not answer.")]);
});

it("switches to a server that rejects @defer, and gets the streamed list whole", async () => {
  const page = await newPage();
  const { releaseAll } = await openBookshelf(page, "#shelf");
  const asked = page.waitForRequest("**/plain/graphql");
  await page.getByRole("switch", { name: "Server without @defer" }).click();
  const refusal = await page.request.post((await asked).url(), {
    data: { query: "{ books { ... @defer { title } } }" },
  });
  expect((await refusal.json()).errors[0].message).toContain('Unknown directive "@defer"');

  releaseAll();
  await eventually(() => page.locator(".event").count()).toBe(4);
  expect(await page.getByRole("switch", { name: "Server without @defer" }).isChecked()).toBe(true);
});
