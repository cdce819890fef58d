import { failure } from "../support/errors.ts";
import { isList } from "../support/json.ts";
import { noteNames } from "./known-names.ts";
import { parseDocument } from "./parser.ts";
import type { DocumentNode } from "./syntax.ts";
import type { AnyDocument, TypedDocument } from "./types.ts";

/** The syntax tree of a document in any of its forms. */
export function syntaxOf(document: AnyDocument): DocumentNode {
  // A Server Component gets a stand-in for each export of a client module, which throws when it is looked into.
  if (typeof document === "function" && "$$id" in document) {
    throw failure(
      "DOCUMENT",
      'This document comes from a "use client" file, which a Server Component cannot read. Define it in a file without that directive.',
    );
  }
  if (isList((document as Partial<DocumentNode> | undefined)?.definitions)) return document as DocumentNode;
  if (typeof document === "string" || document instanceof String) return parseDocument(String(document));
  throw failure(
    "DOCUMENT",
    `Expected a GraphQL document, but got ${typeof document}.`,
    process.env.NODE_ENV !== "production" &&
      "Pass the result of `gql`, a DocumentNode or a string. An undefined one often comes from an import cycle.",
  );
}

/**
 * Writes a document. Interpolate the fragments that it spreads; repeats are dropped.
 * An interpolated string is parsed apart, so it can never alter the text around it.
 * The type arguments give the data and variables; gql.tada and GraphQL Code Generator infer them.
 * @example
 * const Title = gql`fragment Title on Book { title }`;
 * const Shelf = gql`query Shelf { books { id ...Title } } ${Title}`;
 */
export function gql<Data = Record<string, unknown>, Variables = Record<string, unknown>>(
  text: readonly string[] | string,
  ...fragments: readonly AnyDocument[]
): TypedDocument<Data, Variables> {
  const own = typeof text === "string" ? text : templateText(text);
  const parts = own.trim() || !fragments.length ? [own, ...fragments] : fragments;
  const definitions = new Set(parts.flatMap((part) => syntaxOf(part).definitions));
  if (process.env.NODE_ENV !== "production") noteNames(definitions);
  return { kind: "Document", definitions: [...definitions] } as TypedDocument<Data, Variables>;
}

/** A template's text, with a line break in the place of each interpolation. */
function templateText(
  pieces: readonly (string | undefined)[] & { readonly raw?: readonly string[] },
): string {
  // JavaScript gives undefined for a piece with a malformed escape. Its raw text lets the parser say where that is.
  return pieces.map((piece, index) => piece ?? pieces.raw?.[index]).join("\n");
}
