/** Bad usage or unreadable input: the run ends with this message, no stack trace, and exit code 2. */
export class InputError extends Error {
  constructor(cause: string, cure: string) {
    super(`${cause} ${cure}`);
  }
}

export function codeOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}

/** Text from files and servers must not drive the terminal. The length stays, so columns do too. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}
