import { useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { BookCopiesFragment } from "./book-copies.fragment.ts";

export function BookCopies({ book }: { book: FragmentOf<typeof BookCopiesFragment> }) {
  const { available, total, shelf } = useFragment(BookCopiesFragment, book).copies;
  return (
    <p className="copies" data-available={available > 0}>
      <strong>{available > 0 ? `${available} of ${total} available` : "All on loan"}</strong>
      <span>{shelf}</span>
    </p>
  );
}
