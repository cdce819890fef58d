import type { GraphQLFormattedError } from "../support/errors.ts";

/** Response keys and list positions, from the root of a response. */
export type Path = readonly (string | number)[];

interface WithErrors {
  readonly errors: readonly GraphQLFormattedError[];
}

/** The first payload's data. */
export interface DataEvent extends WithErrors {
  readonly kind: "data";
  readonly data: unknown;
  /** More events follow before the end. */
  readonly open: boolean;
  /** The server announces no parts, so a null in a deferred field may only mean "later". */
  readonly placeholders: boolean;
}

/**
 * Data for the place at `path`. Usually that is an object, and no data beside errors means that its part failed.
 * graphql-ruby, and servers from before 2022, also name one field or one list position.
 */
export interface PartEvent extends WithErrors {
  readonly kind: "part";
  readonly path: Path;
  readonly label: unknown;
  readonly data: unknown;
  /** It came as a payload of its own, the only form in which a path may name a field. */
  readonly flat: boolean;
}

/** Items for the list at `path`: at `index`, or else at its end. */
export interface ItemsEvent extends WithErrors {
  readonly kind: "items";
  readonly path: Path;
  readonly index: number | undefined;
  readonly items: readonly unknown[];
}

/** The part or stream at `path` has ended. With errors, it was given up. */
export interface CompletedEvent extends WithErrors {
  readonly kind: "completed";
  readonly path: Path;
  readonly label: unknown;
}

/** Errors that came with no data. */
export interface ErrorsEvent extends WithErrors {
  readonly kind: "errors";
}

/** What a payload says, in any format. */
export type ResponseEvent =
  | DataEvent
  | PartEvent
  | ItemsEvent
  | CompletedEvent
  | ErrorsEvent
  | { readonly kind: "end" };
