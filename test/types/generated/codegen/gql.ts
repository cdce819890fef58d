/* eslint-disable */
import * as types from './graphql.ts';
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';

/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "fragment Reviews on Book { reviews { id stars } }": typeof types.ReviewsFragmentDoc,
    "fragment Title on Book { title }": typeof types.TitleFragmentDoc,
    "fragment BookRow on Book { id title ...Reviews @defer }": typeof types.BookRowFragmentDoc,
    "fragment DroidDetails on Droid { primaryFunction }": typeof types.DroidDetailsFragmentDoc,
    "fragment Name on Character { name }": typeof types.NameFragmentDoc,
    "query Shelf($shelf: ID!, $first: Int) { books(shelf: $shelf, first: $first) { id ...BookRow } }": typeof types.ShelfDocument,
    "query Titles($first: Int) { books(first: $first) { id title } }": typeof types.TitlesDocument,
    "query Lent { lent { id ...Title } book(id: \"1\") { id ...Title } }": typeof types.LentDocument,
    "query Later($wanted: Boolean! = true) { books { id ...Title @include(if: $wanted) ...Reviews @defer } hero { __typename ...DroidDetails @defer } }": typeof types.LaterDocument,
    "query Inline { books { id ... @defer { title } } }": typeof types.InlineDocument,
    "query Scalars { books { isbn published notes place tags } }": typeof types.ScalarsDocument,
    "query Hero { hero { __typename id ...Name ...DroidDetails ... on Human { height } } }": typeof types.HeroDocument,
    "query Search { search { ...Title ... on Character { name } ... on Droid { primaryFunction } } }": typeof types.SearchDocument,
    "query Catalog($after: String) { catalog(first: 2, after: $after) @connection { edges { node { id title } } } }": typeof types.CatalogDocument,
    "mutation Rename($id: ID!, $title: String!) { rename(id: $id, title: $title) { id title } }": typeof types.RenameDocument,
    "mutation Shuffle { shuffle { id ...Title } }": typeof types.ShuffleDocument,
    "subscription ReviewAdded($book: ID!) { reviewAdded(book: $book) { id stars } }": typeof types.ReviewAddedDocument,
};
const documents: Documents = {
    "fragment Reviews on Book { reviews { id stars } }": types.ReviewsFragmentDoc,
    "fragment Title on Book { title }": types.TitleFragmentDoc,
    "fragment BookRow on Book { id title ...Reviews @defer }": types.BookRowFragmentDoc,
    "fragment DroidDetails on Droid { primaryFunction }": types.DroidDetailsFragmentDoc,
    "fragment Name on Character { name }": types.NameFragmentDoc,
    "query Shelf($shelf: ID!, $first: Int) { books(shelf: $shelf, first: $first) { id ...BookRow } }": types.ShelfDocument,
    "query Titles($first: Int) { books(first: $first) { id title } }": types.TitlesDocument,
    "query Lent { lent { id ...Title } book(id: \"1\") { id ...Title } }": types.LentDocument,
    "query Later($wanted: Boolean! = true) { books { id ...Title @include(if: $wanted) ...Reviews @defer } hero { __typename ...DroidDetails @defer } }": types.LaterDocument,
    "query Inline { books { id ... @defer { title } } }": types.InlineDocument,
    "query Scalars { books { isbn published notes place tags } }": types.ScalarsDocument,
    "query Hero { hero { __typename id ...Name ...DroidDetails ... on Human { height } } }": types.HeroDocument,
    "query Search { search { ...Title ... on Character { name } ... on Droid { primaryFunction } } }": types.SearchDocument,
    "query Catalog($after: String) { catalog(first: 2, after: $after) @connection { edges { node { id title } } } }": types.CatalogDocument,
    "mutation Rename($id: ID!, $title: String!) { rename(id: $id, title: $title) { id title } }": types.RenameDocument,
    "mutation Shuffle { shuffle { id ...Title } }": types.ShuffleDocument,
    "subscription ReviewAdded($book: ID!) { reviewAdded(book: $book) { id stars } }": types.ReviewAddedDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 *
 *
 * @example
 * ```ts
 * const query = graphql(`query GetUser($id: ID!) { user(id: $id) { name } }`);
 * ```
 *
 * The query argument is unknown!
 * Please regenerate the types.
 */
export function graphql(source: string): unknown;

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "fragment Reviews on Book { reviews { id stars } }"): (typeof documents)["fragment Reviews on Book { reviews { id stars } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "fragment Title on Book { title }"): (typeof documents)["fragment Title on Book { title }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "fragment BookRow on Book { id title ...Reviews @defer }"): (typeof documents)["fragment BookRow on Book { id title ...Reviews @defer }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "fragment DroidDetails on Droid { primaryFunction }"): (typeof documents)["fragment DroidDetails on Droid { primaryFunction }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "fragment Name on Character { name }"): (typeof documents)["fragment Name on Character { name }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Shelf($shelf: ID!, $first: Int) { books(shelf: $shelf, first: $first) { id ...BookRow } }"): (typeof documents)["query Shelf($shelf: ID!, $first: Int) { books(shelf: $shelf, first: $first) { id ...BookRow } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Titles($first: Int) { books(first: $first) { id title } }"): (typeof documents)["query Titles($first: Int) { books(first: $first) { id title } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Lent { lent { id ...Title } book(id: \"1\") { id ...Title } }"): (typeof documents)["query Lent { lent { id ...Title } book(id: \"1\") { id ...Title } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Later($wanted: Boolean! = true) { books { id ...Title @include(if: $wanted) ...Reviews @defer } hero { __typename ...DroidDetails @defer } }"): (typeof documents)["query Later($wanted: Boolean! = true) { books { id ...Title @include(if: $wanted) ...Reviews @defer } hero { __typename ...DroidDetails @defer } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Inline { books { id ... @defer { title } } }"): (typeof documents)["query Inline { books { id ... @defer { title } } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Scalars { books { isbn published notes place tags } }"): (typeof documents)["query Scalars { books { isbn published notes place tags } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Hero { hero { __typename id ...Name ...DroidDetails ... on Human { height } } }"): (typeof documents)["query Hero { hero { __typename id ...Name ...DroidDetails ... on Human { height } } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Search { search { ...Title ... on Character { name } ... on Droid { primaryFunction } } }"): (typeof documents)["query Search { search { ...Title ... on Character { name } ... on Droid { primaryFunction } } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Catalog($after: String) { catalog(first: 2, after: $after) @connection { edges { node { id title } } } }"): (typeof documents)["query Catalog($after: String) { catalog(first: 2, after: $after) @connection { edges { node { id title } } } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "mutation Rename($id: ID!, $title: String!) { rename(id: $id, title: $title) { id title } }"): (typeof documents)["mutation Rename($id: ID!, $title: String!) { rename(id: $id, title: $title) { id title } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "mutation Shuffle { shuffle { id ...Title } }"): (typeof documents)["mutation Shuffle { shuffle { id ...Title } }"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "subscription ReviewAdded($book: ID!) { reviewAdded(book: $book) { id stars } }"): (typeof documents)["subscription ReviewAdded($book: ID!) { reviewAdded(book: $book) { id stars } }"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;