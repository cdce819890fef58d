import { isDeepStrictEqual } from "node:util";

const show = (value: unknown) =>
  value instanceof Error ? (value.stack ?? "").split("\n", 4).join("\n") : JSON.stringify(value);

/** A broken promise. `kind` groups failures, and stays the same while a case shrinks. */
export class Mismatch extends Error {
  readonly kind: string;

  constructor(kind: string, expected: unknown, actual: unknown) {
    super(`expected ${show(expected)}\nactual   ${show(actual)}`);
    this.kind = kind;
  }
}

export function same(kind: string, expected: unknown, actual: unknown): void {
  if (!isDeepStrictEqual(actual, expected)) throw new Mismatch(kind, expected, actual);
}

export const summary = (errors: readonly any[]) =>
  [...new Set(errors.map(({ message, path }) => JSON.stringify([message, path])))].sort();
