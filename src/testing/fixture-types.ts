import type { GraphQLSchema } from "graphql";
import type { Client } from "../client/types.ts";
import type { AnyDocument, DataOf } from "../document/types.ts";

/**
 * The options of `fixture`.
 * @example fixture(BookRow, { title: "Emma" }, { deferred: { Reviews: "pending" } })
 */
export interface FixtureOptions {
  /** The variables that the fragment uses in arguments and directives. */
  readonly variables?: Readonly<Record<string, unknown>>;
  /**
   * The state of deferred parts, by fragment name or `@defer` label; the fixture's own fragment may be named too.
   * A promise gives that part's data, or nothing to release the data that the fixture already has.
   */
  readonly deferred?: Readonly<Record<string, "pending" | Error | PromiseLike<object | void> | undefined>>;
  /** Writes the fixture into this client, so that its mutations reach it. By default that is the client of the `withTessera` story being rendered, or else a store of its own. */
  readonly client?: Client;
  /** Key fields by type, as in `createClient`, for a fixture without a `client`. */
  readonly identity?: Readonly<Record<string, readonly string[] | false>>;
  /** Generates the fields that the data leaves out, and checks the types of the others. */
  readonly schema?: GraphQLSchema;
  /** Another seed gives other generated values. */
  readonly seed?: number | string;
  /** For types only: gql.tada fragments that are spread, at any depth, whose fields its types do not carry. */
  readonly fragments?: readonly AnyDocument[];
}

type Unknown = Record<string, unknown>;
type Prop<T, Key> = T extends unknown ? NonNullable<T[keyof T & Key]> : never;
type IsNever<T> = [T] extends [never] ? true : false;
type TadaName<Doc> = Prop<Prop<Doc, symbol>, "fragment">;
type NameOf<Doc> = TadaName<Doc> | Prop<DataOf<Doc>, " $fragmentName">;

/** All the values of an object at once. Each is boxed, so that a union among them stays one. */
type AllOf<Values> = { [Name in keyof Values]-?: (value: Values[Name]) => void }[keyof Values] extends (
  all: infer All,
) => void
  ? All
  : unknown;

type Listed<Name, Fragments> = Fragments extends unknown
  ? TadaName<Fragments> extends Name
    ? DataOf<Fragments>
    : never
  : never;

/** The data of each fragment that an object spreads. GraphQL Code Generator has it in place; gql.tada has a name. */
type SpreadsOf<T, Fragments> = " $fragmentRefs" extends keyof T
  ? Prop<T, " $fragmentRefs">
  : IsNever<keyof T & symbol> extends true
    ? {}
    : {
        [Name in keyof Prop<T, symbol>]: IsNever<Listed<Name, Fragments>> extends true
          ? Unknown
          : Listed<Name, Fragments>;
      };

type FieldKey<Key> = Key extends symbol | ` $${string}` | "__typename" ? never : Key;

type Fields<T, Fragments, Loose> = Loose extends true
  ? { readonly [Key in keyof T as FieldKey<Key>]?: Unmasked<T[Key], Fragments, Loose> }
  : { readonly [Key in keyof T as FieldKey<Key>]: Unmasked<T[Key], Fragments, Loose> };

/** The client selects a connection's `pageInfo` by itself, so the data may have it though the type does not. */
type Paging<T> =
  IsNever<keyof T & ("edges" | "nodes")> extends true
    ? unknown
    : {
        readonly pageInfo?: {
          readonly __typename?: string;
          readonly hasNextPage?: boolean;
          readonly hasPreviousPage?: boolean;
          readonly startCursor?: string | null;
          readonly endCursor?: string | null;
        };
      };

type EachUnmasked<Spreads, Fragments, Loose> = {
  [Name in keyof Spreads]: Unmasked<Spreads[Name], Fragments, Loose>;
};

type Unmasked<T, Fragments, Loose> = T extends readonly (infer Item)[]
  ? readonly Unmasked<Item, Fragments, Loose>[]
  : T extends Unknown
    ? string extends keyof T
      ? T
      : Fields<T, Fragments, Loose> &
          Paging<T> & {
            readonly __typename?: "__typename" extends keyof T ? T["__typename"] : string;
          } & AllOf<EachUnmasked<SpreadsOf<T, Fragments>, Fragments, Loose>>
    : T;

type IsLoose<Doc, Options> = Options extends { readonly schema: object }
  ? true
  : IsNever<NameOf<Doc> & keyof Prop<Options, "deferred">> extends true
    ? false
    : IsNever<Prop<Options, "deferred">> extends true
      ? false
      : true;

type Id = string | number;

/** The key fields that the object may have beside those that the fragment selects. */
type Keys<Options> = {
  readonly id?: Id | null;
  readonly _id?: Id | null;
  readonly __id?: Id | null;
} & (IsNever<Prop<Options, "identity">> extends true ? unknown : Unknown);

/**
 * The plain data of a fragment and all that it spreads. With `schema` among the options, every field is optional.
 * @example const emma: FixtureData<typeof BookRow> = { title: "Emma", reviews: [] };
 */
export type FixtureData<Doc, Options = {}> =
  IsNever<NameOf<Doc>> extends true
    ? object
    : Unmasked<DataOf<Doc>, Prop<Prop<Options, "fragments">, number>, IsLoose<Doc, Options>> & Keys<Options>;

// Only gql.tada can name the symbol of its refs. This is not looked at unless a document comes from it.
// prettier-ignore
/** @ts-ignore */
type TadaRef<Doc> = import("gql.tada").FragmentOf<Doc>;

/**
 * What `fixture` returns: it fits a prop typed with gql.tada's `FragmentOf` or GraphQL Code Generator's `FragmentType`.
 * @example const books: FixtureRef<typeof BookRow>[] = titles.map((title) => fixture(BookRow, { title }));
 */
export type FixtureRef<Doc> =
  IsNever<TadaName<Doc>> extends false
    ? TadaRef<Doc>
    : IsNever<NameOf<Doc>> extends false
      ? { " $fragmentRefs"?: { [Name in NameOf<Doc> & string]: DataOf<Doc> } }
      : { readonly __typename: string };
