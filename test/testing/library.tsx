import { Component, Suspense, version } from "react";
import type { ReactNode } from "react";
import { createClient, gql, keyOf, useFragment } from "tessera-graphql";
import { mockTransport } from "tessera-graphql/testing";
import { afterEach, beforeEach, expect, vi } from "vitest";

export const typeDefs = `
  scalar DateTime
  enum Binding { PAPER CLOTH }
  interface Character { id: ID! name: String! }
  type Droid implements Character { id: ID! name: String! primaryFunction: String! }
  type Human implements Character { id: ID! name: String! height: Float }
  type Author { id: ID! name: String! email: String! }
  type Review { id: ID! stars: Int! text: String! }
  type Book {
    id: ID! isbn: String! title(upper: Boolean): String! year: Int! binding: Binding! added: DateTime!
    tags: [String!]! author: Author reviews(first: Int): [Review!]! cast: [Character!]!
  }
  type Query { book(id: ID): Book books: [Book!]! viewer: String }
  type Mutation { rename(id: ID!, title: String!): Book! }
  type Subscription { count: Int! }
`;

export const Reviews = gql<{ reviews: { id: string; text: string }[] }>`
  fragment Reviews on Book {
    reviews {
      id
      text
    }
  }
`;
export const BookRow = gql<{ title: string }>`
  fragment BookRow on Book {
    title
    ...Reviews @defer
  }
  ${Reviews}
`;
export const reviews = [{ __typename: "Review", id: "r1", text: "Witty" }];

/** A fragment's state on a ref, as any client sees it. */
export function stateOf(fragment: Parameters<typeof gql>[1], ref: object): any {
  return createClient({ transport: mockTransport({}) })
    .watchFragment(fragment, ref)
    .getSnapshot();
}
export const dataOf = (fragment: Parameters<typeof gql>[1], ref: object) => stateOf(fragment, ref).data;

export function ReviewList({ book }: { book: object }) {
  return useFragment(Reviews, book).reviews.map((review) => <p key={keyOf(review)}>{review.text}</p>);
}

export function Row({ book }: { book: object }) {
  const data = useFragment(BookRow, book);
  return (
    <>
      <h1>{data.title}</h1>
      <Boundary>
        <ReviewList book={data} />
      </Boundary>
    </>
  );
}

export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};
  static getDerivedStateFromError = (error: Error) => ({ error });
  override render() {
    const { error } = this.state;
    return error ? (
      <p role="alert">{error.message}</p>
    ) : (
      <Suspense fallback="waiting">{this.props.children}</Suspense>
    );
  }
}

/** Keeps React from logging the errors that a boundary is meant to catch. */
export const quietly = { onCaughtError() {} };

/** React 18 has no `onCaughtError`, and always logs this. */
const isCaughtError = ([text]: unknown[]) =>
  version.startsWith("18.") && String(text).startsWith("The above error occurred in");

/** Fails any test of the file in which React or Tessera warns, such as of a missing `act`. */
export function forbidWarnings() {
  let logged: unknown[][] = [];
  beforeEach(() => {
    logged = [];
    for (const level of ["error", "warn"] as const)
      vi.spyOn(console, level).mockImplementation((...message) => logged.push(message));
  });
  afterEach(() => {
    vi.restoreAllMocks();
    expect(logged.filter((message) => !isCaughtError(message))).toEqual([]);
  });
}

export function later<Value>() {
  let resolve!: (value: Value) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<Value>((...ends) => ([resolve, reject] = ends));
  return { promise, resolve, reject };
}
