import { expect, it } from "vitest";
import { answered, eventually, openBookshelf, record, shows, withChromium } from "./bookshelf.ts";

const newPage = withChromium();

/** The inbox with the switch on. Its first rows are the messages 20 down to 13. */
async function openInbox({ ownClock = false } = {}) {
  const page = await newPage();
  if (ownClock) await page.clock.install();
  const subscribed = page.waitForResponse(
    (response) => response.headers()["content-type"] === "text/event-stream",
  );
  const server = await openBookshelf(page, "#inbox");
  const subjects = page.locator(".message h3");
  const stored = () => server.mailbox.page(100).edges.map(({ node }) => node.subject);
  await shows(subjects, stored().slice(0, 8));
  await subscribed;
  await page.getByRole("switch", { name: "Unreliable server" }).check();
  const click = (name: string) => page.getByRole("button", { name }).first().click();
  return { page, subjects, stored, click, ...server };
}

it.each<{ order: number[]; refused: number[] }>([
  { order: [16, 17, 18, 19, 20], refused: [] },
  { order: [18, 20, 16, 19, 17], refused: [] },
  { order: [17, 19, 20, 16, 18], refused: [19] },
  { order: [16, 18, 17, 19, 20], refused: [20] },
  { order: [16, 20, 18, 17, 19], refused: [16] },
])(
  "archives five rows with no flicker when the answers come in the order $order and refuse $refused",
  async ({ order, refused }) => {
    const { page, subjects, stored, click, failing, release, reached, problems } = await openInbox();
    const first = stored().slice(0, 8);
    const states = await record(page, ".total, .message h3");
    for (const id of refused) failing.add(`archive ${id}`);

    for (let count = 0; count < 5; count++) await click("Archive");
    for (const id of order) await reached(`archive ${id}`);
    const leaving = [0, 1, 2, 3, 4, 5].map((gone) => [`${20 - gone} messages`, ...first.slice(gone)]);
    expect(await states()).toEqual(leaving);

    for (const id of order) {
      await answered(page, () => release(`archive ${id}`));
      if (refused.includes(id)) await shows(page.getByRole("alert"), [`Couldn’t archive: ${first[20 - id]}`]);
    }
    const returned = refused.map((id) => first[20 - id]!);
    expect(await states()).toEqual([
      ...leaving,
      ...returned.map((subject) => ["16 messages", subject, ...first.slice(5)]),
    ]);
    await shows(subjects, stored().slice(0, 3 + returned.length));
    await shows(page.locator(".render-count"), Array(3 + returned.length).fill("1 render"));
    expect(problems).toEqual([]);
  },
);

it("keeps the last of two clicks on a star when the first is answered last", async () => {
  const { page, click, reached, release } = await openInbox();
  const starred = await record(page, ".star[aria-pressed=true]");
  await click("Star");
  await reached("star 20");
  await click("Star");
  await reached("star 20", 2);

  await answered(page, () => release("star 20"));
  await answered(page, () => release("star 20"));
  expect((await starred()).map((stars) => stars.length)).toEqual([0, 1, 0]);
  await shows(page.locator(".render-count"), ["3 renders", ...Array(7).fill("1 render")]);
});

it("takes back a star that the server refuses, and says so", async () => {
  const { page, stored, click, failing, release } = await openInbox();
  const starred = await record(page, ".star[aria-pressed=true]");
  failing.add("star 20");
  await click("Star");
  await release("star 20");
  await shows(page.getByRole("alert"), [`Couldn’t star: ${stored()[0]}`]);
  expect((await starred()).map((stars) => stars.length)).toEqual([0, 1, 0]);

  await click("Dismiss");
  await shows(page.getByRole("alert"), []);
});

it("fails nothing while the switch is off", async () => {
  const { page, click, failing, release, mailbox } = await openInbox();
  failing.add("archive 20");
  await page.getByRole("switch", { name: "Unreliable server" }).uncheck();
  await click("Archive");
  await answered(page, () => release("archive 20"));
  expect(mailbox.inbox().total).toBe(19);
  await shows(page.locator(".total"), ["19 messages"]);
});

it("loads more until the end, also after a failed page, and renders no row twice", async () => {
  const { page, subjects, stored, click, failing, release } = await openInbox();
  failing.add("page 13");
  await click("Load more");
  await page.getByRole("button", { name: "Loading…", disabled: true }).waitFor();
  await release("page 13");
  await shows(page.getByRole("alert"), ["Couldn’t load more. Try again."]);
  await shows(subjects, stored().slice(0, 8));

  failing.clear();
  for (const cursor of [13, 5]) {
    await click("Load more");
    await answered(page, () => release(`page ${cursor}`));
  }
  await shows(subjects, stored());
  await shows(page.locator(".list-end"), ["No older messages."]);
  await shows(page.locator(".render-count"), Array(20).fill("1 render"));
});

it("keeps its loaded pages through a poll, and pages on from there", async () => {
  const { page, subjects, stored, click, mailbox, release, operations, problems } = await openInbox({
    ownClock: true,
  });
  await click("Load more");
  await answered(page, () => release("page 13"));
  const loaded = stored().slice(0, 16);
  await shows(subjects, loaded);
  const states = await record(page, ".message h3");

  // No subscription tells of this.
  mailbox.archive("19");
  const sent = operations.length;
  await page.clock.fastForward(30_000);
  await shows(page.locator(".total"), ["19 messages"]);
  expect(await states()).toEqual([loaded, stored().slice(0, 15)]);
  expect(operations.slice(sent)).toEqual(["Inbox"]);

  await click("Load more");
  await release("page 5");
  await shows(subjects, stored());
  await shows(page.locator(".render-count"), Array(19).fill("1 render"));
  expect(problems).toEqual([]);
});

it("keeps a selection in a local field, through a poll and a visit to the shelf", async () => {
  const { page, subjects, stored, click, mailbox, failing, release, operations, problems } = await openInbox({
    ownClock: true,
  });
  const bodies: string[] = [];
  page.on("request", (request) => void bodies.push(request.postData() ?? ""));
  const [first, second] = stored();
  const selected = page.locator(".message:has(:checked) h3");
  const sent = operations.length;
  for (const row of [0, 1]) await page.getByRole("checkbox", { name: "Select" }).nth(row).check();
  await shows(selected, [first, second]);
  await shows(page.locator(".render-count"), ["2 renders", "2 renders", ...Array(6).fill("1 render")]);
  expect(operations).toHaveLength(sent);

  mailbox.archive("15");
  await page.clock.fastForward(30_000);
  await shows(page.locator(".total"), ["19 messages"]);
  expect(bodies.join()).toContain("query Inbox");
  expect(bodies.join()).not.toContain("selected");
  await page.getByRole("link", { name: "Shelf" }).click();
  await page.getByRole("list", { name: "Books" }).waitFor();
  await page.getByRole("link", { name: "Inbox" }).click();
  await shows(selected, [first, second]);

  failing.add("archive 19");
  await click("Archive 2 selected");
  await shows(selected, []);
  await release("archive 20", "archive 19");
  await shows(selected, [second]);
  await shows(subjects, stored().slice(0, 7));
  expect(problems).toEqual([]);
});

it("counts an archive once when a poll falls due before its answer", async () => {
  const { page, click, reached, release } = await openInbox({ ownClock: true });
  const totals = await record(page, ".total");
  await click("Archive");
  await reached("archive 20");
  await page.clock.fastForward(30_000);
  await answered(page, () => release("archive 20"));
  expect((await totals()).flat()).toEqual(["20 messages", "19 messages"]);
});

it("puts new mail on top, and counts it right while an archive is under way", async () => {
  const { page, subjects, stored, click, mailbox, reached, release } = await openInbox();
  const totals = await record(page, ".total");
  await click("Archive");
  await reached("archive 20");
  mailbox.deliver();
  await shows(subjects, stored().slice(0, 8));

  await answered(page, () => release("archive 20"));
  await shows(subjects, stored().slice(0, 8));
  expect((await totals()).flat()).toEqual(["20 messages", "19 messages", "20 messages"]);
  await shows(page.locator(".render-count"), Array(8).fill("1 render"));
});

it("catches up on missed mail when the subscription is reconnected", async () => {
  const page = await newPage();
  await page.route("**/graphql", (route) =>
    route.request().headers().accept === "text/event-stream" ? route.abort() : route.continue(),
  );
  const { mailbox } = await openBookshelf(page, "#inbox");
  await page.getByRole("button", { name: "Reconnect" }).waitFor();
  await page.getByText("20 messages").waitFor();
  mailbox.deliver();

  await page.unroute("**/graphql");
  await page.getByRole("button", { name: "Reconnect" }).click();
  await shows(page.locator(".live, .total"), ["Live", "21 messages"]);
  await shows(
    page.locator(".message h3"),
    mailbox.page(8).edges.map(({ node }) => node.subject),
  );
});

it("works offline, through a reload with no API, and sends the changes when it is back", async () => {
  const { page, subjects, stored, click, mailbox, release, releaseAll, operations } = await openInbox();
  await click("Load more");
  await answered(page, () => release("page 13"));
  const left = stored().slice(1, 16);
  releaseAll();
  await page.context().setOffline(true);
  await click("Archive");
  await click("Star");
  await shows(page.locator(".waiting, .total"), ["2 to send", "19 messages"]);
  await eventually(() => page.evaluate(savedText)).toMatch(/"name":"star"/);
  await eventually(() => page.evaluate(savedText)).toContain('"cursor":"5"');

  await page.route("**/graphql", (route) => route.abort());
  await page.context().setOffline(false);
  await page.reload();
  await shows(subjects, left);
  await shows(page.locator(".waiting, .total"), ["2 to send", "19 messages"]);
  await shows(page.locator(".message:has(.star[aria-pressed=true]) h3"), [left[0]]);
  expect(mailbox.inbox().total).toBe(20);

  await page.unroute("**/graphql");
  await shows(page.locator(".waiting, .total"), ["19 messages"]);
  await eventually(() => operations.at(-1)).toBe("Inbox");
  expect(mailbox.page(1).edges[0]!.node).toMatchObject({ id: "19", starred: true });
  await eventually(async () => (await subjects.allTextContents()).slice(0, 15)).toEqual(left);
});

/** Runs in the page. */
function savedText(): Promise<string> {
  return new Promise((resolve) => {
    const opening = indexedDB.open("tessera:bookshelf");
    opening.onsuccess = () => {
      const reading = opening.result.transaction("entries").objectStore("entries").getAll();
      reading.onsuccess = () => resolve(reading.result.join());
      opening.result.close();
    };
  });
}
