import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { createApi } from "./api/api.js";

const api = createServer(createApi()).listen(0, "127.0.0.1");
await once(api, "listening");

const env = {
  ...process.env,
  NEXT_TELEMETRY_DISABLED: "1",
  NEXT_PUBLIC_GRAPHQL_URL: `http://127.0.0.1:${api.address().port}/graphql`,
};
const bin = createRequire(import.meta.url).resolve("next/dist/bin/next");

let running;
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => running?.kill(signal));

async function next(...args) {
  running = spawn(process.execPath, [bin, ...args], { cwd: import.meta.dirname, env, stdio: "inherit" });
  const [code] = await once(running, "exit");
  if (code !== 0 || running.killed) process.exit(code ?? 1);
}

// Next takes its port from PORT, or else 3000.
if (process.argv.includes("--dev")) await next("dev", "--hostname", "127.0.0.1");
else {
  await next("build");
  await next("start", "--hostname", "127.0.0.1");
}
process.exit();
