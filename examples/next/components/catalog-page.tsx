"use client";

import { keyOf, useQuery } from "tessera-graphql";
import { Catalog } from "../lib/documents";
import { ReviewSection } from "./review-section";

export function CatalogPage() {
  const { data } = useQuery(Catalog);
  return (
    <>
      <h1>Catalog</h1>
      <ul>
        {data.books.map((book) => (
          <li key={keyOf(book)}>
            <strong>{book.title}</strong>
            <ReviewSection book={book} />
          </li>
        ))}
      </ul>
    </>
  );
}
