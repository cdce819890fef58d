import { useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { BookSummaryFragment } from "./book-summary.fragment.ts";

export function BookSummary({ book }: { book: FragmentOf<typeof BookSummaryFragment> }) {
  const { summary } = useFragment(BookSummaryFragment, book);
  return <p className="summary">{summary}</p>;
}
