import type { Path } from "../../incremental/events.ts";
import type { PreloadHandle, QueryName } from "../wire.ts";

/** One field on the way from a query's root to a shared object. */
export interface WayStep {
  readonly alias: string;
  /** Of the object that it leads to. */
  readonly typename: string;
  /** The object's position, if the field is a list. Nested lists count as one. */
  readonly index?: number;
}

/**
 * Two queries describe a shared object. `home` is the query that brought it, cut down to the way there; the browser
 * sends that when it must fetch again. `query` is never sent: it leaves out the way as far as `start`, so that its
 * response needs nothing of the objects above, and writes none of their lists.
 */
export interface Cut {
  readonly query: QueryName;
  readonly home: QueryName;
  /** `home` is nothing that a server could answer, as for a mutation's result. */
  readonly offline: boolean;
  readonly way: readonly WayStep[];
  /** How many steps lead to the nearest object with an identity, which may be the root. */
  readonly anchor: number;
  /** How many lead to the top of `query`: to the anchor, or to an id-less row of a list below it. */
  readonly start: number;
}

/** One object of a result, as a response of its own. Its chain has the payloads after the first. */
export interface Share extends PreloadHandle, Cut {
  readonly first: string;
}

/** The response keys under which a share's `query` has its top object, and the anchor if that is another. */
export const TOP = "shared";
export const ANCHOR = "anchor";

/** The property by which a copy leads to its share. No GraphQL field can have this name. */
export const MARKER = "__tessera";

export interface Marker {
  readonly share: Share;
  /** From the shared object to this one. */
  readonly path: Path;
}

export function markerOf(value: unknown): Marker | undefined {
  return (value as { [MARKER]?: Marker } | null | undefined)?.[MARKER];
}
