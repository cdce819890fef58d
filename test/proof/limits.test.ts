import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { INPUTS } from "./limit-inputs.ts";

/** The caps only stop a runaway: an input that is handled well needs a small part of each. */
async function runCapped(name: string) {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--max-old-space-size=128", join(import.meta.dirname, "limit-inputs.ts"), name],
    { timeout: 20_000, killSignal: "SIGKILL" },
  );
  return JSON.parse(stdout);
}

it.each(Object.keys(INPUTS.LIMIT))("refuses %s, names the limit and stores nothing", async (name) => {
  expect(await runCapped(name)).toEqual({
    outcome: "LIMIT",
    message: expect.stringMatching(/limit of \d+/),
    untouched: true,
  });
});

it.each(Object.keys(INPUTS.PROTOCOL))("refuses %s as malformed, and stores nothing", async (name) => {
  expect(await runCapped(name)).toEqual({
    outcome: "PROTOCOL",
    message: expect.any(String),
    untouched: true,
  });
});

it.each(Object.keys(INPUTS.accepted))("accepts %s", async (name) => {
  expect(await runCapped(name)).toEqual({ outcome: "accepted" });
});
