import { useFragment } from "tessera-graphql";
import { graphql, type FragmentOf } from "../graphql.ts";

export const BookCopiesFragment = graphql(`
  fragment BookCopies on Book {
    copies {
      available
      total
      shelf
    }
  }
`);

export function BookCopies({ book }: { book: FragmentOf<typeof BookCopiesFragment> }) {
  const { available, total, shelf } = useFragment(BookCopiesFragment, book).copies;
  return (
    <p className="copies" data-available={available > 0}>
      <strong>{available > 0 ? `${available} of ${total} available` : "All on loan"}</strong>
      <span>{shelf}</span>
    </p>
  );
}
