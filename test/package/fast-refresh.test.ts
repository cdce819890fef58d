import { spawn } from "node:child_process";
import { once } from "node:events";
import { cp, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { useDeferStream as deferStream } from "@graphql-yoga/plugin-defer-stream";
import { createYoga } from "graphql-yoga";
import { expect, it, onTestFinished } from "vitest";
import { createBookshelfSchema } from "../../examples/bookshelf/server/schema.ts";
import { eventually, shows, withChromium } from "../browser/bookshelf.ts";
import { install, root, userEnvironment } from "./support.ts";

const newPage = withChromium();

async function startApi(): Promise<string> {
  const schema = createBookshelfSchema({ wait: async () => {} });
  const server = createServer(createYoga({ schema, plugins: [deferStream()], logging: false }));
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

it("the example keeps its state through edits to a component and to its fragment", async () => {
  const app = await install({
    "@vitejs/plugin-react": "6",
    "gql.tada": "1",
    react: "19",
    "react-dom": "19",
    vite: "8",
  });
  for (const name of ["src", "public", "index.html"])
    await cp(join(root, "examples/bookshelf", name), join(app.folder, name), { recursive: true });
  await app.write({
    "serve.js": `import react from "@vitejs/plugin-react";
      import { createServer } from "vite";
      const server = { host: "127.0.0.1", port: 0, proxy: { "/graphql": "${await startApi()}" } };
      const vite = await (await createServer({ plugins: [react()], server })).listen();
      console.log("running at", vite.resolvedUrls.local[0]);`,
  });
  const vite = spawn(process.execPath, ["serve.js"], { cwd: app.folder, env: userEnvironment() });
  onTestFinished(() => void vite.kill());
  let output = "";
  for (const stream of [vite.stdout, vite.stderr]) stream.on("data", (chunk) => (output += chunk));
  await eventually(() => output).toMatch(/running at \S+\n/);

  async function edit(name: string, from: string, to: string): Promise<void> {
    const path = `src/components/${name}`;
    const text = await readFile(join(app.folder, path), "utf8");
    expect(text).toContain(from);
    await app.write({ [path]: text.replace(from, to) });
  }

  const page = await newPage();
  const queries: string[] = [];
  const thrown: string[] = [];
  page.on("request", (request) => request.method() === "POST" && queries.push(request.postDataJSON().query));
  page.on("pageerror", (error) => thrown.push(error.message));
  await page.goto(/running at (\S+)/.exec(output)![1]!);
  const byYear = page.getByRole("button", { name: "Year" });
  await byYear.click();
  await eventually(() => page.locator(".summary").count()).toBe(6);
  const years = (await page.locator(".book-heading p").allTextContents()).map((text) => text.slice(-4));

  await edit("book-summary.tsx", "{summary}</p>", "Edited</p>");
  await shows(page.locator(".summary"), Array(6).fill("Edited"));

  await edit("book-summary.fragment.ts", "summary\n", "summary\n written: year\n");
  await eventually(() => queries.join()).toMatch(/written: ?year/);
  await edit("book-summary.tsx", "Edited", "{useFragment(BookSummaryFragment, book).written}");
  await shows(page.locator(".summary"), years);

  expect(await byYear.getAttribute("aria-pressed")).toBe("true");
  expect(output).not.toMatch(/Could not Fast Refresh|page reload/);
  expect(thrown).toEqual([]);
});
