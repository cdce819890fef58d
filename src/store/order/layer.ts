import type { StoreRecord } from "../records/record.ts";
import type { FieldSet } from "./write-order.ts";

/** What one run of a layer touched, which collection must spare. */
export interface Footprint {
  readonly read: FieldSet;
  readonly written: FieldSet;
  /** The values that its writes have covered. */
  readonly covered: unknown[];
}

/** An optimistic change. It is written into the records themselves, and lifted off around every other write. */
export class Layer {
  /** Its mutation, whose place in the write order it shares. */
  readonly mutation: { readonly sentAt: number };
  readonly madeAt: number;
  readonly apply: () => void;
  /** What `apply` threw. The layer then shows nothing, until it runs without throwing. */
  thrown: { readonly error: unknown } | undefined;
  undo: (() => void)[] = [];
  footprint: Footprint = { read: new Map(), written: new Map(), covered: [] };
  /** By owner and name, the records that it has made outside the tables, so that running it again changes no ref. */
  readonly created = new Map<StoreRecord, Map<string, StoreRecord>>();

  constructor(mutation: Layer["mutation"], apply: () => void) {
    this.mutation = mutation;
    this.madeAt = mutation.sentAt;
    this.apply = apply;
  }
}
