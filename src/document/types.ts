/** A `DocumentNode` from any parser, a document from gql.tada or GraphQL Code Generator, or a string. */
export type AnyDocument = string | { readonly definitions: readonly object[] } | StringDocument;

/** GraphQL Code Generator's string mode gives `String` objects. */
type StringDocument = Pick<string, "charAt" | "toString">;

/** How gql.tada, GraphQL Code Generator and `gql` all attach types to a document. */
export interface Typed<Data, Variables> {
  __apiType?: (variables: Variables) => Data;
}

type Unknown = Record<string, unknown>;
type Empty<T> = [T] extends [never] ? true : false;
/** A property of each member of a union that has it. */
type Prop<T, Key> = T extends unknown ? NonNullable<T[keyof T & Key]> : never;
type AllKeys<T> = T extends unknown ? keyof T : never;
type Intersect<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

/** A document's data as its generator typed it. */
export type DataOf<Doc> = "__apiType" extends keyof Doc
  ? Doc extends Typed<infer Data, never>
    ? Data
    : Unknown
  : Unknown;

export type VariablesOf<Doc> = "__apiType" extends keyof Doc
  ? Doc extends Typed<unknown, infer Variables>
    ? Variables
    : Unknown
  : Unknown;

/** A document's data as results have it. */
export type ResultOf<Doc> = SpreadsApplied<DataOf<Doc>>;

/** `variables` is required exactly when some variable is. */
export type VariablesOption<Doc> =
  object extends VariablesOf<Doc>
    ? { readonly variables?: VariablesOf<Doc> }
    : { readonly variables: VariablesOf<Doc> };

/** The options argument of a call, which may be left out unless some variable is required. */
export type VariablesArgument<Doc, Options> =
  object extends VariablesOf<Doc>
    ? [options?: Options & VariablesOption<Doc>]
    : [options: Options & VariablesOption<Doc>];

/** Data that a program writes. It may add `__typename` and the fields of masked fragments. */
export type Written<Data> = Data extends readonly (infer Item)[]
  ? readonly Written<Item>[]
  : Data extends Unknown
    ? {
        readonly [Key in keyof Data as Key extends symbol | ` $${string}` ? never : Key]: Written<Data[Key]>;
      } & Unknown
    : Data;

// Both generators type a deferred spread as one that may be absent. Its ref is there at once, so it is made plain.
type SameType<All, One> = All extends unknown
  ? [Prop<All, "__typename">] extends [Prop<One, "__typename">]
    ? All
    : never
  : never;
type Arrived<Fragment> = Fragment extends unknown
  ? Empty<Prop<Fragment, Exclude<keyof Fragment, " $fragmentName" | "__typename">>> extends true
    ? never
    : Fragment
  : never;
type AllArrived<Refs> = { [Name in keyof Refs]: Arrived<Refs[Name]> };
type SpreadsApplied<T, All = T> = T extends readonly (infer Item)[]
  ? SpreadsApplied<Item>[]
  : T extends Unknown
    ? {
        [Key in keyof T]: Key extends " $fragmentRefs"
          ? AllArrived<T[Key]>
          : Key extends symbol
            ? T[Key]
            : SpreadsApplied<T[Key]>;
      } & {
        [Key in AllKeys<SameType<All, T>> & symbol]: Intersect<Prop<SameType<All, T>, Key>>;
      }
    : T;

// gql.tada keeps a fragment's name and a ref's spreads under symbols; GraphQL Code Generator, under these strings.
type FragmentName<Doc> = Prop<Prop<Doc, symbol>, "fragment"> | Prop<DataOf<Doc>, " $fragmentName">;
type TadaMasked<Doc> = Prop<Prop<Doc, symbol>, "masked">;
type Spreading<Ref, Doc> = Ref extends unknown
  ? Empty<FragmentName<Doc> & AllKeys<Prop<Ref, symbol | " $fragmentRefs">>> extends true
    ? never
    : Ref
  : never;
type Lacking<Ref, Doc> = Ref extends unknown
  ? Empty<Spreading<Ref, Doc>> extends true
    ? Ref
    : never
  : never;
type Accepts<Ref, Doc> =
  Empty<FragmentName<Doc>> extends true
    ? true
    : true extends TadaMasked<Doc>
      ? Empty<Spreading<Ref, Doc>> extends true
        ? Empty<Ref>
        : Empty<Exclude<Prop<Lacking<Ref, Doc>, "__typename">, Prop<Spreading<Ref, Doc>, "__typename">>>
      : Empty<Exclude<Lacking<Ref, Doc>, false extends TadaMasked<Doc> ? DataOf<Doc> : never>>;
type ItemOf<Ref> = NonNullable<Ref extends readonly (infer Item)[] ? Item : Ref>;

/** A ref, list of refs or null; a compile error unless it spreads the fragment. */
export type Checked<Ref, Doc> = Ref &
  (Accepts<ItemOf<Ref>, Doc> extends true ? unknown : { missingSpread: FragmentName<Doc> });

/** A fragment's data in the form that the ref has: one, a list, or null. */
export type ReadThrough<Ref, Data> = Ref extends null | undefined
  ? Ref
  : Ref extends readonly (infer Item)[]
    ? ReadThrough<Item, Data>[]
    : Data;

/** The members of a union that spread the fragment. */
export type WithSpread<Value, Doc> =
  Empty<Spreading<Value, Doc>> extends true ? Value : Spreading<Value, Doc>;

type Named<Value, Name> = Value extends unknown
  ? Name extends Prop<Value, "__typename">
    ? Value
    : never
  : never;

/** The members of a union that have this `__typename`; all of them when the name is an interface's. */
export type OfType<Value, Name> = Empty<Named<Value, Name>> extends true ? Value : Named<Value, Name>;
