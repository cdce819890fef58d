import { Suspense } from "react";
import { keyOf, useFragment } from "tessera-graphql";
import { Reviews } from "../lib/documents";
import { Boundary } from "./boundary";

/** A deferred fragment, with a fallback and an error boundary of its own. */
export function ReviewSection({ book }: { book: object }) {
  return (
    <Boundary>
      <Suspense fallback={<p className="waiting">Loading reviews…</p>}>
        <ReviewList book={book} />
      </Suspense>
    </Boundary>
  );
}

function ReviewList({ book }: { book: object }) {
  const { reviews } = useFragment(Reviews, book);
  return reviews.map((review) => <p key={keyOf(review)}>{review.text}</p>);
}
