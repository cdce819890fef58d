import { createRequire } from "node:module";
import { messageOf } from "../support/errors.ts";
import { parseArguments, usage } from "./arguments.ts";
import { codeOf, InputError, printable } from "./input-error.ts";

/** `graphql` is an optional peer, so nothing that imports it may load before this. */
async function loadCommands(): Promise<typeof import("./commands.ts")> {
  try {
    await import("graphql");
  } catch (error) {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError('The CLI needs the "graphql" package.', "Run: npm install --save-dev graphql");
  }
  return import("./commands.ts");
}

/** Runs the CLI and returns its exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  try {
    const request = parseArguments(argv);
    if (request === "help") {
      process.stdout.write(usage);
    } else if (request === "version") {
      const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
      process.stdout.write(`${version}\n`);
    } else {
      return await (await loadCommands()).run(request);
    }
    return 0;
  } catch (error) {
    const message =
      error instanceof InputError
        ? error.message
        : `Unexpected failure: ${messageOf(error)}. Please report it with the input that causes it.`;
    process.stderr.write(`tessera-graphql: ${printable(message)}\n`);
    return 2;
  }
}
