import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf } from "../support/errors.ts";
import { InputError } from "./input-error.ts";
import { decode, readBytes } from "./read-text.ts";

export interface Output {
  /** As the user wrote it. */
  readonly path: string;
  readonly text: string;
  /** What an earlier release wrote from the same input. */
  readonly olderText?: string | undefined;
}

/** Where a path leads, so that writing through a symbolic link keeps the link. */
export function targetOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

/** Line ends do not count: Git may have changed them. */
export function isCurrent({ path, text }: Output): boolean {
  return existsSync(path) && statSync(path).isFile() && decode(readBytes(path)) === text;
}

/** Writes every file beside its target before it replaces any, so that a failure leaves the old ones whole. */
export function writeOutputs(outputs: readonly Output[]): void {
  const drafts = new Map<Output, string>();
  const attempt = ({ path }: Output, action: (target: string) => void): void => {
    try {
      action(targetOf(path));
    } catch (error) {
      for (const draft of drafts.values()) if (existsSync(draft)) rmSync(draft);
      throw new InputError(
        `Cannot write "${path}": ${messageOf(error)}.`,
        "Check the path and its permissions.",
      );
    }
  };

  for (const output of outputs) {
    attempt(output, (target) => {
      const existing = statSync(target, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) throw new Error("it is not a file");
      const draft = `${target}.${process.pid}.tmp`;
      mkdirSync(dirname(target), { recursive: true });
      drafts.set(output, draft);
      writeFileSync(draft, output.text, { mode: existing?.mode });
    });
  }
  for (const [output, draft] of drafts) attempt(output, (target) => renameSync(draft, target));
}
