/** A `DocumentNode` from any parser, a document from gql.tada or GraphQL Code Generator, or a string. */
export type AnyDocument = string | { readonly definitions: readonly object[] } | StringDocument;

/** GraphQL Code Generator's string mode gives `String` objects. */
type StringDocument = Pick<string, "charAt" | "toString">;
