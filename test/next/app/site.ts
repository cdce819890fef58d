import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Browser } from "playwright";
import { onTestFinished } from "vitest";
import { userEnvironment } from "../../package/support.ts";

/** Runs a Next.js app on a free loopback port. */
export function serve(settings: { folder: string; env: object }, command: "start" | "dev" = "start") {
  const args = ["node_modules/next/dist/bin/next", command, "--hostname", "127.0.0.1", "--port", "0"];
  return launch(settings, args, /(http:\/\/127\.0\.0\.1:\d+)[^]*Ready/);
}

/** Runs a server with Node, until its output matches `ready`, whose first group is its address. */
export async function launch(
  { folder, env }: { folder: string; env: object },
  args: string[],
  ready: RegExp,
) {
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...userEnvironment(), ...env } as never,
  });
  let log = "";
  const url = await new Promise<string>((resolve, reject) => {
    for (const output of [child.stdout, child.stderr]) {
      output.on("data", (chunk) => {
        const found = ready.exec((log += chunk));
        if (found) resolve(found[1]!);
      });
    }
    child.on("exit", () => reject(new Error(`The server ended early.\n${log}`)));
  });
  return {
    url,
    log: () => log,
    stop: async () => {
      child.kill();
      await once(child, "exit");
    },
  };
}

/** Reads a response as it arrives. */
export async function readRaw(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let html = "";
  /** All that has come by the time `text` has, or else by the end. */
  return async function until(text?: string) {
    while (!text || !html.includes(text)) {
      const { done, value } = await reader.read();
      if (done) break;
      html += value;
    }
    return html;
  };
}

/** A new visitor's tab, which keeps what the console and the error handler were told. */
export async function openTab(browser: Browser, origin: string, reader?: string) {
  const context = await browser.newContext({ baseURL: origin });
  onTestFinished(() => context.close());
  if (reader) await context.addCookies([{ name: "reader", value: reader, url: origin }]);
  const page = await context.newPage();
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /warning|error/.test(message.type()) && problems.push(message.text()));
  return {
    page,
    problems,
    visit: (path: string) => page.goto(path, { waitUntil: "commit" }),
    shows: (text: string) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    /** Waits until React has taken over the element. */
    hydrated: (selector: string) =>
      page.waitForFunction(
        (each) =>
          Object.keys(document.querySelector(each) ?? {}).some((key) => key.startsWith("__reactProps")),
        selector,
      ),
    /** Keeps the app's code from loading until the returned function is called. */
    holdScripts: async () => {
      let release!: () => void;
      const released = new Promise<void>((resolve) => (release = resolve));
      await page.route("**/_next/static/**/*.js", (route) => released.then(() => route.continue()));
      return release;
    },
    /** Gives a function that tells how many fallbacks have been put in the page since. */
    countFallbacks: async () => {
      const seen = await page.evaluateHandle(() => {
        const fallbacks = new Set<Element>();
        new MutationObserver(() => {
          for (const each of document.querySelectorAll(".waiting"))
            if (each.checkVisibility()) fallbacks.add(each);
        }).observe(document, { childList: true, subtree: true, attributes: true });
        return fallbacks;
      });
      return () => seen.evaluate((fallbacks) => fallbacks.size);
    },
  };
}
