import type { ErrorDetails } from "../support/errors.ts";
import type { Payload } from "./types.ts";

/**
 * The HTTP response that brought a payload with errors, for the wrappers that judge it.
 * It is kept beside the payload, which stays the server's JSON, and so passes through an app's own wrappers.
 */
export const responseDetails: WeakMap<Payload, ErrorDetails> = new WeakMap();
