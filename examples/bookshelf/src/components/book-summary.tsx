import { useFragment } from "tessera-graphql";
import { graphql, type FragmentOf } from "../graphql.ts";

export const BookSummaryFragment = graphql(`
  fragment BookSummary on Book {
    summary
  }
`);

export function BookSummary({ book }: { book: FragmentOf<typeof BookSummaryFragment> }) {
  const { summary } = useFragment(BookSummaryFragment, book);
  return <p className="summary">{summary}</p>;
}
