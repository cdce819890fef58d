import { parse } from "@0no-co/graphql.web";
import type { DocumentNode } from "@0no-co/graphql.web";
import { failure, messageOf } from "../support/errors.ts";
import { checkDepth, isList } from "../support/json.ts";
import type { AnyDocument, TypedDocument } from "./types.ts";

/** The syntax tree of a document in any of its forms. */
export function syntaxOf(document: AnyDocument): DocumentNode {
  if (isList((document as Partial<DocumentNode> | undefined)?.definitions)) return document as DocumentNode;
  if (typeof document !== "string" && !(document instanceof String)) {
    throw failure(
      "DOCUMENT",
      `Expected a GraphQL document, but got ${typeof document}.`,
      process.env.NODE_ENV !== "production" &&
        "Pass the result of `gql`, a DocumentNode or a string. An undefined one often comes from an import cycle.",
    );
  }
  const text = String(document);
  try {
    return parse(text, { noLocation: true });
  } catch (cause) {
    // Anything but the parser's own error is the call stack running out.
    if ((cause as Error).name !== "GraphQLError") checkDepth(Infinity, "The document");
    throw failure(
      "DOCUMENT",
      `${messageOf(cause)}.`,
      process.env.NODE_ENV !== "production" && locate(text, messageOf(cause)),
      { cause },
    );
  }
}

function locate(text: string, message: string): string {
  const offset = Number(/ at (\d+)/.exec(message)?.[1] ?? 0);
  const near = text.slice(Math.max(0, offset - 30), offset + 30).replace(/\s+/g, " ");
  const line = text.slice(0, offset).split("\n").length;
  return `Fix the document on line ${line}, near "${near.trim()}". Values belong in variables: gql interpolates only whole fragments.`;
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
  const own = typeof text === "string" ? text : text.join("\n");
  const parts = own.trim() || !fragments.length ? [own, ...fragments] : fragments;
  const definitions = new Set(parts.flatMap((part) => syntaxOf(part).definitions));
  return { kind: "Document", definitions: [...definitions] } as DocumentNode;
}
