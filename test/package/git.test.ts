import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { transform } from "esbuild";
import { expect, it, onTestFinished } from "vitest";
import { appFile, example, startServer } from "./example.ts";
import { copySources, install, oldestNode } from "./support.ts";

it("builds from a git URL on the oldest Node, and runs the README's example", async () => {
  // The tarball is left out, so only the git install can provide the package.
  const app = await install({}, { dependencies: { react: "19", "react-dom": "19", jsdom: "26" } });
  onTestFinished(() => app.remove());
  const repository = join(app.folder, "tessera");
  await copySources(repository);
  const author = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const step of [["init"], ["add", "."], ["commit", "-m", "Sources"]])
    await app.run("git", ["-C", repository, ...author, ...step]);

  const node = await oldestNode();
  const env = { PATH: `${dirname(node)}${delimiter}${process.env.PATH}`, npm_config_prefer_offline: "true" };
  await app.run("npm", ["install", "--no-audit", "--no-fund", `git+${pathToFileURL(repository).href}`], env);

  const { code } = await transform(example(), { loader: "tsx", jsx: "automatic", format: "esm" });
  await app.write({ "page.cjs": appFile("page.cjs"), "example.mjs": code });
  const { url, stop } = await startServer();
  onTestFinished(stop);
  const page = JSON.parse(await app.run(node, ["page.cjs", join(app.folder, "example.mjs"), url, "stream"]));
  expect(page.before).not.toMatch(/Witty|Tender/);
  expect(page.after).toMatch(/Emma.*Witty.*Persuasion.*Tender/);
});
