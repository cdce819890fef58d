import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildSchema, printSchema } from "graphql";
import { expect, it, onTestFinished } from "vitest";
import { typeDefs } from "../../examples/bookshelf/server/type-defs.ts";
import { chromiumPath } from "../support/chromium.ts";
import { eventually, withChromium } from "./bookshelf.ts";

const newPage = withChromium();
const example = (path: string) => fileURLToPath(new URL(`../../examples/bookshelf/${path}`, import.meta.url));
const withPort = (port: string) => ({ ...process.env, NODE_ENV: undefined, PORT: port });

it("starts on another loopback port when its own is taken, and prints a URL that works", async () => {
  const occupant = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void occupant.close());
  await once(occupant, "listening");
  const taken = String((occupant.address() as AddressInfo).port);

  const child = spawn(process.execPath, [example("start.ts")], { env: withPort(taken) });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  await eventually(() => output).toMatch(/running at \S+\n/);
  const url = new URL(/running at (\S+)/.exec(output)![1]!);
  expect(url.hostname).toBe("127.0.0.1");
  expect(url.port).not.toBe(taken);

  const page = await newPage();
  await page.goto(url.href);
  await page.getByRole("button", { name: "Retry" }).click();
  await eventually(() => page.locator(".summary, .copies, .event").count()).toBe(16);
});

it("says what is wrong with a PORT that is not one", () => {
  const { status, stderr } = spawnSync(process.execPath, [example("start.ts")], { env: withPort("eighty") });
  expect(status).toBe(1);
  expect(String(stderr)).toContain('PORT is "eighty"');
});

it("has a schema that also executes in a browser", async () => {
  const contents = `
    import { experimentalExecuteIncrementally as execute, parse } from "graphql";
    import { createBookshelfSchema } from "./server/schema.ts";
    const schema = createBookshelfSchema({ wait: async () => {} });
    Promise.resolve(execute({ schema, document: parse('mutation { archiveMessage(id: "1") { sender } }') }))
      .then((result) => (document.body.textContent = JSON.stringify(result)));
  `;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: example(".") },
    bundle: true,
    write: false,
  });
  const page = await newPage();
  await page.addScriptTag({ content: outputFiles[0]!.text });
  await eventually(() => page.textContent("body")).toBe(
    '{"data":{"archiveMessage":{"sender":"Circulation desk"}}}',
  );
});

it("has types that were generated from the current schema", async () => {
  const local = await readFile(example("src/local.graphql"), "utf8");
  expect(await readFile(example("generated/schema.graphql"), "utf8")).toBe(
    `${printSchema(buildSchema(typeDefs + local))}\n`,
  );
});

it("says how to get Chromium when there is none, and when CHROMIUM is wrong", () => {
  expect(() => chromiumPath({ PATH: "" })).toThrow("apt-get install chromium");
  expect(() => chromiumPath({ CHROMIUM: example("src") })).toThrow("is not an executable file");
  expect(chromiumPath({ CHROMIUM: process.execPath })).toBe(process.execPath);
});
