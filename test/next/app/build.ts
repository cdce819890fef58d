import { cp, glob, readFile, rename, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { install, root, tarball } from "../../package/support.ts";
import { startApi } from "./api.ts";

/** The example with the lab's routes added, installed from the packed package, and the API that it talks to. */
export async function installExample(versions: Record<string, string> = {}) {
  const example = join(root, "examples/next");
  const manifest = JSON.parse(await readFile(join(example, "package.json"), "utf8"));
  const { dependencies, devDependencies } = manifest;
  const app = await install({
    ...dependencies,
    ...devDependencies,
    ...versions,
    "tessera-graphql": `file:${tarball()}`,
  });
  const add = (from: string, to = "") =>
    cp(from, join(app.folder, to), {
      recursive: true,
      filter: (path) => !/^(node_modules|\.next|package\.json)$/.test(basename(path)),
    });
  await add(example);
  // In a route group, the example leaves room for the lab's own root layouts.
  await rename(join(app.folder, "app"), join(app.folder, "routes"));
  for await (const file of glob(join(app.folder, "routes/**/*.tsx"))) {
    await writeFile(file, (await readFile(file, "utf8")).replaceAll('from "../', 'from "../../'));
  }
  await add(join(import.meta.dirname, "lab"));
  await rename(join(app.folder, "routes"), join(app.folder, "app/(example)"));
  const api = await startApi();
  const settings = (cacheComponents: boolean) => ({
    folder: app.folder,
    env: {
      NEXT_TELEMETRY_DISABLED: "1",
      NEXT_PUBLIC_GRAPHQL_URL: api.url,
      CACHE_COMPONENTS: String(cacheComponents),
    },
  });
  return {
    api,
    settings,
    async build(cacheComponents: boolean) {
      api.reset();
      if (cacheComponents) await add(join(import.meta.dirname, "lab-cached"));
      await app.run(
        process.execPath,
        ["node_modules/next/dist/bin/next", "build"],
        settings(cacheComponents).env,
      );
      return settings(cacheComponents);
    },
  };
}
