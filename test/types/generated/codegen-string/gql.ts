/* eslint-disable */
import * as types from './graphql.ts';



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
    "\n  fragment Reviews on Book {\n    reviews {\n      id\n      stars\n    }\n  }\n": typeof types.ReviewsFragmentDoc,
    "\n  fragment Title on Book {\n    title\n  }\n": typeof types.TitleFragmentDoc,
    "\n    fragment BookRow on Book {\n      id\n      title\n      ...Reviews @defer\n    }\n  ": typeof types.BookRowFragmentDoc,
    "\n  fragment DroidDetails on Droid {\n    primaryFunction\n  }\n": typeof types.DroidDetailsFragmentDoc,
    "\n  fragment Name on Character {\n    name\n  }\n": typeof types.NameFragmentDoc,
    "\n    query Shelf($shelf: ID!, $first: Int) {\n      books(shelf: $shelf, first: $first) {\n        id\n        ...BookRow\n      }\n    }\n  ": typeof types.ShelfDocument,
    "\n  query Titles($first: Int) {\n    books(first: $first) {\n      id\n      title\n    }\n  }\n": typeof types.TitlesDocument,
    "\n    query Lent {\n      lent {\n        id\n        ...Title\n      }\n      book(id: \"1\") {\n        id\n        ...Title\n      }\n    }\n  ": typeof types.LentDocument,
    "\n    query Later($wanted: Boolean! = true) {\n      books {\n        id\n        ...Title @include(if: $wanted)\n        ...Reviews @defer\n      }\n      hero {\n        __typename\n        ...DroidDetails @defer\n      }\n    }\n  ": typeof types.LaterDocument,
    "\n  query Inline {\n    books {\n      id\n      ... @defer {\n        title\n      }\n    }\n  }\n": typeof types.InlineDocument,
    "\n  query Scalars {\n    books {\n      isbn\n      published\n      notes\n      place\n      tags\n    }\n  }\n": typeof types.ScalarsDocument,
    "\n    query Hero {\n      hero {\n        __typename\n        id\n        ...Name\n        ...DroidDetails\n        ... on Human {\n          height\n        }\n      }\n    }\n  ": typeof types.HeroDocument,
    "\n    query Search {\n      search {\n        ...Title\n        ... on Character {\n          name\n        }\n        ... on Droid {\n          primaryFunction\n        }\n      }\n    }\n  ": typeof types.SearchDocument,
    "\n  query Catalog($after: String) {\n    catalog(first: 2, after: $after) @connection {\n      edges {\n        node {\n          id\n          title\n        }\n      }\n    }\n  }\n": typeof types.CatalogDocument,
    "\n  mutation Rename($id: ID!, $title: String!) {\n    rename(id: $id, title: $title) {\n      id\n      title\n    }\n  }\n": typeof types.RenameDocument,
    "\n    mutation Shuffle {\n      shuffle {\n        id\n        ...Title\n      }\n    }\n  ": typeof types.ShuffleDocument,
    "\n  subscription ReviewAdded($book: ID!) {\n    reviewAdded(book: $book) {\n      id\n      stars\n    }\n  }\n": typeof types.ReviewAddedDocument,
    "\n  fragment Cover on Book\n  @refetchable(queryName: \"CoverQuery\")\n  @argumentDefinitions(size: { type: \"Int!\", defaultValue: 64 }, format: { type: \"String\" }) {\n    cover(size: $size, format: $format)\n  }\n": typeof types.CoverFragmentDoc,
    "\n    query Covers($width: Int!) {\n      book(id: \"1\") {\n        id\n        ...Cover @arguments(size: $width)\n      }\n      books {\n        id\n        ...Cover\n      }\n    }\n  ": typeof types.CoversDocument,
    "\n  fragment Selected on Book {\n    selected @client\n  }\n": typeof types.SelectedFragmentDoc,
    "\n    query Selection {\n      books {\n        id\n        ...Selected\n      }\n    }\n  ": typeof types.SelectionDocument,
    "\n  mutation Retitle {\n    rename(id: \"1\", title: \"Emma\") {\n      title\n    }\n  }\n": typeof types.RetitleDocument,
};
const documents: Documents = {
    "\n  fragment Reviews on Book {\n    reviews {\n      id\n      stars\n    }\n  }\n": types.ReviewsFragmentDoc,
    "\n  fragment Title on Book {\n    title\n  }\n": types.TitleFragmentDoc,
    "\n    fragment BookRow on Book {\n      id\n      title\n      ...Reviews @defer\n    }\n  ": types.BookRowFragmentDoc,
    "\n  fragment DroidDetails on Droid {\n    primaryFunction\n  }\n": types.DroidDetailsFragmentDoc,
    "\n  fragment Name on Character {\n    name\n  }\n": types.NameFragmentDoc,
    "\n    query Shelf($shelf: ID!, $first: Int) {\n      books(shelf: $shelf, first: $first) {\n        id\n        ...BookRow\n      }\n    }\n  ": types.ShelfDocument,
    "\n  query Titles($first: Int) {\n    books(first: $first) {\n      id\n      title\n    }\n  }\n": types.TitlesDocument,
    "\n    query Lent {\n      lent {\n        id\n        ...Title\n      }\n      book(id: \"1\") {\n        id\n        ...Title\n      }\n    }\n  ": types.LentDocument,
    "\n    query Later($wanted: Boolean! = true) {\n      books {\n        id\n        ...Title @include(if: $wanted)\n        ...Reviews @defer\n      }\n      hero {\n        __typename\n        ...DroidDetails @defer\n      }\n    }\n  ": types.LaterDocument,
    "\n  query Inline {\n    books {\n      id\n      ... @defer {\n        title\n      }\n    }\n  }\n": types.InlineDocument,
    "\n  query Scalars {\n    books {\n      isbn\n      published\n      notes\n      place\n      tags\n    }\n  }\n": types.ScalarsDocument,
    "\n    query Hero {\n      hero {\n        __typename\n        id\n        ...Name\n        ...DroidDetails\n        ... on Human {\n          height\n        }\n      }\n    }\n  ": types.HeroDocument,
    "\n    query Search {\n      search {\n        ...Title\n        ... on Character {\n          name\n        }\n        ... on Droid {\n          primaryFunction\n        }\n      }\n    }\n  ": types.SearchDocument,
    "\n  query Catalog($after: String) {\n    catalog(first: 2, after: $after) @connection {\n      edges {\n        node {\n          id\n          title\n        }\n      }\n    }\n  }\n": types.CatalogDocument,
    "\n  mutation Rename($id: ID!, $title: String!) {\n    rename(id: $id, title: $title) {\n      id\n      title\n    }\n  }\n": types.RenameDocument,
    "\n    mutation Shuffle {\n      shuffle {\n        id\n        ...Title\n      }\n    }\n  ": types.ShuffleDocument,
    "\n  subscription ReviewAdded($book: ID!) {\n    reviewAdded(book: $book) {\n      id\n      stars\n    }\n  }\n": types.ReviewAddedDocument,
    "\n  fragment Cover on Book\n  @refetchable(queryName: \"CoverQuery\")\n  @argumentDefinitions(size: { type: \"Int!\", defaultValue: 64 }, format: { type: \"String\" }) {\n    cover(size: $size, format: $format)\n  }\n": types.CoverFragmentDoc,
    "\n    query Covers($width: Int!) {\n      book(id: \"1\") {\n        id\n        ...Cover @arguments(size: $width)\n      }\n      books {\n        id\n        ...Cover\n      }\n    }\n  ": types.CoversDocument,
    "\n  fragment Selected on Book {\n    selected @client\n  }\n": types.SelectedFragmentDoc,
    "\n    query Selection {\n      books {\n        id\n        ...Selected\n      }\n    }\n  ": types.SelectionDocument,
    "\n  mutation Retitle {\n    rename(id: \"1\", title: \"Emma\") {\n      title\n    }\n  }\n": types.RetitleDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Reviews on Book {\n    reviews {\n      id\n      stars\n    }\n  }\n"): typeof import('./graphql.ts').ReviewsFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Title on Book {\n    title\n  }\n"): typeof import('./graphql.ts').TitleFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    fragment BookRow on Book {\n      id\n      title\n      ...Reviews @defer\n    }\n  "): typeof import('./graphql.ts').BookRowFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment DroidDetails on Droid {\n    primaryFunction\n  }\n"): typeof import('./graphql.ts').DroidDetailsFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Name on Character {\n    name\n  }\n"): typeof import('./graphql.ts').NameFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Shelf($shelf: ID!, $first: Int) {\n      books(shelf: $shelf, first: $first) {\n        id\n        ...BookRow\n      }\n    }\n  "): typeof import('./graphql.ts').ShelfDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Titles($first: Int) {\n    books(first: $first) {\n      id\n      title\n    }\n  }\n"): typeof import('./graphql.ts').TitlesDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Lent {\n      lent {\n        id\n        ...Title\n      }\n      book(id: \"1\") {\n        id\n        ...Title\n      }\n    }\n  "): typeof import('./graphql.ts').LentDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Later($wanted: Boolean! = true) {\n      books {\n        id\n        ...Title @include(if: $wanted)\n        ...Reviews @defer\n      }\n      hero {\n        __typename\n        ...DroidDetails @defer\n      }\n    }\n  "): typeof import('./graphql.ts').LaterDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Inline {\n    books {\n      id\n      ... @defer {\n        title\n      }\n    }\n  }\n"): typeof import('./graphql.ts').InlineDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Scalars {\n    books {\n      isbn\n      published\n      notes\n      place\n      tags\n    }\n  }\n"): typeof import('./graphql.ts').ScalarsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Hero {\n      hero {\n        __typename\n        id\n        ...Name\n        ...DroidDetails\n        ... on Human {\n          height\n        }\n      }\n    }\n  "): typeof import('./graphql.ts').HeroDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Search {\n      search {\n        ...Title\n        ... on Character {\n          name\n        }\n        ... on Droid {\n          primaryFunction\n        }\n      }\n    }\n  "): typeof import('./graphql.ts').SearchDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Catalog($after: String) {\n    catalog(first: 2, after: $after) @connection {\n      edges {\n        node {\n          id\n          title\n        }\n      }\n    }\n  }\n"): typeof import('./graphql.ts').CatalogDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation Rename($id: ID!, $title: String!) {\n    rename(id: $id, title: $title) {\n      id\n      title\n    }\n  }\n"): typeof import('./graphql.ts').RenameDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    mutation Shuffle {\n      shuffle {\n        id\n        ...Title\n      }\n    }\n  "): typeof import('./graphql.ts').ShuffleDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription ReviewAdded($book: ID!) {\n    reviewAdded(book: $book) {\n      id\n      stars\n    }\n  }\n"): typeof import('./graphql.ts').ReviewAddedDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Cover on Book\n  @refetchable(queryName: \"CoverQuery\")\n  @argumentDefinitions(size: { type: \"Int!\", defaultValue: 64 }, format: { type: \"String\" }) {\n    cover(size: $size, format: $format)\n  }\n"): typeof import('./graphql.ts').CoverFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Covers($width: Int!) {\n      book(id: \"1\") {\n        id\n        ...Cover @arguments(size: $width)\n      }\n      books {\n        id\n        ...Cover\n      }\n    }\n  "): typeof import('./graphql.ts').CoversDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Selected on Book {\n    selected @client\n  }\n"): typeof import('./graphql.ts').SelectedFragmentDoc;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Selection {\n      books {\n        id\n        ...Selected\n      }\n    }\n  "): typeof import('./graphql.ts').SelectionDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation Retitle {\n    rename(id: \"1\", title: \"Emma\") {\n      title\n    }\n  }\n"): typeof import('./graphql.ts').RetitleDocument;


export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}
