import { memo, type CSSProperties } from "react";
import { sameRefs, useFragment } from "tessera-graphql";
import type { FragmentOf } from "../graphql.ts";
import { BookCopies } from "./book-copies.tsx";
import { BookRowFragment } from "./book-row.fragment.ts";
import { BookSummary } from "./book-summary.tsx";
import { Boundary } from "./boundary.tsx";
import { Icon } from "./icon.tsx";
import { RenderCount } from "./render-count.tsx";
import { Skeleton } from "./skeleton.tsx";

interface Props {
  book: FragmentOf<typeof BookRowFragment>;
  onSave?: (book: { slug: string; title: string }, saved: boolean) => void;
  onRetry?: () => void;
}

/** Renders for its own fields only: not when a deferred part arrives, and not when the list is reordered. */
export const BookRow = memo(function BookRow({ book, onSave, onRetry }: Props) {
  const data = useFragment(BookRowFragment, book);
  return (
    <li className="book" aria-label={data.title}>
      <div className="cover" style={{ "--hue": data.hue } as CSSProperties} aria-hidden="true">
        {data.title.replace(/^The /, "").charAt(0)}
      </div>
      <div className="book-heading">
        <h3>{data.title}</h3>
        <p className="muted">
          {data.author} · {data.year}
        </p>
      </div>
      <div className="book-summary">
        <Boundary skeleton={<Skeleton label="Loading the summary" />} failure="No summary." onRetry={onRetry}>
          <BookSummary book={data} />
        </Boundary>
      </div>
      <div className="book-copies">
        <Boundary skeleton={<Skeleton label="Counting copies" />} failure="Copies unknown." onRetry={onRetry}>
          <BookCopies book={data} />
        </Boundary>
      </div>
      <div className="row-tools">
        <RenderCount />
        <button
          type="button"
          className="icon-button"
          aria-label="Save"
          title="Save"
          aria-pressed={data.saved}
          onClick={() => onSave?.(data, !data.saved)}
        >
          <Icon name="bookmark" />
        </button>
      </div>
    </li>
  );
}, sameRefs);
