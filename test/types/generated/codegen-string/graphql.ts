/* eslint-disable */
import type { Isbn, Json, Point } from '../../documents/scalars.ts';
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type ReviewsFragment = { reviews: Array<{ id: string, stars: number }> } & { ' $fragmentName'?: 'ReviewsFragment' };

export type TitleFragment = { title: string } & { ' $fragmentName'?: 'TitleFragment' };

export type BookRowFragment = { id: string, title: string } & { ' $fragmentRefs'?: { 'ReviewsFragment': Incremental<ReviewsFragment> } } & { ' $fragmentName'?: 'BookRowFragment' };

export type DroidDetailsFragment = { primaryFunction: string } & { ' $fragmentName'?: 'DroidDetailsFragment' };

type Name_Droid_Fragment = { name: string } & { ' $fragmentName'?: 'Name_Droid_Fragment' };

type Name_Human_Fragment = { name: string } & { ' $fragmentName'?: 'Name_Human_Fragment' };

export type NameFragment =
  | Name_Droid_Fragment
  | Name_Human_Fragment
;

export type ShelfQueryVariables = Exact<{
  shelf: string;
  first?: number | null | undefined;
}>;


export type ShelfQuery = { books: Array<(
    { id: string }
    & { ' $fragmentRefs'?: { 'BookRowFragment': BookRowFragment } }
  )> };

export type TitlesQueryVariables = Exact<{
  first?: number | null | undefined;
}>;


export type TitlesQuery = { books: Array<{ id: string, title: string }> };

export type LentQueryVariables = Exact<{ [key: string]: never; }>;


export type LentQuery = { lent: Array<(
    { id: string }
    & { ' $fragmentRefs'?: { 'TitleFragment': TitleFragment } }
  ) | null> | null, book: (
    { id: string }
    & { ' $fragmentRefs'?: { 'TitleFragment': TitleFragment } }
  ) | null };

export type LaterQueryVariables = Exact<{
  wanted?: boolean;
}>;


export type LaterQuery = { books: Array<{ id: string } & { ' $fragmentRefs'?: { 'TitleFragment': TitleFragment } } & { ' $fragmentRefs'?: { 'ReviewsFragment': Incremental<ReviewsFragment> } }>, hero:
    | { __typename: 'Droid' } & { ' $fragmentRefs'?: { 'DroidDetailsFragment': Incremental<DroidDetailsFragment> } }
    | { __typename: 'Human' }
   };

export type InlineQueryVariables = Exact<{ [key: string]: never; }>;


export type InlineQuery = { books: Array<{ id: string } & ({ title: string } | { title?: never })> };

export type ScalarsQueryVariables = Exact<{ [key: string]: never; }>;


export type ScalarsQuery = { books: Array<{ isbn: Isbn, published: Date | null, notes: Json | null, place: Point, tags: Array<string> }> };

export type HeroQueryVariables = Exact<{ [key: string]: never; }>;


export type HeroQuery = { hero:
    | (
      { __typename: 'Droid', id: string }
      & { ' $fragmentRefs'?: { 'Name_Droid_Fragment': Name_Droid_Fragment;'DroidDetailsFragment': DroidDetailsFragment } }
    )
    | (
      { __typename: 'Human', height: number | null, id: string }
      & { ' $fragmentRefs'?: { 'Name_Human_Fragment': Name_Human_Fragment } }
    )
   };

export type SearchQueryVariables = Exact<{ [key: string]: never; }>;


export type SearchQuery = { search: Array<
    | { ' $fragmentRefs'?: { 'TitleFragment': TitleFragment } }
    | { name: string, primaryFunction: string }
    | { name: string }
  > };

export type CatalogQueryVariables = Exact<{
  after?: string | null | undefined;
}>;


export type CatalogQuery = { catalog: { edges: Array<{ node: { id: string, title: string } }> } };

export type RenameMutationVariables = Exact<{
  id: string;
  title: string;
}>;


export type RenameMutation = { rename: { id: string, title: string } };

export type ShuffleMutationVariables = Exact<{ [key: string]: never; }>;


export type ShuffleMutation = { shuffle: Array<(
    { id: string }
    & { ' $fragmentRefs'?: { 'TitleFragment': TitleFragment } }
  )> };

export type ReviewAddedSubscriptionVariables = Exact<{
  book: string;
}>;


export type ReviewAddedSubscription = { reviewAdded: { id: string, stars: number } };

export type CoverFragment = { cover: string } & { ' $fragmentName'?: 'CoverFragment' };

export type CoversQueryVariables = Exact<{
  width: number;
}>;


export type CoversQuery = { book: (
    { id: string }
    & { ' $fragmentRefs'?: { 'CoverFragment': CoverFragment } }
  ) | null, books: Array<(
    { id: string }
    & { ' $fragmentRefs'?: { 'CoverFragment': CoverFragment } }
  )> };

export type SelectedFragment = { selected: boolean } & { ' $fragmentName'?: 'SelectedFragment' };

export type SelectionQueryVariables = Exact<{ [key: string]: never; }>;


export type SelectionQuery = { books: Array<(
    { id: string }
    & { ' $fragmentRefs'?: { 'SelectedFragment': SelectedFragment } }
  )> };

export type RetitleMutationVariables = Exact<{ [key: string]: never; }>;


export type RetitleMutation = { rename: { title: string } };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}
export const TitleFragmentDoc = new TypedDocumentString(`
    fragment Title on Book {
  title
}
    `, {"fragmentName":"Title"}) as unknown as TypedDocumentString<TitleFragment, unknown>;
export const ReviewsFragmentDoc = new TypedDocumentString(`
    fragment Reviews on Book {
  reviews {
    id
    stars
  }
}
    `, {"fragmentName":"Reviews"}) as unknown as TypedDocumentString<ReviewsFragment, unknown>;
export const BookRowFragmentDoc = new TypedDocumentString(`
    fragment BookRow on Book {
  id
  title
  ...Reviews @defer
}
    fragment Reviews on Book {
  reviews {
    id
    stars
  }
}`, {"fragmentName":"BookRow","deferredFields":{"Reviews":["reviews"]}}) as unknown as TypedDocumentString<BookRowFragment, unknown>;
export const DroidDetailsFragmentDoc = new TypedDocumentString(`
    fragment DroidDetails on Droid {
  primaryFunction
}
    `, {"fragmentName":"DroidDetails"}) as unknown as TypedDocumentString<DroidDetailsFragment, unknown>;
export const NameFragmentDoc = new TypedDocumentString(`
    fragment Name on Character {
  name
}
    `, {"fragmentName":"Name"}) as unknown as TypedDocumentString<NameFragment, unknown>;
export const CoverFragmentDoc = new TypedDocumentString(`
    fragment Cover on Book @refetchable(queryName: "CoverQuery") @argumentDefinitions(size: { type: "Int!", defaultValue: 64 }, format: { type: "String" }) {
  cover(size: $size, format: $format)
}
    `, {"fragmentName":"Cover"}) as unknown as TypedDocumentString<CoverFragment, unknown>;
export const SelectedFragmentDoc = new TypedDocumentString(`
    fragment Selected on Book {
  selected @client
}
    `, {"fragmentName":"Selected"}) as unknown as TypedDocumentString<SelectedFragment, unknown>;
export const ShelfDocument = new TypedDocumentString(`
    query Shelf($shelf: ID!, $first: Int) {
  books(shelf: $shelf, first: $first) {
    id
    ...BookRow
  }
}
    fragment Reviews on Book {
  reviews {
    id
    stars
  }
}
fragment BookRow on Book {
  id
  title
  ...Reviews @defer
}`) as unknown as TypedDocumentString<ShelfQuery, ShelfQueryVariables>;
export const TitlesDocument = new TypedDocumentString(`
    query Titles($first: Int) {
  books(first: $first) {
    id
    title
  }
}
    `) as unknown as TypedDocumentString<TitlesQuery, TitlesQueryVariables>;
export const LentDocument = new TypedDocumentString(`
    query Lent {
  lent {
    id
    ...Title
  }
  book(id: "1") {
    id
    ...Title
  }
}
    fragment Title on Book {
  title
}`) as unknown as TypedDocumentString<LentQuery, LentQueryVariables>;
export const LaterDocument = new TypedDocumentString(`
    query Later($wanted: Boolean! = true) {
  books {
    id
    ...Title @include(if: $wanted)
    ...Reviews @defer
  }
  hero {
    __typename
    ...DroidDetails @defer
  }
}
    fragment Reviews on Book {
  reviews {
    id
    stars
  }
}
fragment Title on Book {
  title
}
fragment DroidDetails on Droid {
  primaryFunction
}`, {"deferredFields":{"Reviews":["reviews"],"DroidDetails":["primaryFunction"]}}) as unknown as TypedDocumentString<LaterQuery, LaterQueryVariables>;
export const InlineDocument = new TypedDocumentString(`
    query Inline {
  books {
    id
    ... @defer {
      title
    }
  }
}
    `) as unknown as TypedDocumentString<InlineQuery, InlineQueryVariables>;
export const ScalarsDocument = new TypedDocumentString(`
    query Scalars {
  books {
    isbn
    published
    notes
    place
    tags
  }
}
    `) as unknown as TypedDocumentString<ScalarsQuery, ScalarsQueryVariables>;
export const HeroDocument = new TypedDocumentString(`
    query Hero {
  hero {
    __typename
    id
    ...Name
    ...DroidDetails
    ... on Human {
      height
    }
  }
}
    fragment DroidDetails on Droid {
  primaryFunction
}
fragment Name on Character {
  name
}`) as unknown as TypedDocumentString<HeroQuery, HeroQueryVariables>;
export const SearchDocument = new TypedDocumentString(`
    query Search {
  search {
    ...Title
    ... on Character {
      name
    }
    ... on Droid {
      primaryFunction
    }
  }
}
    fragment Title on Book {
  title
}`) as unknown as TypedDocumentString<SearchQuery, SearchQueryVariables>;
export const CatalogDocument = new TypedDocumentString(`
    query Catalog($after: String) {
  catalog(first: 2, after: $after) @connection {
    edges {
      node {
        id
        title
      }
    }
  }
}
    `) as unknown as TypedDocumentString<CatalogQuery, CatalogQueryVariables>;
export const RenameDocument = new TypedDocumentString(`
    mutation Rename($id: ID!, $title: String!) {
  rename(id: $id, title: $title) {
    id
    title
  }
}
    `) as unknown as TypedDocumentString<RenameMutation, RenameMutationVariables>;
export const ShuffleDocument = new TypedDocumentString(`
    mutation Shuffle {
  shuffle {
    id
    ...Title
  }
}
    fragment Title on Book {
  title
}`) as unknown as TypedDocumentString<ShuffleMutation, ShuffleMutationVariables>;
export const ReviewAddedDocument = new TypedDocumentString(`
    subscription ReviewAdded($book: ID!) {
  reviewAdded(book: $book) {
    id
    stars
  }
}
    `) as unknown as TypedDocumentString<ReviewAddedSubscription, ReviewAddedSubscriptionVariables>;
export const CoversDocument = new TypedDocumentString(`
    query Covers($width: Int!) {
  book(id: "1") {
    id
    ...Cover @arguments(size: $width)
  }
  books {
    id
    ...Cover
  }
}
    fragment Cover on Book @refetchable(queryName: "CoverQuery") @argumentDefinitions(size: { type: "Int!", defaultValue: 64 }, format: { type: "String" }) {
  cover(size: $size, format: $format)
}`) as unknown as TypedDocumentString<CoversQuery, CoversQueryVariables>;
export const SelectionDocument = new TypedDocumentString(`
    query Selection {
  books {
    id
    ...Selected
  }
}
    fragment Selected on Book {
  selected @client
}`) as unknown as TypedDocumentString<SelectionQuery, SelectionQueryVariables>;
export const RetitleDocument = new TypedDocumentString(`
    mutation Retitle {
  rename(id: "1", title: "Emma") {
    title
  }
}
    `) as unknown as TypedDocumentString<RetitleMutation, RetitleMutationVariables>;