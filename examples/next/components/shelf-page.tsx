"use client";

import { keyOf, useFragment, useMutation, useQuery } from "tessera-graphql";
import { BookRow, Shelf, Star } from "../lib/documents";
import { ReviewSection } from "./review-section";

export function ShelfPage({ id }: { id: string }) {
  const { viewer, shelf } = useQuery(Shelf, { variables: { id } }).data;
  if (!shelf) return <h1>There is no such shelf</h1>;
  return (
    <>
      <h1>{`${shelf.name} for ${viewer.name}`}</h1>
      <ul>
        {shelf.books.map((book) => (
          <Row key={keyOf(book)} book={book} />
        ))}
      </ul>
    </>
  );
}

export function Row({ book }: { book: object }) {
  const data = useFragment(BookRow, book);
  const [star, { error }] = useMutation(Star);
  const next = { id: data.id, starred: !data.starred };
  const toggle = () => star({ variables: next, optimistic: { star: { __typename: "Book", ...next } } });
  return (
    <li>
      <button aria-label={`Star ${data.title}`} aria-pressed={data.starred} onClick={toggle}>
        {data.starred ? "★" : "☆"}
      </button>
      <strong>{data.title}</strong>
      {error && <p role="alert">The star was not saved.</p>}
      <ReviewSection book={data} />
    </li>
  );
}
