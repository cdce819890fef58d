/**
 * A `DocumentNode` from any parser, a document from gql.tada or GraphQL Code Generator, or a string.
 * @example const load = <Doc extends AnyDocument>(query: Doc, variables: VariablesOf<Doc>) => client.query(query, { variables });
 */
export type AnyDocument = string | { readonly definitions: readonly object[] } | StringDocument;

/** GraphQL Code Generator's string mode gives `String` objects. */
type StringDocument = Pick<string, "charAt" | "toString">;

/** How gql.tada, GraphQL Code Generator and `gql` all attach types to a document. */
export interface Typed<Data, Variables> {
  __apiType?: (variables: Variables) => Data;
}

// Only a comment of this form reaches the declarations, where it is needed.
/** @ts-ignore `graphql` is an optional peer. */
type GraphQLDocument = import("graphql").DocumentNode;

// Where `graphql` is not installed, its type is `any`, which would erase the types beside it.
type Syntax = [unknown] extends [GraphQLDocument]
  ? { readonly kind: "Document"; readonly definitions: readonly object[] }
  : GraphQLDocument & { readonly tokenCount?: number | undefined };

/**
 * What `gql` gives: a `DocumentNode` that carries the types of its data and variables.
 * @example const Title: TypedDocument<{ title: string }> = gql`fragment Title on Book { title }`;
 */
export type TypedDocument<Data = Unknown, Variables = Unknown> = Syntax & Typed<Data, Variables>;

/** `NoInfer`, which TypeScript has only from 5.4. */
export type NotInferred<T> = [T][T extends unknown ? 0 : never];

type Unknown = Record<string, unknown>;
type Primitive = string | number | boolean | bigint | null | undefined;
type Flat<T> = { [Key in keyof T]: T[Key] } & {};
type IsAny<T> = 0 extends 1 & T ? true : false;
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

/**
 * A document's variables.
 * @example const variables: VariablesOf<typeof Shelf> = { id: "1" };
 */
export type VariablesOf<Doc> = "__apiType" extends keyof Doc
  ? Doc extends Typed<unknown, infer Variables>
    ? Variables
    : Unknown
  : Unknown;

/**
 * A document's data as results have it: unlike in the generator's own type, a deferred spread is a ref at once.
 * @example type Book = ResultOf<typeof Shelf>["books"][number];
 */
export type ResultOf<Doc> = Applied<DataOf<Doc>>;

// `Unknown` refuses a value that an interface types, so untyped variables may be any object.
type Untyped<Variables> = string extends keyof Variables
  ? unknown extends Variables[keyof Variables]
    ? object
    : never
  : never;
type Given<Doc> = { readonly variables: VariablesOf<Doc> | Untyped<VariablesOf<Doc>> };
// The form with variables stays outside this condition, so that it also holds where the types are still generic.
type IfNoneRequired<Doc, Then> = {} extends VariablesOf<Doc> ? Then : never;

/** `variables` is required exactly when some variable is. */
export type VariablesOption<Doc> = Given<Doc> | IfNoneRequired<Doc, Partial<Given<Doc>>>;

/** The options argument of a call, which may be left out unless some variable is required. */
export type VariablesArgument<Doc, Options> =
  | [options: Options & Given<Doc>]
  | IfNoneRequired<Doc, [options?: Options & Partial<Given<Doc>>]>;

/** Stands for the document once these variables have been given. */
export type WithDefaults<Doc, Names extends PropertyKey> = Typed<
  unknown,
  Flat<Omit<VariablesOf<Doc>, Names> & Partial<VariablesOf<Doc>>>
>;

// gql.tada keeps a fragment's name and a ref's spreads under symbols; GraphQL Code Generator, under these strings.
type SpreadsKey = symbol | " $fragmentRefs";
type HiddenKey = SpreadsKey | " $fragmentName";
type Typename<T> = Prop<T, "__typename">;

/** A value that one writes, of a field whose type is `T`. JSON, tuples, dates and the like are scalars. */
type Input<T, Form> = string extends AllKeys<T> ? T : InputMember<T, Form>;
type InputMember<T, Form> = T extends Primitive
  ? T
  : T extends readonly (infer Item)[]
    ? number extends T["length"]
      ? readonly Input<Item, Form>[]
      : T
    : T extends Unknown
      ? InputObject<T, Form>
      : T extends object
        ? Empty<Extract<T[keyof T], Function>> extends true
          ? InputObject<T, Form>
          : T
        : T;
type InputFields<T, Form> = {
  readonly [Key in keyof T as Exclude<Key, HiddenKey>]: Input<T[Key], Form>;
} & { readonly __typename?: string };
/**
 * The key fields that an optimistic object may have although the mutation does not select them.
 * @example declare module "tessera-graphql/core" { interface KeyFields { isbn: string } }
 */
export interface KeyFields {
  readonly id: string | number;
  readonly _id: string | number;
}

type InputObject<T, Form> = Form extends "whole"
  ? Open<InputFields<T, Form>>
  : Empty<keyof T & SpreadsKey> extends true
    ? Partial<InputFields<T, "partial"> & (Form extends "root" ? unknown : Omit<KeyFields, keyof T>)>
    : Open<Partial<InputFields<T, "partial">>>;
/** The first member takes values that an interface types, which the second refuses. */
type Open<T> = T | (T & Unknown);

/** Data that a program writes. It may add `__typename`, key fields and the fields of masked fragments. */
export type Written<Data> = string extends keyof Data ? object : Input<Data, "whole">;

/** An optimistic response. It may lack fields, so to catch a misspelt one it may add them only beside a spread. */
export type Expected<Data> = string extends keyof Data ? object : Input<Data, "root">;

/** The data without the need to repeat the key fields of a hand-written ref. */
export type BesideRef<Data, Ref> = string extends keyof Data
  ? Data
  : Empty<HandWritten<Ref>> extends true
    ? Data
    : Data extends unknown
      ? Flat<Omit<Data, keyof Ref> & Partial<Data>>
      : never;

// Both generators type a deferred spread as one that may be absent. Its ref is there at once, so it is made plain.
type Applied<T> = string extends AllKeys<T> ? T : AppliedMember<T, T>;
type AppliedMember<T, All> = T extends Primitive
  ? T
  : T extends readonly (infer Item)[]
    ? number extends T["length"]
      ? T extends unknown[]
        ? Applied<Item>[]
        : readonly Applied<Item>[]
      : T
    : T extends Unknown
      ? Flat<AppliedFields<T> & TadaSpreads<SameType<All, T>> & Discriminant<T, All>>
      : T;
type AppliedFields<T> = {
  [Key in keyof T as Exclude<Key, symbol>]: Key extends " $fragmentRefs"
    ? AllArrived<T[Key]>
    : Applied<T[Key]>;
};
type SameType<All, One> = All extends Unknown
  ? [Typename<All>] extends [Typename<One>]
    ? All
    : never
  : never;
type TadaSpreads<Forms> = { [Key in AllKeys<Forms> & symbol]: Intersect<Prop<Forms, Key>> };
type Arrived<Fragment> = Fragment extends unknown
  ? Empty<Prop<Fragment, Exclude<keyof Fragment, " $fragmentName" | "__typename">>> extends true
    ? never
    : Fragment
  : never;
type AllArrived<Refs> = { [Name in keyof Refs]: Arrived<Refs[Name]> };
/** Results always have `__typename`. Left optional, it would not narrow a union in an `else` branch. */
type Discriminant<T, All> = "__typename" extends keyof T
  ? [Typename<All>] extends [Typename<T>]
    ? unknown
    : { __typename: Typename<T> }
  : unknown;

type Literal<Name> = string extends Name ? never : Name;
type FragmentName<Doc> =
  | Literal<Prop<Prop<Doc, symbol>, "fragment">>
  | Literal<Prop<DataOf<Doc>, " $fragmentName">>;
type OtherRoot = "Mutation" | "Subscription" | "mutation_root" | "subscription_root";
type OtherKind<Doc> = Extract<Literal<Typename<DataOf<Doc>>>, OtherRoot>;

/** Takes only a document whose type tells, by its root's `__typename`, that it is no query. */
export type NoQuery<Doc> = Doc & (Empty<OtherKind<Doc>> extends true ? never : unknown);

type TadaMasked<Doc> = Prop<Prop<Doc, symbol>, "masked">;
type Spreading<Ref, Doc> = Ref extends unknown
  ? Empty<FragmentName<Doc> & AllKeys<Prop<Ref, SpreadsKey>>> extends true
    ? never
    : Ref
  : never;
type Lacking<Ref, Doc> = Ref extends unknown
  ? Empty<Spreading<Ref, Doc>> extends true
    ? Ref
    : never
  : never;
/** In `{ __typename: "Book", id }` the name widens to `string`, which it never is in a generated type. */
type HandWritten<Ref> = Ref extends object ? (string extends Typename<Ref> ? Ref : never) : never;
type Accepts<Ref, Doc> =
  Empty<FragmentName<Doc>> extends true
    ? true
    : true extends TadaMasked<Doc>
      ? Empty<Spreading<Ref, Doc>> extends true
        ? Empty<Ref>
        : Empty<Exclude<Typename<Lacking<Ref, Doc>>, Typename<Spreading<Ref, Doc>>>>
      : Empty<Exclude<Lacking<Ref, Doc>, false extends TadaMasked<Doc> ? DataOf<Doc> : never>>;
type ItemOf<Ref> = NonNullable<Ref extends readonly (infer Item)[] ? Item : Ref>;
type FromResult<Ref> = Ref extends unknown ? (Empty<HandWritten<Ref>> extends true ? Ref : never) : never;

/** A ref, list of refs or null; a compile error unless it spreads the fragment or is written by hand. */
export type Checked<Ref, Doc> = Ref &
  (Accepts<FromResult<ItemOf<Ref>>, Doc> extends true ? unknown : { missingSpread: FragmentName<Doc> });

/** The `null` and `undefined` that a ref may be. */
export type Nullish<Ref> = IsAny<Ref> extends true ? never : Extract<Ref, null | undefined>;

/** A fragment's data in the form that the ref has: one, a list, or null. */
export type ReadThrough<Ref, Data> =
  IsAny<Ref> extends true
    ? Data
    : Ref extends null | undefined
      ? Ref
      : Ref extends readonly (infer Item)[]
        ? ReadThrough<Item, Data>[]
        : Data;

/** The members of a union that spread the fragment. */
export type WithSpread<Value, Doc> =
  Empty<Spreading<Value, Doc>> extends true ? Value : Spreading<Value, Doc>;

type Named<Value, Name> = Value extends unknown ? (Name extends Typename<Value> ? Value : never) : never;
type WithFieldsOf<Value, All> = Value extends unknown
  ? Empty<Exclude<AllKeys<All>, keyof Value | HiddenKey>> extends true
    ? Value
    : Value & { readonly [Key in Exclude<AllKeys<All>, keyof Value | HiddenKey>]?: undefined }
  : never;

/**
 * The members of a union that have this `__typename`. When none has (the name is an interface's, or the
 * generator left `__typename` out), it is all of them, and a field that only some have reads as optional.
 */
export type OfType<Value, Name> =
  Empty<Named<Value, Name>> extends true ? WithFieldsOf<Value, Value> : Named<Value, Name>;

/** New values for a fragment's arguments. The generators do not type those, but `gql<Data, Variables>` can. */
export type FragmentVariables<Doc> =
  Empty<keyof VariablesOf<Doc>> extends true
    ? object
    : string extends keyof VariablesOf<Doc>
      ? object
      : Partial<VariablesOf<Doc>>;

/** A result's type as a ref alone, without its fields. */
export type RefOf<Ref> = Ref extends unknown ? Pick<Ref, keyof Ref & (SpreadsKey | "__typename")> : never;
