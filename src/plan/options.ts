import type { CompileOptions } from "../document/augment.ts";
import type { SchemaModule } from "../document/schema-module.ts";
import type { Scalar } from "../document/variables.ts";

/** Where a field that is paged by offset has its arguments and its rows. */
export interface OffsetPaging {
  readonly offset: string;
  readonly limit: string;
  readonly list: string | undefined;
}

/**
 * Changes how one field is stored.
 * @example
 * const fields = {
 *   "Query.book": { identify: ({ id }) => ({ __typename: "Book", id }) },
 *   "Query.books": { keyArgs: ["shelf"], merge: (existing = [], incoming) => [...existing, ...incoming] },
 * } satisfies Record<string, FieldPolicy>;
 */
export interface FieldPolicy {
  /** The arguments that keep values of the field apart. All of them by default; `false` for none. */
  readonly keyArgs?: readonly string[] | false;
  /** Joins an incoming list with the stored one. The items are opaque: move them, but do not look inside. */
  merge?(
    this: void,
    existing: readonly unknown[] | undefined,
    incoming: readonly unknown[],
    context: {
      readonly args: Readonly<Record<string, unknown>>;
      /** True for the response to a `refetch()` or an invalidation. The store always gives it. */
      readonly refetch?: boolean;
    },
  ): readonly unknown[];
  /** Names the object that the field gives for these arguments, so that a cached one answers it. */
  identify?(args: Readonly<Record<string, unknown>>): object | null | undefined;
  /** What a `@client` field reads as until it is written: null by default. For an object, give a ref. */
  readonly initial?: unknown;
  /** Set by `offsetPages`. */
  readonly paging?: OffsetPaging;
}

export interface StoreOptions extends CompileOptions {
  /** The module that `tessera-graphql generate` writes. */
  readonly schema?: SchemaModule;
  /** Key fields by type. `[]` makes a singleton, and `false` never normalizes that type. */
  readonly identity?: Readonly<Record<string, readonly string[] | false>>;
  /** `false` stops a field named `id` or `_id` from identifying its object. */
  readonly defaultIdentity?: boolean;
  /** A field that the server answers on every object with an id unique across types, such as `"__id"`. */
  readonly autoId?: string;
  /** `false` strips `@defer` and `@stream`, for servers that reject them. */
  readonly incremental?: boolean;
  /** Adds type markers and aliased keys only where nothing else will do. It changes the text that is sent. */
  readonly leanText?: boolean;
  /** `false` merges every spread's fields into the result that spreads it. */
  readonly masking?: boolean;
  /** Policies by `"Type.field"`. */
  readonly fields?: Readonly<Record<string, FieldPolicy>>;
  /** Custom scalars by name. Needs `schema`. */
  readonly scalars?: Readonly<Record<string, Scalar>>;
  /** After this many milliseconds data is fetched again on its next use. By default it does not age. */
  readonly maxAge?: number;
  /**
   * How many released queries keep their data (`keep`, 20) and for how many milliseconds (`keepFor`, 5 minutes).
   * `false` collects only when `store.gc()` is called.
   */
  readonly gc?: { readonly keep?: number; readonly keepFor?: number } | false;
}
