import { cp, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { install, root, tarball } from "../../package/support.ts";
import { startApi } from "./api.ts";

/** The example with the lab's routes added, installed from the packed package, and the API that it talks to. */
export async function installExample() {
  const example = join(root, "examples/next");
  const manifest = JSON.parse(await readFile(join(example, "package.json"), "utf8"));
  const { dependencies, devDependencies } = manifest;
  const app = await install({ ...dependencies, ...devDependencies, "tessera-graphql": `file:${tarball()}` });
  const filter = (path: string) => !/^(node_modules|\.next|package\.json)$/.test(basename(path));
  await cp(example, app.folder, { recursive: true, filter });
  await cp(join(import.meta.dirname, "lab"), app.folder, { recursive: true });
  const api = await startApi();
  return {
    api,
    async build(cacheComponents: boolean) {
      const env = {
        NEXT_TELEMETRY_DISABLED: "1",
        NEXT_PUBLIC_GRAPHQL_URL: api.url,
        CACHE_COMPONENTS: String(cacheComponents),
      };
      await app.run(process.execPath, ["node_modules/next/dist/bin/next", "build"], env);
      return { folder: app.folder, env };
    },
  };
}
