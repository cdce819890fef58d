import { Suspense } from "react";
import { keyOf, useFragment, useMutation } from "tessera-graphql";
import { BookRow, Reviews, Star } from "./documents";

export function BookList({ books }: { books: readonly object[] }) {
  return (
    <ul>
      {books.map((book) => (
        <Row key={keyOf(book)} book={book} />
      ))}
    </ul>
  );
}

function Row({ book }: { book: object }) {
  const data = useFragment(BookRow, book);
  const [star] = useMutation(Star);
  const next = { id: data.id, starred: !data.starred };
  const toggle = () => star({ variables: next, optimistic: { star: { __typename: "Book", ...next } } });
  return (
    <li>
      <button aria-label={`Star ${data.title}`} aria-pressed={data.starred} onClick={toggle}>
        {data.starred ? "★" : "☆"}
      </button>
      <strong>{data.title}</strong>
      <Suspense fallback={<p className="waiting">Loading reviews…</p>}>
        <ReviewList book={data} />
      </Suspense>
    </li>
  );
}

function ReviewList({ book }: { book: object }) {
  const { reviews } = useFragment(Reviews, book);
  return reviews.map((review) => <p key={keyOf(review)}>{review.text}</p>);
}
