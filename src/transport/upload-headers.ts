import { failure, type TesseraError } from "../support/errors.ts";
import { responseIn } from "./response-errors.ts";

/**
 * A page on any site can post a form, so servers take an upload only with a header that a form cannot have.
 * These are the ones of Apollo Server, Hot Chocolate and GraphQL Yoga's CSRF plugin.
 */
const PROOFS = { "apollo-require-preflight": "true", "graphql-preflight": "1", "x-graphql-yoga-csrf": "1" };

function crossesOrigins(url: string): boolean {
  // Only pages and their workers have an origin, and only they are held to CORS.
  const { origin, document, location } = globalThis as Partial<
    Pick<Window, "origin" | "document" | "location">
  >;
  return !!origin && new URL(url, document?.baseURI ?? location?.href).origin !== origin;
}

/** None from a page to another origin: there a header that the server's CORS rules lack would block the upload. */
export function uploadHeaders(url: string): Record<string, string> {
  return crossesOrigins(url) ? {} : PROOFS;
}

/** For development: gives the cure where a server has refused an upload for want of such a header. */
export function explainUploadFailure(error: TesseraError): TesseraError {
  const refusal = error.errors?.find(({ message, path }) => !path && /csrf|preflight/i.test(message));
  if (!refusal) return error;
  return failure(
    error.code,
    refusal.message,
    "(Add the header that this server wants for uploads to `headers`, and allow it in the server's CORS rules: `apollo-require-preflight` for Apollo Server, `graphql-preflight` for Hot Chocolate, `x-graphql-yoga-csrf` for GraphQL Yoga.)",
    responseIn(error),
  );
}
