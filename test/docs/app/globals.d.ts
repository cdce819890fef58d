// The manual's running example. A code block may use these names without importing them, or define its own.
import type { ComponentType, ReactNode } from "react";
import type { Client, TypedDocument } from "tessera-graphql";

type Review = { id: string; text: string };

declare global {
  const client: Client;

  const Shelf: TypedDocument<{ books: { id: string }[] }, { shelf: string }>;
  const BookRow: TypedDocument<{ title: string }>;
  const Reviews: TypedDocument<{ reviews: Review[] }>;
  const ReviewAdded: TypedDocument<{ reviewAdded: Review }, { book: string }>;

  const Row: ComponentType<{ book: object }>;
  const ReviewList: ComponentType<{ book: object }>;
  const Boundary: ComponentType<{ children: ReactNode }>;
}
