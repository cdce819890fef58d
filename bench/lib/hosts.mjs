// Where a contender runs. A host gives `{ turn(sliceMs), stop() }`, and a turn gives `{ samples, spent? }`.
// A failed check rejects.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { launchOptions } from "../../test/support/chromium.ts";
import { buildAdapter, buildFirstContent, buildOfflinePage, buildPage, buildWorker, root } from "./build.mjs";

function spawn(file, args) {
  const child = fork(file, args.map(String), {
    execArgv: ["--expose-gc", "--single-threaded-gc", "--max-old-space-size=4096"],
    env: { ...process.env, NODE_ENV: "production" },
    stdio: ["ignore", 2, 2, "ipc"],
  });
  // Unlike "exit", "close" comes after the last message.
  const closed = once(child, "close");
  async function reply() {
    const message = await Promise.race([closed.then(() => null), once(child, "message")]);
    if (!message) throw new Error(`its process ended (${child.signalCode ?? child.exitCode})`);
    return message[0];
  }
  function turn(sliceMs) {
    // Sending to a dead child is reported by `reply`.
    child.send(sliceMs, () => {});
    return reply();
  }
  async function stop() {
    child.kill();
    await closed;
  }
  return { closed, reply, turn, stop };
}

/** The isolation headers give `performance.now()` steps of 5 µs in place of 100. */
async function servePage(script) {
  const server = createServer(({ url }, response) => {
    const isScript = url === "/page.mjs";
    response.writeHead(200, {
      "content-type": `${isScript ? "text/javascript" : "text/html"}; charset=utf-8`,
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
    });
    response.end(isScript ? script : '<!doctype html><body><script type="module" src="/page.mjs"></script>');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

export const hosts = {
  async node(contender, { workload, size, warmUps = 0, warmUpSize = 200 }) {
    const worker = spawn(await buildWorker(contender), [workload, size, warmUps, warmUpSize]);
    await worker.reply();
    return worker;
  },

  async loopback(_contender, { size }) {
    const script = await buildFirstContent();
    const server = spawn(join(root, "lib/slow-server.mjs"), [size]);
    try {
      const worker = spawn(script, [(await server.reply()).origin, size]);
      await worker.reply();
      return { turn: worker.turn, stop: () => Promise.all([worker.stop(), server.stop()]) };
    } catch (error) {
      await server.stop();
      throw error;
    }
  },

  async cold(contender, { size }) {
    const adapter = await buildAdapter(contender);
    return {
      async turn() {
        const { closed, reply } = spawn(join(root, "lib/cold.mjs"), [adapter, size]);
        const result = await reply();
        await closed;
        return result;
      },
      stop() {},
    };
  },

  indexedDb: (contender, job) => hosts.chromium(contender, job, buildOfflinePage),

  async chromium(contender, { workload, size }, build = buildPage) {
    const { chromium } = await import("playwright");
    const { executablePath, args } = launchOptions();
    const server = await servePage(readFileSync(await build(contender)));
    let browser;
    async function stop() {
      await browser?.close();
      server.close();
    }
    try {
      browser = await chromium.launch({ executablePath, args: [...args, "--js-flags=--expose-gc"] });
      const page = await browser.newPage();
      page.on("pageerror", (error) => console.error(error));
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      await page.waitForFunction(() => "prepare" in globalThis);
      await page.evaluate(([name, n]) => globalThis.prepare(name, n), [workload, size]);
      return {
        version: browser.version(),
        turn: async () => ({ samples: await page.evaluate(() => globalThis.takeTurn()) }),
        stop,
      };
    } catch (error) {
      await stop();
      throw error;
    }
  },
};
