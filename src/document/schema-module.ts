/** How far an identity is unique: within its type, within the service, or everywhere. */
export type IdentityScope = "TYPE" | "SERVICE" | "GLOBAL";

type ByName<Value> = Readonly<Record<string, Value>>;

/**
 * What `tessera-graphql generate` writes, for `createClient({ schema })`.
 * @example
 * import schema from "./schema.generated.ts";
 * const client = createClient({ url: "/graphql", schema });
 */
export interface SchemaModule {
  /** The format's version. Every later release opens every released version. */
  readonly version: 1;
  /** The names of the root types. */
  readonly roots: { readonly query?: string; readonly mutation?: string; readonly subscription?: string };
  /**
   * The interface or union that the query root's `node(id:)` gives; `possibleTypes` has its members.
   * Absent if the schema has no such field, and from the modules of release 0.1.0.
   */
  readonly node?: string;
  /**
   * The key fields of each object type that declares some; the scope is `TYPE` unless given.
   * An interface is listed when it has the key fields of all its implementations.
   */
  readonly keys: ByName<{ readonly fields: readonly string[]; readonly scope?: IdentityScope }>;
  /**
   * By the name of a key field: the object types and interfaces, keyed or not, whose field of that
   * name has another type than most, such as `Int!` or `ID` among `ID!`. GraphQL refuses two fields
   * of different types under one response key, so theirs can clash with a key that has no alias.
   * A name on which all types agree is left out. Always present, except in the modules of release 0.1.0.
   */
  readonly oddKeys?: ByName<readonly string[]>;
  /** The object types of each interface and union. */
  readonly possibleTypes: ByName<readonly string[]>;
  /** By object, interface or input type: the named type of each field that leads to a key or a custom scalar. */
  readonly fields: ByName<ByName<string>>;
  /**
   * By object, interface or input type: how many lists wrap each custom scalar field, where any do.
   * Present whenever `fields` has a custom scalar, except in the modules of release 0.1.0.
   */
  readonly lists?: ByName<ByName<number>>;
}

/** The object types that `node(id:)` is known to fetch. */
export function nodeTypesOf(schema: SchemaModule | undefined): readonly string[] {
  return (schema?.node && schema.possibleTypes[schema.node]) || [];
}
