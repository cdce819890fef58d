import type { Path } from "../../incremental/events.ts";
import type { GraphQLFormattedError } from "../../support/errors.ts";
import type { WriteIntent } from "./parts.ts";
import type { ResponseObject } from "./response-object.ts";
import type { ResponseTree } from "./response-tree.ts";
import type { Streams } from "./stream.ts";

/** The response that a piece of data belongs to. */
export interface ResponseState {
  readonly tree: ResponseTree;
  readonly intent: WriteIntent;
  /** Set while later payloads may follow. */
  readonly streams: Streams | undefined;
  /** A null in a deferred field may stand for "later". */
  readonly placeholders: boolean;
  /** An object that was there already has been given a field, which some early part may be waiting for. */
  delivered(object: ResponseObject, alias: string): void;
}

/** One piece of a response: its first data, a part, or some items. */
export interface Piece {
  readonly path: Path;
  readonly errors: readonly GraphQLFormattedError[];
}
