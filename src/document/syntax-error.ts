import { failure } from "../support/errors.ts";
import type { TesseraError } from "../support/errors.ts";

/** How many characters an error quotes on each side of the mistake. */
const CONTEXT = 30;

/** The error for a mistake at `offset` in a document's text. Lines and columns count from 1. */
export function syntaxError(text: string, offset: number, problem: string): TesseraError {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  const column = lines.at(-1)!.length + 1;
  return failure(
    "DOCUMENT",
    `Syntax Error on line ${lines.length}, column ${column}: ${problem}.`,
    process.env.NODE_ENV !== "production" &&
      `Fix the document near "${excerpt(text, offset)}". Values belong in variables: gql interpolates only whole fragments.`,
  );
}

function excerpt(text: string, offset: number): string {
  const near = text.slice(Math.max(0, offset - CONTEXT), offset + CONTEXT);
  return near.replace(/\s+/g, " ").trim();
}
