import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createApi } from "./api/api.js";

const api = createServer(createApi()).listen(0, "127.0.0.1");
await once(api, "listening");

const env = {
  PORT: "3000",
  ...process.env,
  HOST: "127.0.0.1",
  VITE_GRAPHQL_URL: `http://127.0.0.1:${api.address().port}/graphql`,
};

let running;
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => running?.kill(signal));

async function run(tool, ...args) {
  const bin = `node_modules/@react-router/${tool}/bin.js`;
  running = spawn(process.execPath, [bin, ...args], { cwd: import.meta.dirname, env, stdio: "inherit" });
  const [code] = await once(running, "exit");
  if (code !== 0 || running.killed) process.exit(code ?? 1);
}

if (process.argv.includes("--dev")) await run("dev", "dev", "--host", env.HOST, "--port", env.PORT);
else {
  await run("dev", "build");
  await run("serve", "build/server/index.js");
}
process.exit();
