import { fileURLToPath } from "node:url";
import { chromium, type Browser, type Locator, type Page, type Request } from "playwright";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { createMailbox } from "../../examples/bookshelf/server/mailbox.ts";
import { serve } from "../../examples/bookshelf/server/serve.ts";
import { launchOptions } from "../support/chromium.ts";

/** One Chromium for the calling file. Gives the function that opens a page for the current test. */
export function withChromium(): () => Promise<Page> {
  let browser: Browser | undefined;
  beforeAll(async () => void (browser = await chromium.launch(launchOptions())));
  afterAll(() => browser?.close());
  return async () => {
    const page = await browser!.newPage();
    onTestFinished(() => page.close());
    return page;
  };
}

/** Opens the example on a server of its own, whose slow steps each wait until the test releases them. */
export async function openBookshelf(page: Page, place: "#shelf" | "#inbox" | "?plain#shelf") {
  const held: { step: string; resume: () => void }[] = [];
  let holding = true;
  const failing = new Set<string>();
  const mailbox = createMailbox();
  const { url, close } = await serve(
    {
      mailbox,
      wait: (step) => new Promise((resume) => (holding ? held.push({ step, resume }) : resume())),
      fails: (step) => failing.has(step),
    },
    {
      server: { port: 0, watch: null },
      cacheDir: fileURLToPath(new URL("../../node_modules/.vite-bookshelf-tests", import.meta.url)),
    },
  );
  onTestFinished(close);

  const operations: string[] = [];
  const problems: string[] = [];
  page.on("request", (request) => {
    if (request.method() === "POST") operations.push(request.postDataJSON().operationName);
  });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (["warning", "error"].includes(message.type())) problems.push(message.text());
  });
  await page.goto(url + place);

  const waitingAt = (step: string) => held.filter((each) => each.step === step);
  const reached = (step: string, times = 1) =>
    eventually(() => waitingAt(step).length, step).toBeGreaterThanOrEqual(times);

  return {
    mailbox,
    /** The steps that fail while the switch is on. */
    failing,
    /** The name of each operation that the page has sent. */
    operations,
    /** Uncaught errors, and what the page has logged as a warning or an error. */
    problems,
    reached,
    /** Lets every step go on, now and from now on. */
    releaseAll: () => {
      holding = false;
      for (const { resume } of held.splice(0)) resume();
    },
    /** Lets the newest wait at each step go on, once the server has reached it. */
    release: async (...steps: string[]) => {
      for (const step of steps) {
        await reached(step);
        held.splice(held.indexOf(waitingAt(step).at(-1)!), 1)[0]!.resume();
      }
    },
  };
}

/** Asserts on a value again and again, for long enough that a busy machine does not fail it. */
export function eventually<Value>(read: () => Value | Promise<Value>, message?: string) {
  return expect.poll(read, { timeout: 30_000, message });
}

/** Waits until the elements have exactly these texts. */
export function shows(elements: Locator, texts: readonly unknown[]): Promise<void> {
  return eventually(() => elements.allTextContents()).toEqual(texts);
}

/** Records the texts of the matching elements at every change to the DOM, painted or not. */
export async function record(page: Page, selector: string): Promise<() => Promise<string[][]>> {
  const states = await page.evaluateHandle((wanted) => {
    const read = () => [...document.querySelectorAll(wanted)].map((element) => element.textContent);
    const seen = [read()];
    new MutationObserver(() => {
      if (JSON.stringify(read()) !== JSON.stringify(seen.at(-1))) seen.push(read());
    }).observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
    return seen;
  }, selector);
  return () => states.jsonValue();
}

/** Runs `release`, then waits until a response has ended and the page has had frames to draw it in. */
export async function answered(page: Page, release: () => Promise<void>): Promise<void> {
  // Chromium reports a body that was let go after its last payload as failed.
  const ended = new Promise<void>((resolve) => {
    const check = (request: Request) => request.method() === "POST" && resolve();
    page.on("requestfinished", check).on("requestfailed", check);
  });
  await release();
  await ended;
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
}
